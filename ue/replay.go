package ue

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// Gaps is what a recording of the air may leave out.
type Gaps struct {
	// Paging has the UE count as paged for every warning in the recording.
	Paging bool
	// SIB1Repeats has a SIB1 count as repeated until another comes.
	SIB1Repeats bool
	// Slots has a message count as sent in the best slot of its subframe.
	Slots bool
	// SFN has every message count as sent when the UE listens for it, and SIB1 as usable at once.
	SFN bool
}

// A Recorded is a transmission in a recording.
type Recorded struct {
	Channel rrc.Channel
	Payload []byte
	// Slot is when it was sent, unless Gaps has Slots or SFN.
	Slot rrc.Slot
	// At is when it was sent otherwise. With Slots that is the start of its
	// subframe, since a start of SFN 0. With SFN it is the time since any moment.
	At   time.Duration
	Gaps Gaps
}

// A Replay is a UE that listens to a recording of one cell. Where the recording
// has [Gaps] it gets the benefit of the doubt, and in all else it is as strict as on the air.
type Replay struct {
	ue      *UE
	assumed Gaps

	now    rrc.Slot // of the latest transmission
	offset rrc.Slot // whole SFN cycles, which keep time going forward if the recording's goes back
	scs    rrc.SubcarrierSpacing

	// The latest SIB1 and MCCH message, whether or not the UE was awake for them.
	sib1        []byte
	sib1Channel rrc.Channel
	sib1At      rrc.Slot
	mcch        []byte
}

// NewReplay returns a UE that is switched on as the recording starts.
func NewReplay(config Config) *Replay {
	u := New(config)
	u.EnterCell(0)
	return &Replay{ue: u, scs: u.scs}
}

// UE returns the UE, for questions such as [UE.Why].
func (r *Replay) UE() *UE { return r.ue }

// Assumed returns the gaps that have had to be filled so far.
func (r *Replay) Assumed() Gaps { return r.assumed }

// Offset returns how long after the latest transmission an event was. It is negative for an earlier one.
func (r *Replay) Offset(event Event) time.Duration { return r.scs.Duration(event.Slot - r.now) }

// Move gives the UE its position, and returns what follows from that.
func (r *Replay) Move(position geo.Point) []Event { return r.ue.Move(r.now, position) }

// Finish ends the recording, and returns what the UE does once it has waited in vain for a position.
func (r *Replay) Finish() []Event {
	r.endWaitsBefore(never)
	return r.ue.takeEvents()
}

// Receive offers the UE the next transmission, and returns what it has done since the last.
func (r *Replay) Receive(recorded Recorded) []Event {
	u := r.ue
	u.untimed = recorded.Gaps.SFN
	r.assumed.SFN = r.assumed.SFN || u.untimed

	isSIB1 := recorded.Channel == rrc.ChannelSIB1 || recorded.Channel == rrc.ChannelLTESIB1
	isNewSIB1 := isSIB1 && r.keepSIB1(recorded)
	r.setTime(recorded)
	r.endWaitsBefore(r.now)
	u.advance(r.now)

	if isSIB1 {
		r.sib1At = r.now
	} else if u.cell != nil {
		r.fillGaps(recorded)
	}
	if isNewSIB1 && recorded.Gaps.Paging && len(u.config.SIBs) > 0 {
		u.sibs.checkAt = r.now // as if the change had been announced
	}

	events := u.Receive(r.now, recorded.Channel, recorded.Payload)
	if recorded.Gaps.Paging {
		// Neither can be told from the recording.
		events = slices.DeleteFunc(events, func(e Event) bool { return e.Kind == Paged || e.Reason == NotPaged })
	}
	return events
}

// keepSIB1 notes a SIB1 that decodes, and reports whether it differs from the one before.
func (r *Replay) keepSIB1(recorded Recorded) bool {
	if bytes.Equal(recorded.Payload, r.sib1) {
		return false
	}
	cell, err := r.ue.cellOf(recorded.Channel, recorded.Payload)
	if err != nil {
		return false
	}
	r.sib1 = cell.sib1
	r.sib1Channel = recorded.Channel
	r.scs = cell.scs
	return true
}

// setTime moves on to a transmission. Time in a recording goes back where two have been joined.
func (r *Replay) setTime(recorded Recorded) {
	slot := recorded.Slot
	if recorded.Gaps.Slots || recorded.Gaps.SFN {
		slot = r.scs.Slots(recorded.At)
	}

	cycle := r.scs.SlotsIn(rrc.SFNCycle)
	if behind := r.now - (slot + r.offset); behind > r.scs.SlotsIn(rrc.SIB1Period) {
		r.offset += (behind + cycle - 1) / cycle * cycle
	}
	r.now = slot + r.offset
}

// endWaitsBefore lets each wait for a position end at its own time, however long the recording is silent.
func (r *Replay) endWaitsBefore(limit rrc.Slot) {
	var ends []rrc.Slot
	for _, held := range r.ue.screen.held {
		if held.reason == AwaitingPosition {
			roundedUp := held.deadline + r.scs.Duration(1) - 1
			ends = append(ends, r.scs.Slots(roundedUp))
		}
	}
	slices.Sort(ends)
	for _, end := range ends {
		if end < limit {
			r.ue.advance(end)
		}
	}
}

// fillGaps does for the UE what the recording may have left out before a transmission.
func (r *Replay) fillGaps(recorded Recorded) {
	u := r.ue
	var sibs []rrc.SIBType
	if recorded.Gaps.Paging || recorded.Gaps.Slots {
		sibs = sibTypesIn(recorded.Channel, recorded.Payload, u.config.Profile)
	}

	paged := recorded.Gaps.Paging && r.assumePaging(sibs)
	// While SIB1 keeps coming, a UE that was really paged has to wait for the next one.
	sib1IsOverdue := r.now-r.sib1At > r.scs.SlotsIn(2*rrc.SIB1Period)
	if recorded.Gaps.SIB1Repeats && sib1IsOverdue {
		r.assumed.SIB1Repeats = true
		r.repeatSIB1()
	} else if paged {
		r.repeatSIB1()
	}

	if recorded.Gaps.Slots && !u.untimed && len(sibs) > 0 {
		r.assumeSlot(sibs[0])
	}
	if recorded.Channel == rrc.ChannelMCCH && u.untimed && u.mbs != nil && !bytes.Equal(recorded.Payload, r.mcch) {
		r.mcch = bytes.Clone(recorded.Payload)
		u.mbs.notices = anyChange // without an SFN, a notification cannot be put in its modification period
	}
}

// assumePaging pages the UE for the warning SIBs that it is not reading, and reports whether there were any.
func (r *Replay) assumePaging(sibs []rrc.SIBType) bool {
	var kinds warningKinds
	for _, t := range sibs {
		if t.IsWarning() && !r.ue.acquisition(t).active {
			kinds.etws = kinds.etws || t != rrc.TypeSIB8
			kinds.cmas = kinds.cmas || t == rrc.TypeSIB8
		}
	}
	r.ue.pageFor(kinds)
	r.assumed.Paging = r.assumed.Paging || slices.ContainsFunc(sibs, rrc.SIBType.IsWarning)
	return kinds.either()
}

// repeatSIB1 has a UE that wants SIB1 use the latest, provided that it has had the time to read that.
func (r *Replay) repeatSIB1() {
	u := r.ue
	hadTime := r.scs.Duration(r.now-r.sib1At) >= u.sib1Delay()
	if hadTime && u.pendingSIB1 == nil && u.listensForSIB1() {
		_ = u.receiveSIB1(r.sib1Channel, r.sib1, 0) // It has been decoded before.
	}
}

// assumeSlot moves on to the first slot of the current subframe that is in a SIB's window, if any is.
func (r *Replay) assumeSlot(t rrc.SIBType) {
	slots := r.scs.Slots(time.Millisecond)
	message, _ := r.ue.cell.find(t)
	if message == nil {
		return
	}
	r.assumed.Slots = r.assumed.Slots || slots > 1
	for later := range slots {
		if _, open := r.ue.cell.windowAround(message, r.now+later); open {
			r.now += later
			return
		}
	}
}
