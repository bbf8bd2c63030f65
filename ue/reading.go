package ue

import (
	"slices"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A reading is the UE listening in the windows of one warning SIB.
//
// SIB6 and SIB7 carry one warning, so their reading ends with it. Nothing says
// how many SIB8 carries: the UE has them all once a segment comes round again
// with no window missed in between, and each warning of that lap is whole.
type reading struct {
	active bool
	ended  Reason // why the last paging led to no warning, if it did not
	tag    rrc.Optional[int]
	whole  []cbs.Key // assembled in this reading

	lap        []segmentID
	lastWindow rrc.Slot
}

type segmentID struct {
	key    cbs.Key
	number int
}

func (u *UE) reading(t rrc.SIBType) *reading { return &u.readings[t-rrc.TypeSIB6] }

func (u *UE) readingWarnings() bool {
	return u.readings[0].active || u.readings[1].active || u.readings[2].active
}

func (u *UE) supports(t rrc.SIBType) bool {
	return classes{etws: !u.config.NoETWS, cmas: !u.config.NoCMAS}.has(t)
}

// planWarnings decides from a fresh SIB1 which warning SIBs to read.
func (u *UE) planWarnings(entering bool) {
	paged, scheduled, supported := u.paged, false, false
	u.paged = classes{}
	for _, t := range rrc.WarningSIBs() {
		message, info := u.cell.find(t)
		scheduled = scheduled || message != nil
		switch r := u.reading(t); {
		case !u.supports(t) || !paged.has(t) && !r.active:
		case message != nil:
			supported = true
			u.read(info, paged.has(t))
		case r.active:
			u.abandon(t)
		case !entering:
			r.ended = NotScheduled
		}
	}
	switch {
	case paged == classes{} || supported:
	case scheduled:
		u.emit(Event{Kind: Silent, Reason: Unsupported})
	case !entering:
		u.emit(Event{Kind: Silent, Reason: NotScheduled})
	}
}

// read starts or continues a reading, unless the SIB has nothing new.
func (u *UE) read(info rrc.SIBTypeInfo, paged bool) {
	r, tag := u.reading(info.Type), info.ValueTag
	if !u.config.Profile.HasWarningTags() {
		tag = rrc.Optional[int]{}
	}
	if held := u.heldTag(info.Type, tag); held != nil {
		*r = reading{ended: TagUnchanged}
		u.emit(Event{Kind: Silent, Reason: TagUnchanged, SIB: info.Type, ValueTag: tag})
		// Reading the SIB would have brought these up again.
		for _, key := range held.keys {
			u.checkAgain(key, info.Type)
		}
		return
	}
	switch {
	case !r.active:
		*r = reading{active: true}
		u.status = SegmentsMissing
		u.emit(Event{Kind: Reading, SIB: info.Type, ValueTag: tag})
	case r.tag != tag, paged && !tag.Present: // the set of warnings may have changed
		r.lap = nil
	}
	r.tag = tag
}

// abandon ends the reading of a SIB that is no longer scheduled.
func (u *UE) abandon(t rrc.SIBType) {
	r := u.reading(t)
	unfinished := len(r.whole) == 0 || slices.ContainsFunc(r.lap, func(s segmentID) bool { return !r.has(s.key) })
	if *r = (reading{}); unfinished {
		r.ended = SegmentsMissing
		u.emit(Event{Kind: Silent, Reason: SegmentsMissing, SIB: t})
	}
}

func (r *reading) has(key cbs.Key) bool { return slices.Contains(r.whole, key) }

// finish ends a reading that has seen every warning in its SIB.
func (u *UE) finish(t rrc.SIBType, keys []cbs.Key) {
	if r := u.reading(t); r.tag.Present && u.cell.isCurrent(u.slot) {
		u.holdTag(t, r.tag.Value, keys)
	}
	*u.reading(t) = reading{}
}

// receivePrimary follows TS 38.331 §5.2.2.4.7.
func (u *UE) receivePrimary(alert *Alert) {
	if u.reading(rrc.TypeSIB6).active {
		alert.Primary, alert.sib = true, rrc.TypeSIB6
		u.deliver(alert)
		u.finish(rrc.TypeSIB6, []cbs.Key{alert.Key})
	}
}

// receiveSegment follows §5.2.2.4.8 and §5.2.2.4.9.
func (u *UE) receiveSegment(t rrc.SIBType, segment *rrc.Segment) {
	r, key := u.reading(t), keyOf(segment.MessageIdentifier, segment.SerialNumber)
	if !r.active {
		return
	}
	if r.has(key) {
		u.checkAgain(key, t)
	} else if alert := u.assemble(t, key, segment); alert != nil {
		r.whole = keepLast(MaxRemembered, r.whole, key)
		u.deliver(alert)
	}

	if t == rrc.TypeSIB7 && r.has(key) {
		u.finish(t, []cbs.Key{key})
	} else if keys := u.followLap(t, segmentID{key, segment.Number}); keys != nil {
		u.finish(t, keys)
	}
}

// followLap returns the warnings of a full rotation once all of them are whole.
func (u *UE) followLap(t rrc.SIBType, heard segmentID) (keys []cbs.Key) {
	r := u.reading(t)
	message, _ := u.cell.find(t)
	window, open := u.cell.windowAround(message, u.slot)
	if window == r.lastWindow && r.lap != nil {
		return nil // a repeat within the window
	}
	if !open || !u.cell.isCurrent(u.slot) {
		r.lap = nil
		return nil
	}
	if window != r.lastWindow+u.scs.SlotsIn(message.periodicity) || len(r.lap) > MaxPartials*rrc.MaxSegments {
		r.lap = nil
	}
	r.lastWindow = window

	start := slices.Index(r.lap, heard)
	if r.lap = append(r.lap[start+1:], heard); start < 0 {
		return nil
	}
	for _, segment := range r.lap {
		if !r.has(segment.key) {
			return nil
		}
		if !slices.Contains(keys, segment.key) {
			keys = append(keys, segment.key)
		}
	}
	return keys
}

func keyOf(id, serial uint16) cbs.Key {
	return cbs.Key{ID: cbs.MessageIdentifier(id), Serial: cbs.SerialNumber(serial)}
}
