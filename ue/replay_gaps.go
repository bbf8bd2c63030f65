package ue

import (
	"bytes"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/rrc"
)

// Gaps is what a recording of the air may leave out.
type Gaps struct {
	// Paging has the UE count as paged for every warning in the recording.
	Paging bool
	// SIB1Repeats has a SIB1 count as repeated until another comes.
	SIB1Repeats bool
	// SIB1Changes has a warning SIB count as listed, in a window that is not known, if SIB1 is overdue.
	SIB1Changes bool
	// SIB2 has an LTE UE do without it, as if there were no SFN, if a warning comes first.
	SIB2 bool
	// Slots has a message count as sent in the best slot of its subframe.
	Slots bool
	// SFN has every message count as sent when the UE listens for it, and SIB1 as usable at once.
	SFN bool
}

// fillGaps does for the UE what the recording may have left out before a transmission.
func (r *Replay) fillGaps(recorded Recorded) {
	u := r.ue
	var sibs []rrc.SIBType
	if recorded.Gaps.Paging || recorded.Gaps.Slots || recorded.Gaps.SIB1Changes || recorded.Gaps.SIB2 {
		sibs = r.sibTypesIn(recorded)
	}
	if recorded.Gaps.SIB2 {
		r.doWithoutSIB2(sibs)
	}
	sib1IsOverdue := r.now-r.sib1At > r.scs.SlotsIn(2*rrc.SIB1Period)
	if recorded.Gaps.SIB1Changes && sib1IsOverdue {
		r.assumeListed(sibs)
	}

	paged := recorded.Gaps.Paging && r.assumePaging(sibs)
	// While SIB1 keeps coming, a UE that was really paged has to wait for the next one.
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

// sibTypesIn returns the types in an SI message. For one that cannot be read, it returns those
// that SIB1 has scheduled for the moment, so that the UE comes to say what is wrong with it.
func (r *Replay) sibTypesIn(recorded Recorded) []rrc.SIBType {
	var types []rrc.SIBType
	for _, sib := range sibsIn(recorded.Channel, recorded.Payload, r.ue.config.Profile) {
		types = append(types, sib.nrType)
	}
	if len(types) > 0 || recorded.Channel != rrc.ChannelSI {
		return types
	}

	for _, message := range r.latest.messages {
		if _, open := message.WindowAround(r.now, r.scs); open || r.ue.untimed {
			for _, sib := range message.SIBs {
				types = append(types, sib.Type)
			}
		}
	}
	return types
}

// doWithoutSIB2 has a UE that still waits for SIB2 when a warning comes enter the cell anew, untimed.
func (r *Replay) doWithoutSIB2(warnings []rrc.SIBType) {
	if len(warnings) == 0 || r.ue.cell.knowsPaging() {
		return
	}
	r.assumed.SIB2 = true
	r.ue.untimed = true
	r.ue.EnterCell(r.now)
	r.useLatestSIB1()
}

// assumeListed adds the warning SIBs that the latest SIB1 lacks to it. A cell may list them only while
// they are on the air.
func (r *Replay) assumeListed(sibs []rrc.SIBType) {
	const longestPeriodicity rrc.Frames = 512
	for _, t := range sibs {
		if listed, _ := r.latest.messages.Find(t); listed != nil || !t.IsWarning() {
			continue
		}
		message := timetable.Message{Position: 1, Periodicity: longestPeriodicity, SIBs: []rrc.SIBTypeInfo{{Type: t}}}
		if len(r.latest.messages) > 0 {
			message.WindowLength = r.latest.messages[0].WindowLength
		}
		r.latest.messages = append(r.latest.messages, message)
		if !r.latest.knowsPaging() { // LTE's SIB1 does not say, and the UE has learnt it since
			r.latest.paging = r.ue.cell.paging
			r.latest.modificationPeriod = r.ue.cell.modificationPeriod
		}
		r.ue.cell = r.latest
		r.ue.untimed = true
		r.isOutdated = true
		r.assumed.SIB1Changes = true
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
	if hadTime && !u.hasPendingSIB1() && u.listensForSIB1() {
		r.useLatestSIB1()
	}
}

// assumeSlot moves on to the first slot of the current subframe that is in a SIB's window, if any is.
func (r *Replay) assumeSlot(t rrc.SIBType) {
	slots := r.scs.Slots(time.Millisecond)
	message, _ := r.ue.cell.messages.Find(t)
	if message == nil {
		return
	}
	r.assumed.Slots = r.assumed.Slots || slots > 1
	for later := range slots {
		if _, open := message.WindowAround(r.now+later, r.ue.scs); open {
			r.now += later
			return
		}
	}
}
