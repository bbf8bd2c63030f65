package pws

import (
	"bytes"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A relay is a notification that a beam sends for one or more mapped cells.
type relay struct {
	*Notification
	sources []source
	// leaving is set while it only completes a broadcast. Its sources are then those that it had last.
	leaving bool
	// underWay is set from the beginning of a broadcast until it is complete.
	underWay bool
	began    rrc.Slot // the current or last broadcast
	duration rrc.Slot // of its last broadcast
}

// A source is a notification of a mapped cell, and since when a beam has carried it.
type source struct {
	*Notification
	cell  *MappedCell
	since rrc.Slot
}

// sameAs reports whether the two are the same on the air.
func (n *Notification) sameAs(other *Notification) bool {
	return n.Key == other.Key && n.SIB == other.SIB && slices.EqualFunc(n.Messages, other.Messages, bytes.Equal)
}

// excludes reports whether a cell can carry only one of the two. Even in SIB8, a
// UE would mix the segments of two that have one key.
func (n *Notification) excludes(other *Notification) bool {
	if n.Key == other.Key {
		return n.Standing() == other.Standing()
	}
	return n.SIB == other.SIB && n.SIB != rrc.TypeSIB8
}

// follow gives the relay its sources. Ground that is new to it does not wait for the next repeat.
func (r *relay) follow(now rrc.Slot, sources []source) {
	for i, s := range sources {
		s.kept.beams++
		known := slices.IndexFunc(r.sources, func(old source) bool { return old.Notification == s.Notification })
		if known >= 0 && !r.leaving {
			sources[i].since = r.sources[known].since
			continue
		}
		r.due = min(r.due, now)
		if !s.kept.begun {
			s.kept.begun = true
			s.expiry = now + s.cell.cell.primaryDuration()
		}
	}
	r.release(now)
	r.sources = sources
	r.leaving = false
}

// release tells the sources that the relay has stopped carrying them.
func (r *relay) release(now rrc.Slot) {
	if r.leaving {
		return
	}
	r.leaving = true
	for _, s := range r.sources {
		s.kept.beams--
		if s.kept.beams == 0 && s.Running() {
			s.cell.emitWaiting(now, s.Notification)
		}
	}
}

// ending returns the event with which the relay ends once it has no sources.
func (r *relay) ending(now rrc.Slot) Event {
	if slices.ContainsFunc(r.sources, source.Running) {
		return Event{Kind: Left, Slot: now}
	}
	end := r.sources[0].kept.end
	return Event{Kind: end.Kind, Slot: now, By: end.By}
}

// passOnEnds updates the beams above each source that has ended.
func (r *relay) passOnEnds(now rrc.Slot) {
	for _, s := range r.sources {
		if s.Running() {
			continue
		}
		for _, beam := range s.cell.beams {
			beam.update(now)
		}
	}
}
