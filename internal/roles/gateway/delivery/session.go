package delivery

import (
	"cmp"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A Version is a session as one command wants it. Each command makes its own, even with
// the same content, so that it is not satisfied by an answer to an earlier one.
type Version struct {
	namf.Broadcast
	isEverywhere bool
	// tais has the tracking areas whose gNBs are asked. It is false for one of which only some cells are wanted.
	tais map[rrc.TAI]bool
}

// NewVersion returns a version that no gNB has been asked for.
func NewVersion(b namf.Broadcast) *Version {
	v := &Version{Broadcast: b, tais: make(map[rrc.TAI]bool)}
	for _, location := range b.Area {
		tais := b.TAIsOf(location)
		v.isEverywhere = v.isEverywhere || len(tais) == 0
		for _, tai := range tais {
			v.tais[tai] = v.tais[tai] || slices.Contains(location.TAIs, tai)
		}
	}
	return v
}

// MayCover reports whether the node may have a cell of the service area. NG Setup names no cells.
func (v *Version) MayCover(n *Node) bool {
	return v.isEverywhere || n.isOnlyAnID() || slices.ContainsFunc(n.TAIs, func(tai rrc.TAI) bool {
		_, isNamed := v.tais[tai]
		return isNamed
	})
}

// covers reports whether the node is sure to have a cell of the service area.
func (v *Version) covers(n *Node) bool {
	return v.isEverywhere || slices.ContainsFunc(n.TAIs, func(tai rrc.TAI) bool { return v.tais[tai] })
}

// A Session is what is wanted of one MBS broadcast session, and what is known of it at each gNB.
type Session struct {
	ID free5gc.SessionID
	// Wanted is nil for a session that is stopped.
	Wanted *Version
	// Stopped is the version that was wanted until the last Stop, if there was one.
	Stopped *Version
	// SweepUntil is when a gNB that joins is no longer sent a Release just in case.
	SweepUntil time.Time

	// A version is on trial until a gNB may have taken it. The one before it
	// stays elsewhere meanwhile, so that a version which all refuse changes nothing.
	isOnTrial bool
	previous  *Version

	known    *Known
	records  map[*Node]*record // none for a node that is absent
	releases int               // that are confirmed since the last Stop

	// The next Plan is due at once if hasChanged, and otherwise at planAt, unless that is zero.
	hasChanged bool
	planAt     time.Time
}

// wantedAt returns the version that a node should have, or nil.
func (s *Session) wantedAt(n *Node) *Version {
	for _, v := range []*Version{s.Wanted, s.previous} {
		if v != nil && v.MayCover(n) {
			return v
		}
	}
	return nil
}

// Try makes a version the wanted one, on trial. EndTrial has to follow.
func (s *Session) Try(v *Version) {
	s.previous = s.Wanted
	s.Wanted = v
	s.isOnTrial = true
	s.hurry()
}

// EndTrial reports whether the version stays, which it does unless no gNB can have taken it.
func (s *Session) EndTrial() (stays bool) {
	stays = !s.isOnTrial
	for _, r := range s.records {
		stays = stays || (r.asked == s.Wanted && r.state != refused && r.state != outdated)
	}
	if !stays {
		s.Wanted = s.previous
		for _, r := range s.records {
			if r.state == outdated && r.has != nil && r.has == s.Wanted {
				r.on(reversal)
			}
		}
	}
	s.commit()
	return stays
}

func (s *Session) commit() {
	s.isOnTrial = false
	s.previous = nil
	s.hasChanged = true
}

// Stop has every gNB sent a Release.
func (s *Session) Stop() {
	s.Stopped = cmp.Or(s.Wanted, s.Stopped)
	s.Wanted = nil
	s.releases = 0
	for _, n := range s.known.Nodes {
		if n.IsConnected() {
			s.suspect(n)
		}
	}
	s.hurry()
}

// Sweep has the gNBs that join from now on sent a Release, whether or not they are known to have the session.
func (s *Session) Sweep(now time.Time) {
	s.SweepUntil = now.Add(sweepTime)
	s.hasChanged = true
}

// hurry ends every delay, as somebody waits for the answers.
func (s *Session) hurry() {
	for _, r := range s.records {
		r.repeatAt = atOnce
		r.silences = 0
	}
	s.hasChanged = true
}

// Holders returns the gNBs that have to be stored with the session: those that may have it, or are about to.
func (s *Session) Holders(now time.Time) []free5gc.NodeID {
	var ids []free5gc.NodeID
	for _, n := range slices.Backward(s.known.Nodes) { // so that a node comes after its successor
		isHolder := s.mayHold(n) || (n.IsConnected() && s.choose(s.at(n), s.wantedAt(n), now) == setup)
		isListed := n.isSuperseded && slices.Contains(ids, n.ID)
		if isHolder && !isListed && !n.IsStandIn {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

// RestoreHolders takes the Holders of an earlier run, once its nodes are restored. An id stands for all that have it.
func (s *Session) RestoreHolders(ids []free5gc.NodeID, now time.Time) {
	missing := make(map[free5gc.NodeID]int)
	for _, id := range ids {
		missing[id]++
	}
	for _, n := range s.known.Nodes {
		missing[n.ID]--
	}
	for _, id := range ids {
		if missing[id] > 0 {
			missing[id]--
			s.known.RestoreNode(Description{ID: id}, now)
		}
	}
	for _, n := range s.known.Nodes {
		if slices.Contains(ids, n.ID) {
			s.assume(n)
		}
	}
}
