package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// A rotation shares the SI windows of one SIB among its warnings, round robin and
// one segment at a time, so that a short warning does not wait behind a long one.
type rotation struct {
	queue        []broadcast  // the front one gets the next window
	queueStorage [1]broadcast // backs queue in the usual case of one warning
	pagingEnd    rrc.Slot     // of the broadcast that began last
}

// A broadcast is the progress of one warning in a rotation. It lasts until every UE
// has been paged, and then until the last of them has had every segment.
type broadcast struct {
	*pws.Notification
	joined      rrc.Slot // when the warning entered the rotation
	nextSegment int
	allListen   rrc.Slot // every UE has been paged and has acted on SIB1 by then
	windowsLeft int      // SI windows still to send from allListen on
}

// A paging is the times of the paging for a broadcast.
type paging struct {
	end       rrc.Slot // every UE has had a paging occasion by then
	allListen rrc.Slot // the last of them has acted on the SIB1 after its occasion
}

// dropNotDue takes out the warnings that have ended or are between two broadcasts,
// and reports whether there were any. The others keep their order.
func (r *rotation) dropNotDue(now rrc.Slot) bool {
	before := len(r.queue)
	r.queue = slices.DeleteFunc(r.queue, func(b broadcast) bool { return !b.Due(now) })
	return len(r.queue) != before
}

// beginDue begins a broadcast of each warning of the SIB that is due for one. It
// reports whether that added a warning to the rotation.
func (r *rotation) beginDue(now rrc.Slot, paged paging, sib rrc.SIBType, cell *pws.Cell) bool {
	before := len(r.queue)
	for notification := range cell.Notifications() {
		if notification.SIB != sib || !notification.Due(now) {
			continue
		}
		queued := r.find(notification)
		switch {
		case queued == nil:
			r.queue = append(r.queue, broadcast{Notification: notification, joined: now})
			r.begin(&r.queue[len(r.queue)-1], paged)
			cell.Began(now, notification)
		case queued.windowsLeft == 0 && !notification.Standing():
			// Its next broadcast follows the last one back to back.
			r.begin(queued, paged)
			cell.Began(now, notification)
		}
	}
	return len(r.queue) != before
}

func (r *rotation) find(notification *pws.Notification) *broadcast {
	for i := range r.queue {
		if r.queue[i].Notification == notification {
			return &r.queue[i]
		}
	}
	return nil
}

// begin starts a broadcast. The last UE to be paged gets every segment and one
// more, from which it can tell that it has seen a full rotation.
func (r *rotation) begin(b *broadcast, paged paging) {
	r.pagingEnd = paged.end
	b.allListen = paged.allListen
	b.windowsLeft = len(b.Messages) + 1
}

// isPaging reports whether UEs are paged for a warning of this SIB. For one that
// stands they always are, so that a UE which has lost a paging gets the next.
func (r *rotation) isPaging(now rrc.Slot) bool {
	return len(r.queue) > 0 && (now < r.pagingEnd || r.queue[0].Standing())
}

// take returns the SI message for a window, or nil if all the warnings have ended.
func (r *rotation) take(now rrc.Slot, cell *pws.Cell) []byte {
	for range r.queue {
		next := r.moveFrontToBack()
		if next.Running() {
			return next.send(now, cell)
		}
	}
	return nil
}

// moveFrontToBack returns the broadcast that it has moved.
func (r *rotation) moveFrontToBack() *broadcast {
	front := r.queue[0]
	copy(r.queue, r.queue[1:])
	back := &r.queue[len(r.queue)-1]
	*back = front
	return back
}

// send returns the next segment, and tells the cell if that completes the broadcast.
func (b *broadcast) send(now rrc.Slot, cell *pws.Cell) []byte {
	message := b.Messages[b.nextSegment]
	b.nextSegment = (b.nextSegment + 1) % len(b.Messages)

	if now >= b.allListen && b.windowsLeft > 0 {
		b.windowsLeft--
		if b.windowsLeft == 0 {
			cell.Broadcasted(now, b.Notification)
		}
	}
	return message
}

// sequences returns the sorted sequence numbers of the warnings, in the given storage.
func (r *rotation) sequences(storage []uint64) []uint64 {
	sequences := storage[:0]
	for i := range r.queue {
		sequences = append(sequences, r.queue[i].Sequence)
	}
	slices.Sort(sequences)
	return sequences
}

// hasWarningFromBefore reports whether one of the warnings joined earlier than now.
func (r *rotation) hasWarningFromBefore(now rrc.Slot) bool {
	return slices.ContainsFunc(r.queue, func(b broadcast) bool { return b.joined < now })
}
