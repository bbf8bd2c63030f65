package ue

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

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

// A Replay is a UE that listens to a recording of one cell, or of one after another. Where the
// recording has [Gaps] it gets the benefit of the doubt, and in all else it is as strict as on the air.
type Replay struct {
	ue      *UE
	assumed Gaps

	now    rrc.Slot // of the latest transmission
	offset rrc.Slot // whole SFN cycles, which keep time going forward if the recording's goes back
	scs    rrc.SubcarrierSpacing

	// The latest SIB1 and MCCH message, whether or not the UE was awake for them.
	latest      *servingCell
	sib1Channel rrc.Channel
	sib1At      rrc.Slot
	mcch        []byte
	// isOutdated says that latest has been added to, so that its windows are not known.
	isOutdated bool
}

// NewReplay returns a UE that camps with the first SIB1 of the recording.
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

// Finish ends the recording, and returns what the UE does if nothing changes: SIB1 confirms
// the sessions that it has read of, and it waits in vain for a position.
func (r *Replay) Finish() []Event {
	if r.ue.mbs != nil && r.ue.mbs.unresolved != nil {
		r.useLatestSIB1()
	}
	r.endWaitsBefore(never)
	return r.ue.takeEvents()
}

// Receive offers the UE the next transmission, and returns what it has done since the last.
func (r *Replay) Receive(recorded Recorded) []Event {
	u := r.ue
	isSIB1 := recorded.Channel == rrc.ChannelSIB1 || recorded.Channel == rrc.ChannelLTESIB1
	isNewSIB1 := isSIB1 && r.keepSIB1(recorded)
	u.untimed = recorded.Gaps.SFN || r.isOutdated || r.assumed.SIB2
	r.assumed.SFN = r.assumed.SFN || recorded.Gaps.SFN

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

	var events []Event
	if isNewSIB1 && u.cell == nil {
		// The cell was there before the recording, so the UE has had the time to read this one.
		r.useLatestSIB1()
		events = u.takeEvents()
	} else {
		events = u.Receive(r.now, recorded.Channel, recorded.Payload)
	}
	if recorded.Gaps.Paging {
		// Neither can be told from the recording.
		events = slices.DeleteFunc(events, func(e Event) bool { return e.Kind == Paged || e.Reason == NotPaged })
	}
	return events
}

// keepSIB1 notes a SIB1 that decodes, and reports whether it differs from the one before.
func (r *Replay) keepSIB1(recorded Recorded) bool {
	if r.isOutdated {
		r.isOutdated = false
		r.latest.sib1 = nil // so that even the same bytes are read anew, without what was added
	}
	if r.latest != nil && bytes.Equal(recorded.Payload, r.latest.sib1) {
		return false
	}
	cell, err := r.ue.cellOf(recorded.Channel, recorded.Payload)
	if err != nil {
		return false
	}
	isNewCell := r.latest != nil && r.latest.cgi != cell.cgi
	r.latest = cell
	r.sib1Channel = recorded.Channel
	if isNewCell {
		r.now = cell.scs.Slots(r.scs.Duration(r.now))
		r.offset = cell.scs.Slots(r.scs.Duration(r.offset))
		r.ue.EnterCell(r.now)
	}
	r.scs = cell.scs
	return true
}

// useLatestSIB1 has the UE act on the latest SIB1 without delay.
func (r *Replay) useLatestSIB1() {
	_ = r.ue.receiveSIB1(r.sib1Channel, r.latest.sib1, 0) // It has been decoded before.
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
