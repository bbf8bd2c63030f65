package rrc

import "time"

// A Slot is a point in time: the number of slots since a start of SFN 0. It
// does not wrap; the SFN derived from it does.
type Slot int64

// Frames is a number of 10 ms radio frames.
type Frames int

// Duration returns how long the frames last.
func (f Frames) Duration() time.Duration { return time.Duration(f) * 10 * time.Millisecond }

const (
	// SFNCycle is the number of frames after which the system frame number wraps.
	SFNCycle Frames = 1024
	// SIB1Period is how often the content of SIB1 may change (§5.2.1).
	SIB1Period Frames = 16
)

// SubcarrierSpacing is in kHz, and sets the length of a slot (TS 38.211 §4.3.2).
type SubcarrierSpacing int

const (
	// baseSpacing is the spacing at which a slot is one subframe of 1 ms. Doubling the spacing halves the slot.
	baseSpacing       = 15
	subframesPerFrame = 10
)

// subcarrierSpacings lists the values of the enumeration. The last is its spare.
var subcarrierSpacings = []SubcarrierSpacing{15, 30, 60, 120, 240, 480, 960, 0}

// SlotsIn returns the number of slots in the frames.
func (s SubcarrierSpacing) SlotsIn(frames Frames) Slot {
	return Slot(frames) * Slot(s) / baseSpacing * subframesPerFrame
}

// Slots returns the number of whole slots in d.
func (s SubcarrierSpacing) Slots(d time.Duration) Slot { return Slot(d / s.Duration(1)) }

// Duration returns how long the slots last.
func (s SubcarrierSpacing) Duration(slots Slot) time.Duration {
	return time.Duration(slots) * (baseSpacing * time.Millisecond / time.Duration(s))
}

// SFN returns the system frame number of t, and the slot's number in that frame.
func (s SubcarrierSpacing) SFN(t Slot) (sfn, slot int) {
	perFrame := s.SlotsIn(1)
	return int(t / perFrame % Slot(SFNCycle)), int(t % perFrame)
}
