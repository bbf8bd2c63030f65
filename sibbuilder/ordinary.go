package sibbuilder

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// ErrNoSuchSIB reports a SIB that the cell does not have.
var ErrNoSuchSIB = errors.New("the cell has no such SIB")

// A SIB is system information of the host's, other than SIB1 and the warnings.
type SIB struct {
	Type rrc.SIBType
	// Bytes is the SIB's own UPER encoding.
	Bytes []byte
	// Periodicity defaults to 32 frames. It, AreaScope and OnDemand are not read
	// for a SIB that the host's SIB1 schedules.
	Periodicity rrc.Frames
	// AreaScope makes the SIB valid in every cell with the same systemInformationAreaID.
	AreaScope bool
	// OnDemand keeps the SIB off the air until a UE asks for it.
	OnDemand bool
	// ValueTag is for cells that share a SIB by AreaScope, and so have to agree
	// on its tag. If it is absent, the tag goes up by one with each change.
	ValueTag rrc.Optional[int]
}

const defaultPeriodicity rrc.Frames = 32

// ordinarySI is the plan on the air, and those that wait for a boundary of the
// modification period (TS 38.331 §5.2.2.2.2).
type ordinarySI struct {
	current plan
	pending []change
	tags    map[int]int // the latest of each SIB type, on the air or not
	tagged  bool        // whether the first plan has its tags
	// Until refresh, a request may turn a message on or off.
	refresh rrc.Slot
}

type change struct {
	at rrc.Slot
	plan
}

// ChangeSIBs adds or replaces the SIBs in set, and takes out those in remove,
// all at once or not at all. It returns the slot from which the change is on the air.
func (b *Builder) ChangeSIBs(now rrc.Slot, set []SIB, remove []rrc.SIBType) (rrc.Slot, error) {
	for _, t := range []rrc.SIBType{rrc.TypeSIB20, rrc.TypeSIB27} {
		if b.mcch.ownSIBs && (slices.Contains(remove, t) || slices.ContainsFunc(set, func(s SIB) bool { return s.Type == t })) {
			return 0, fmt.Errorf("%w: %s belongs to the cell's MBS sessions", ErrSchedule, t)
		}
	}
	return b.changeSIBs(now, set, remove)
}

func (b *Builder) changeSIBs(now rrc.Slot, set []SIB, remove []rrc.SIBType) (rrc.Slot, error) {
	o := &b.ordinary
	latest := o.latest(now)
	next, err := b.config.changedPlan(latest.plan, set, remove)
	switch {
	case err != nil:
		return 0, err
	case reflect.DeepEqual(next, latest.plan):
		return latest.at, nil
	case !b.started:
		o.current = next
		return now, nil
	}

	at := b.nextChange(now)
	o.pending = append(slices.DeleteFunc(o.pending, func(c change) bool { return c.at == at }), change{at, next})
	return at, nil
}

func (o *ordinarySI) latest(now rrc.Slot) change {
	if len(o.pending) > 0 {
		return o.pending[len(o.pending)-1]
	}
	return change{now, o.current}
}

func (c *Config) changedPlan(p plan, set []SIB, remove []rrc.SIBType) (plan, error) {
	if c.isLTE() {
		return plan{}, errLTE
	}
	messages, err := c.edit(p.messages, set, remove)
	if err != nil {
		return plan{}, err
	}
	return c.newPlan(messages)
}

// nextChange returns the first boundary that leaves time to page every UE.
func (b *Builder) nextChange(now rrc.Slot) rrc.Slot {
	allPaged := b.nextSIB1(now) + b.config.slots(b.config.PCCH.DefaultPagingCycle)
	return cycle{period: b.config.modificationPeriod()}.next(allPaged)
}

func (b *Builder) nextSIB1(now rrc.Slot) rrc.Slot { return max(b.sib1At, b.sib1Cycle().next(now)) }

// edit returns a changed copy of the messages.
func (c *Config) edit(messages []message, set []SIB, remove []rrc.SIBType) ([]message, error) {
	messages = slices.Clone(messages)
	for i := range messages {
		messages[i].sibs = slices.Clone(messages[i].sibs)
	}
	for _, t := range remove {
		m, _ := find(messages, t)
		if m == nil {
			return nil, fmt.Errorf("%w: %s", ErrNoSuchSIB, t)
		}
		m.sibs = slices.DeleteFunc(m.sibs, func(s listedSIB) bool { return s.Type == t })
	}
	messages = slices.DeleteFunc(messages, func(m message) bool { return len(m.sibs) == 0 })

	for _, sib := range set {
		if err := c.checkSIB(sib); err != nil {
			return nil, err
		}
		m, entry := find(messages, sib.Type)
		if m == nil {
			messages = append(messages, message{sibs: make([]listedSIB, 1), inList2: sib.Type.InList2()})
			m = &messages[len(messages)-1]
			entry = &m.sibs[0]
		}
		if !m.fromHost {
			m.periodicity, m.onDemand, entry.AreaScope = cmp.Or(sib.Periodicity, defaultPeriodicity), sib.OnDemand, sib.AreaScope
		}
		entry.Type, entry.content, entry.fixedTag = sib.Type, bytes.Clone(sib.Bytes), sib.ValueTag.Present
		entry.ValueTag = cmp.Or(sib.ValueTag, entry.ValueTag, rrc.Some(0))
	}

	ours := func(m message) bool { return m.inList2 && !m.fromHost }
	if slices.ContainsFunc(messages, ours) && !slices.ContainsFunc(messages, func(m message) bool { return !m.inList2 }) {
		// The second list has no window length without the first, which cannot be empty.
		return c.edit(messages, []SIB{{Type: 2, Bytes: rrc.MinimalSIB2()}}, nil)
	}
	return messages, nil
}

func (c *Config) checkSIB(sib SIB) error {
	switch {
	case sib.Type < 2 || sib.Type.IsWarning():
		return fmt.Errorf("%w: %s cannot be handed over as bytes", ErrSchedule, sib.Type)
	case len(sib.Bytes) == 0:
		return fmt.Errorf("%w: %s is empty", ErrSchedule, sib.Type)
	case sib.AreaScope && !c.AreaID.Present:
		return fmt.Errorf("%w: %s has area scope, and the cell has no systemInformationAreaID", ErrSchedule, sib.Type)
	}
	return nil
}

// Request puts an on-demand SIB on the air until the end of the modification
// period that has its next window. UEs get no change notice for that.
func (b *Builder) Request(now rrc.Slot, t rrc.SIBType) error {
	if t.IsWarning() {
		return nil // always broadcast
	}
	m, _ := find(b.ordinary.current.messages, t)
	if m == nil {
		return fmt.Errorf("%w: %s", ErrNoSuchSIB, t)
	}
	if m.onDemand {
		firstWindow := b.config.starts(m.window()).next(b.nextSIB1(now))
		m.requestedUntil = cycle{period: b.config.modificationPeriod()}.next(firstWindow + 1)
		b.ordinary.refresh = max(b.ordinary.refresh, m.requestedUntil)
	}
	return nil
}

// update begins a SIB1 period, and reports whether SIB1 may have to change.
func (o *ordinarySI) update(now rrc.Slot) bool {
	if !o.tagged {
		o.tagged = true
		o.activate(o.current, plan{})
	}
	if len(o.pending) > 0 && o.pending[0].at <= now {
		o.activate(o.pending[0].plan, o.current)
		o.pending = o.pending[1:]
		return true
	}
	return now <= o.refresh
}

// activate puts a plan on the air, with a new tag for each SIB that has changed.
func (o *ordinarySI) activate(next, previous plan) {
	for i := range next.messages {
		m := &next.messages[i]
		m.sent = false
		for j := range m.sibs {
			sib := &m.sibs[j]
			before, old := find(previous.messages, sib.Type)
			if before != nil {
				m.requestedUntil = before.requestedUntil
			}
			if sib.content == nil {
				continue
			}
			last, used := o.tags[int(sib.Type)]
			switch {
			case sib.fixedTag:
			case old != nil && bytes.Equal(old.content, sib.content) && old.AreaScope == sib.AreaScope:
				sib.ValueTag = old.ValueTag
			case old != nil:
				sib.ValueTag = rrc.Some(nextTag(old.ValueTag.Value))
			case used:
				sib.ValueTag = rrc.Some(nextTag(last))
			}
			if o.tags == nil {
				o.tags = make(map[int]int)
			}
			o.tags[int(sib.Type)] = sib.ValueTag.Value
		}
	}
	o.current = next
}

func nextTag(tag int) int { return (tag + 1) & (rrc.ValueTags - 1) }

// announcing reports whether the next boundary brings a change.
func (o *ordinarySI) announcing(now, modificationPeriod rrc.Slot) bool {
	return len(o.pending) > 0 && now >= o.pending[0].at-modificationPeriod
}
