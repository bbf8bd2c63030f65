package sibbuilder

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Planner makes the SI-SchedulingInfo of one NR cell, for a host that has a
// scheduler of its own. Between calls it remembers which value tags UEs may hold.
// It is not safe for concurrent use.
//
// Sending stays with the host. To reach every UE, it has to do as a [Builder] does:
//
//   - Send the Short Message for a warning at every paging occasion of one default
//     paging cycle or, in the draft profile, of one modification period from boundary
//     to boundary. Go on with it for as long as SIB6 is on the air.
//   - Send every segment once more after the last UE to be paged has read SIB1 and
//     has had 40 ms to act on it.
//   - Leave the windows of SIB7 empty until all that is done for the SIB6 of the same
//     warning, and count the paging for SIB7 from then. A UE that reads SIB7 first
//     discards SIB6 (TS 23.041 §9.1.3.5.4), and the order of the two windows does not
//     prevent that. SIB7 may be in the schedule meanwhile.
//   - Announce a change to an ordinary SIB throughout the modification period before
//     it (TS 38.331 §5.2.2.2.2).
type Planner struct {
	cellSI
	warnings   hostWarnings
	lastUpdate rrc.Slot
	lastSIBs   []rrc.SIBType // the ordinary SIBs that the last update gave
}

// Content is all that a cell has to broadcast at one time, apart from SIB1.
type Content struct {
	// SIBs is the ordinary SIBs. An entry of the host's own SIB1 stays as it is
	// unless its SIB is given here.
	SIBs     []SIB
	Warnings []Warning
	// Requested is the on-demand SIBs that are on the air because a UE has asked.
	Requested []rrc.SIBType
}

func (c Content) sibTypes() []rrc.SIBType {
	types := make([]rrc.SIBType, len(c.SIBs))
	for i, sib := range c.SIBs {
		types[i] = sib.Type
	}
	return types
}

// NewPlanner returns the Planner of a cell. It fails unless all three warning SIBs
// could be on the air together.
func NewPlanner(config Config) (*Planner, error) {
	if config.isLTE() {
		return nil, errNotNR
	}
	p := new(Planner)
	if err := p.configure(config.WithDefaults()); err != nil {
		return nil, err
	}
	return p, nil
}

// Update returns the schedule for what the cell has from now on. A SIB or warning
// that the last call had and this one lacks has ended. After an error nothing has
// changed, and the last schedule stands.
//
// A schedule counts as on the air until the next call, however late that comes, so
// only a change needs a call. Time is in slots, and must not go back.
func (p *Planner) Update(now rrc.Slot, content Content) (Schedule, error) {
	if p.config.template == nil {
		return Schedule{}, fmt.Errorf("%w: a Planner has to come from NewPlanner", ErrOutOfOrder)
	}
	if now < p.lastUpdate {
		return Schedule{}, fmt.Errorf("%w: time goes back from slot %d to %d", ErrOutOfOrder, p.lastUpdate, now)
	}
	if err := p.config.checkWarnings(content.Warnings); err != nil {
		return Schedule{}, err
	}
	next, err := p.layOut(content)
	if err != nil {
		return Schedule{}, err
	}

	if !p.started {
		p.start(now)
	}
	p.lastUpdate = now
	p.lastSIBs = content.sibTypes()
	p.ordinary.activate(next)
	p.ordinary.current.setRequested(content.Requested)

	// The tags of the last call have been on the air until this moment.
	p.holdWarningTags(now)
	sets := p.warnings.replace(content.Warnings)
	p.entries.update(now, &sets, p.config.hasWarningTags())

	sib1, err := p.encodeSIB1(now)
	if err != nil {
		return Schedule{}, err
	}
	return newSchedule(sib1, p.ordinary.current)
}

// layOut returns the layout for the content's ordinary SIBs. Those that the cell
// already has keep their order, whatever order they are given in.
func (p *Planner) layOut(content Content) (layout, error) {
	given := content.sibTypes()
	for i, sib := range given {
		if slices.Contains(given[:i], sib) {
			return layout{}, fmt.Errorf("%w: %s is given twice", ErrSchedule, sib)
		}
	}

	var ended []rrc.SIBType
	for _, sib := range p.lastSIBs {
		if !slices.Contains(given, sib) {
			ended = append(ended, sib)
		}
	}
	next, err := p.config.changedLayout(p.ordinary.current, content.SIBs, ended)
	if err != nil {
		return layout{}, err
	}

	for _, sib := range content.Requested {
		if message, _ := findSIB(next.messages, sib); message == nil && !sib.IsWarning() {
			return layout{}, fmt.Errorf("%w: %s is requested", ErrNoSuchSIB, sib)
		}
	}
	return next, nil
}

// History returns what the cell's next Planner needs in [Config.History]. It stays
// true until the next Update, so a host that stores it after each one, before it
// sends the new SIB1, also survives a crash.
func (p *Planner) History(now rrc.Slot) TagHistory {
	p.holdWarningTags(now)
	return p.history(now)
}
