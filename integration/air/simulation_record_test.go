package air_test

import (
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// never is earlier than any slot.
const never rrc.Slot = -1

// A receptionRecord is the referee's account of one phone in a cell with the default timing.
// Everything for which a model is excused is in this file.
type receptionRecord struct {
	config    ue.Config
	sib1Delay rrc.Slot

	// camped is set once the phone can use a SIB1 of its cell, and so knows its paging occasions.
	camped bool
	// needsSIB1 is set from when the phone is paged or enters a cell until it hears SIB1.
	needsSIB1 bool
	// sib1HeardAt is the slot of that SIB1 while the phone cannot use it yet, and otherwise never.
	sib1HeardAt rrc.Slot
	// sib1Obliges is false if that SIB1 gives the phone no cause to read the warnings.
	sib1Obliges bool
	// sib1ReadAt is the slot of the last SIB1 that did, or never.
	sib1ReadAt rrc.Slot

	heard map[notification]segmentSlots
	held  map[notification]bool // it has come while the phone was outside its area
	shown map[notification]bool
}

func newReceptionRecord(config ue.Config) receptionRecord {
	return receptionRecord{
		config:    config,
		sib1Delay: ue.DefaultTiming().SubcarrierSpacing.Slots(config.SIB1Delay.Value),
		held:      make(map[notification]bool),
		shown:     make(map[notification]bool),
	}
}

func (r *receptionRecord) enterCell() {
	r.camped = false
	r.needsSIB1 = true
	r.sib1HeardAt = never
	r.sib1ReadAt = never
	r.heard = make(map[notification]segmentSlots)
}

func (r *receptionRecord) forgetSIB1() {
	r.sib1Obliges = false
	r.sib1ReadAt = never
}

// hear follows the phone from a Short Message, or from entering a cell, to a SIB1 that it can use.
func (r *receptionRecord) hear(tx plugin.Transmission) {
	r.endSIB1Delay(tx.Slot)
	switch {
	case tx.Channel == rrc.ChannelShortMessage && r.camped && r.monitors(tx.Slot):
		r.needsSIB1 = true
	case tx.Channel == rrc.ChannelSIB1 && r.needsSIB1:
		r.needsSIB1 = false
		r.sib1HeardAt = tx.Slot
		r.sib1Obliges = r.camped || r.config.Model != ue.Strict // A strict phone waits to be paged.
	}
}

func (r *receptionRecord) endSIB1Delay(now rrc.Slot) {
	if r.sib1HeardAt == never || now < r.sib1HeardAt+r.sib1Delay {
		return
	}
	r.camped = true
	if r.sib1Obliges {
		r.sib1ReadAt = r.sib1HeardAt
	}
	r.sib1HeardAt = never
}

// monitors reports whether the phone looks for warnings at a paging occasion. By TS 38.304 §7.1 the
// default cell has 8 in a cycle of 128 frames, and there are two cycles in a modification period.
func (r *receptionRecord) monitors(slot rrc.Slot) bool {
	const (
		occasionSlots = 160
		occasions     = 8
		cycles        = 2
	)
	id := r.config.ID
	occasion := uint64(slot / occasionSlots)
	isOwn := occasion%occasions == id%occasions

	switch {
	case r.config.State != ue.Connected:
		return isOwn
	case r.config.Model != ue.Strict:
		return true
	case r.config.Profile != rrc.Draft:
		return isOwn
	}
	return isOwn && occasion/occasions%cycles == (id+id/occasions)%cycles
}

// waitsForTrigger reports whether the phone is an Android that takes a notification for a duplicate
// of one that it has held back. A primary notification is also one of its own secondary.
func (r *receptionRecord) waitsForTrigger(n notification) bool {
	return r.config.Model == ue.Android && (r.held[n] || r.held[notification{key: n.key}])
}
