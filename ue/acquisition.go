package ue

import (
	"slices"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// warningSIBs counts SIB6, SIB7 and SIB8.
const warningSIBs = 3

// An acquisition is the UE listening in the SI windows of one warning SIB.
//
// SIB6 and SIB7 carry one warning, so their acquisition ends with it. Nothing says
// how many SIB8 carries. The UE has them all once a segment comes round again with
// no window missed in between, and each warning of that rotation is complete.
type acquisition struct {
	active bool
	// silence is why the last paging led to no warning. It is None if it led to one.
	silence   Reason
	*progress // nil unless it is active, which keeps a UE small
}

// progress is how far an acquisition has come.
type progress struct {
	tag      rrc.Optional[int] // the SIB's value tag in the latest SIB1
	complete []cbs.Key         // the warnings assembled in this acquisition

	rotation   []segmentID // the segments of consecutive windows, up to lastWindow
	lastWindow rrc.Slot
}

type segmentID struct {
	key    cbs.Key
	number int
}

func (a *acquisition) hasCompleted(key cbs.Key) bool { return slices.Contains(a.complete, key) }

func (a *acquisition) markComplete(key cbs.Key) {
	if !a.hasCompleted(key) {
		a.complete = appendBounded(a.complete, key, MaxRemembered)
	}
}

// completedRotation reports whether every segment of the rotation is of a complete warning.
func (a *acquisition) completedRotation() bool {
	for _, segment := range a.rotation {
		if !a.hasCompleted(segment.key) {
			return false
		}
	}
	return true
}

// rotationKeys returns each warning of the rotation once.
func (a *acquisition) rotationKeys() []cbs.Key {
	var keys []cbs.Key
	for _, segment := range a.rotation {
		if !slices.Contains(keys, segment.key) {
			keys = append(keys, segment.key)
		}
	}
	return keys
}

func (u *UE) acquisition(t rrc.SIBType) *acquisition { return &u.acquisitions[t-rrc.TypeSIB6] }

func (u *UE) acquiringWarnings() bool {
	return u.acquisitions[0].active || u.acquisitions[1].active || u.acquisitions[2].active
}

func (u *UE) supports(t rrc.SIBType) bool { return u.supportedKinds().includes(t) }

// planWarnings decides from a fresh SIB1 which warning SIBs to acquire. A UE that is
// entering the cell was not really paged, so it does not remark on a SIB1 without any.
func (u *UE) planWarnings(entering bool) {
	pagedFor := u.pagedFor
	u.pagedFor = warningKinds{}

	anyScheduled := false
	anyWanted := false
	for _, t := range rrc.WarningSIBs() {
		message, info := u.cell.messages.Find(t)
		scheduled := message != nil
		anyScheduled = anyScheduled || scheduled

		a := u.acquisition(t)
		looksForIt := u.supports(t) && (pagedFor.includes(t) || a.active)
		if !looksForIt {
			continue
		}
		switch {
		case scheduled:
			anyWanted = true
			u.acquire(info, pagedFor.includes(t))
		case a.active:
			u.abandonAcquisition(t)
		case !entering:
			a.silence = NotScheduled
		}
	}

	if !pagedFor.either() || anyWanted {
		return
	}
	if anyScheduled {
		u.emit(Event{Kind: Silent, Reason: Unsupported})
	} else if !entering {
		u.emit(Event{Kind: Silent, Reason: NotScheduled})
	}
}

// acquire starts or continues an acquisition, unless the value tag says that the SIB has nothing new.
func (u *UE) acquire(info rrc.SIBTypeInfo, paged bool) {
	tag := info.ValueTag
	if !u.config.Profile.HasWarningTags() {
		tag = rrc.Optional[int]{}
	}
	u.dropInvalidTags(info.Type)
	if stored := u.findTag(info.Type, tag); stored != nil {
		u.skipAcquisition(stored)
		return
	}

	a := u.acquisition(info.Type)
	if !a.active {
		*a = acquisition{active: true, progress: new(progress)}
		u.status = SegmentsMissing
		u.emit(Event{Kind: Reading, SIB: info.Type, ValueTag: tag})
	} else if mayHaveChanged := a.tag != tag || (paged && !tag.Present); mayHaveChanged {
		a.rotation = nil
	}
	a.tag = tag
}

// skipAcquisition leaves a SIB unread because all of its warnings were received under this value tag.
func (u *UE) skipAcquisition(stored *storedTag) {
	*u.acquisition(stored.sib) = acquisition{silence: TagUnchanged}
	status := u.status
	u.emit(Event{Kind: Silent, Reason: TagUnchanged, SIB: stored.sib, ValueTag: rrc.Some(stored.tag)})
	if stored.sib == rrc.TypeSIB6 {
		// A primary notification is paged in every cycle, which must not hide what became of it.
		u.status = status
	}

	// Reading the SIB would have had the position checked again for each of them.
	for _, key := range stored.keys {
		u.recheckHeld(key, stored.sib)
	}
}

// abandonAcquisition ends the acquisition of a SIB that has left SIB1.
func (u *UE) abandonAcquisition(t rrc.SIBType) {
	a := u.acquisition(t)
	gotEverything := len(a.complete) > 0 && a.completedRotation()
	*a = acquisition{}
	if !gotEverything {
		a.silence = SegmentsMissing
		u.emit(Event{Kind: Silent, Reason: SegmentsMissing, SIB: t})
	}
}

// finishAcquisition ends an acquisition that has received every warning in its SIB.
func (u *UE) finishAcquisition(t rrc.SIBType, keys []cbs.Key) {
	a := u.acquisition(t)
	if a.tag.Present && u.sib1IsCurrent() {
		u.storeTag(t, a.tag.Value, keys)
	}
	*a = acquisition{}
}

// receivePrimary takes an ETWS primary notification (TS 38.331 §5.2.2.4.7).
func (u *UE) receivePrimary(alert *Alert) {
	if !u.acquisition(rrc.TypeSIB6).active {
		return
	}
	u.deliver(alert)
	u.finishAcquisition(rrc.TypeSIB6, []cbs.Key{alert.Key})
}

// receiveSegment takes a segment of SIB7 or SIB8 (TS 38.331 §5.2.2.4.8 and §5.2.2.4.9).
func (u *UE) receiveSegment(t rrc.SIBType, segment *rrc.Segment) {
	a := u.acquisition(t)
	if !a.active {
		return
	}

	key := keyOf(segment.MessageIdentifier, segment.SerialNumber)
	if a.hasCompleted(key) && !isTrigger(key) {
		u.recheckHeld(key, t)
	} else if alert := u.assemble(t, key, segment); alert != nil {
		a.markComplete(key)
		u.deliver(alert)
	}

	if t == rrc.TypeSIB7 && a.hasCompleted(key) {
		u.finishAcquisition(t, []cbs.Key{key})
		return
	}
	cameRound := u.extendRotation(t, segmentID{key: key, number: segment.Number})
	if cameRound && a.completedRotation() {
		u.finishAcquisition(t, a.rotationKeys())
	}
}

// currentWindow returns the start of a message's SI window, if that is open. Without
// an SFN, a window starts with the first transmission that is too late for the last one.
func (u *UE) currentWindow(message *timetable.Message, last rrc.Slot) (start rrc.Slot, open bool) {
	switch {
	case !u.untimed:
		return message.WindowAround(u.slot, u.scs)
	case u.slot-last < message.WindowLength:
		return last, true
	}
	return u.slot, true
}

// extendRotation notes the segment of the current SI window, and reports whether it has
// come round again. The rotation then has each segment that the SIB carries once.
func (u *UE) extendRotation(t rrc.SIBType, heard segmentID) bool {
	a := u.acquisition(t)
	message, _ := u.cell.messages.Find(t)
	window, open := u.currentWindow(message, a.lastWindow)
	if window == a.lastWindow && a.rotation != nil {
		return false // a repeat within the window
	}
	if !open || !u.sib1IsCurrent() {
		a.rotation = nil
		return false
	}

	missedAWindow := !u.untimed && window != a.lastWindow+u.scs.SlotsIn(message.Periodicity)
	if missedAWindow || len(a.rotation) > maxRotation {
		a.rotation = nil
	}
	a.lastWindow = window

	earlier := slices.Index(a.rotation, heard)
	cameRound := earlier >= 0
	if cameRound {
		a.rotation = a.rotation[earlier+1:]
	}
	a.rotation = append(a.rotation, heard)
	return cameRound
}
