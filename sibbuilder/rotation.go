package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A turn is a notification's place in its SIB, for the length of a broadcast.
type turn struct {
	*pws.Notification
	joined  rrc.Slot
	segment int // the next to send
	sent    bool
	// The broadcast is over after owed more windows from allPaged on.
	allPaged rrc.Slot
	owed     int
}

// begin starts a broadcast. The last UE to be paged gets every segment and one
// more, from which it can tell that it has seen a full rotation.
func (t *turn) begin(allPaged rrc.Slot) { t.allPaged, t.owed = allPaged, len(t.Messages)+1 }

// A rotation shares the windows of one SIB among its warnings, a segment each
// in turn, so that a short warning does not wait behind a long one.
type rotation struct {
	turns     []turn  // the front one is next
	firstTurn [1]turn // room for the usual one
}

// update starts the broadcasts that are due and drops those that are over.
// Whatever stays keeps its place in the queue.
func (r *rotation) update(now, allPaged rrc.Slot, sib rrc.SIBType, cell *pws.Cell) (began, changed bool) {
	before := len(r.turns)
	r.turns = slices.DeleteFunc(r.turns, func(t turn) bool { return !t.Due(now) })
	changed = len(r.turns) != before

	for n := range cell.Notifications() {
		if n.SIB != sib || !n.Due(now) {
			continue
		}
		i := slices.IndexFunc(r.turns, func(t turn) bool { return t.Notification == n })
		if i < 0 {
			i, r.turns, changed = len(r.turns), append(r.turns, turn{Notification: n, joined: now}), true
		} else if r.turns[i].owed > 0 || n.Standing() {
			continue
		}
		r.turns[i].begin(allPaged)
		began = true
	}
	return began, changed
}

// take returns the SI message for a window, or nil if all its warnings have ended.
func (r *rotation) take(now rrc.Slot, cell *pws.Cell) []byte {
	for range r.turns {
		last := len(r.turns) - 1
		front := r.turns[0]
		copy(r.turns, r.turns[1:])
		r.turns[last] = front
		if t := &r.turns[last]; t.Running() {
			return t.send(now, cell)
		}
	}
	return nil
}

func (t *turn) send(now rrc.Slot, cell *pws.Cell) []byte {
	message := t.Messages[t.segment]
	t.segment, t.sent = (t.segment+1)%len(t.Messages), true
	if now >= t.allPaged && t.owed > 0 {
		if t.owed--; t.owed == 0 {
			cell.Broadcasted(now, t.Notification)
		}
	}
	return message
}

// appendMembers names the set of warnings in the rotation.
func (r *rotation) appendMembers(members []uint64) []uint64 {
	for _, t := range r.turns {
		members = append(members, t.Sequence)
	}
	slices.Sort(members)
	return members
}
