package cbc

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// This file follows the <references> from a CAP Update or Cancel to the alerts that it is about.

// referencedIDs returns the alerts that a CAP message refers to, the oldest first. A replay
// refers only to other replays, so that history never ends a real alert.
func (s *submission) referencedIDs(ch *change) []uint64 {
	var ids []uint64
	for _, reference := range s.Plan.References {
		ids = append(ids, ch.currentReplays(s.replayName(reference))...)
		if !s.Plan.Replay {
			ids = append(ids, ch.idsNamed(s.referenceName(reference))...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// currentReplays returns the replays with a name that have not ended, or else the latest.
func (ch *change) currentReplays(name string) []uint64 {
	ids := ch.idsNamed(name)
	if standing := ch.standingAmong(ids); len(standing) > 0 || len(ids) == 0 {
		return standing
	}
	return ids[len(ids)-1:]
}

// standingAmong returns those of the alerts that are scheduled or live.
func (ch *change) standingAmong(ids []uint64) []uint64 {
	return slices.DeleteFunc(slices.Clone(ids), func(id uint64) bool {
		a := ch.cbc.open[id]
		return a == nil || a.hasEnded()
	})
}

// markSuperseded remembers the messages that a CAP Update or Cancel refers to, so that one which arrives late is
// refused.
func (s *submission) markSuperseded(ch *change) {
	if s.Plan.Replay {
		return
	}
	for _, reference := range s.Plan.References {
		ch.superseded = append(ch.superseded, s.supersededName(reference))
	}
}

// isMarkedSuperseded reports whether an Update or a Cancel has referred to this CAP message.
// An Update that reuses the identifier it refers to is not meant by that, and neither is a replay.
func (s *submission) isMarkedSuperseded(ch *change) bool {
	if !s.isCAP() || s.Plan.Replay || slices.Contains(s.Plan.References, s.Plan.Name) {
		return false
	}
	name := s.supersededName(s.Plan.Name)
	return len(ch.idsNamed(name)) > 0 || slices.Contains(ch.cbc.unstoredNames, name)
}

// isSuperseded reports whether a message with warnings arrives after the Update or Cancel that refers to it.
func (s *submission) isSuperseded(ch *change) bool { return !s.onlyEnds() && s.isMarkedSuperseded(ch) }

// isOvertaken reports whether an Update that is blocked from broadcast has arrived after its own Cancel or Update.
// That later message found no alerts under this one's name, so this one has to end them.
func (s *submission) isOvertaken(ch *change) bool {
	return s.isMarkedSuperseded(ch) && len(ch.idsNamed(s.ownName())) == 0
}

// carry files alerts under this message's name, so that a later message which refers only to this one ends them
// too.
func (s *submission) carry(ch *change, ids []uint64) {
	ch.carried = map[string][]uint64{s.ownName(): ids}
}

// leaveOnAir is for an Update that its sender keeps from cell broadcast, though the danger goes on. It starts
// nothing, and the alerts that it refers to stay.
func (s *submission) leaveOnAir(ch *change) error {
	ids := s.referencedIDs(ch)
	if len(ids) == 0 {
		return s.refuseAsIdle()
	}
	s.carry(ch, ids)

	var sentences []string
	for _, id := range ch.standingAmong(ids) {
		a := ch.cbc.open[id]
		sentences = append(sentences,
			fmt.Sprintf("Alert %d stays %s, and ends at %s.", id, a.State, a.expires().Format(time.RFC3339)))
	}
	s.note = strings.Join(sentences, " ")
	return nil
}

// The names below are keys of the names bucket, so their spelling is part of the
// store's format. Those for CAP say whether the message is a test or an exercise,
// which keeps such a message from referring to a real alert.

// duplicateNames returns the names that a repeat of this request would have too.
func (s *submission) duplicateNames() []string {
	var names []string
	if s.isCAP() && !s.Plan.Replay {
		names = append(names, fmt.Sprintf("sent %t %s,%s", s.Plan.Rehearsal, s.Plan.Name, s.Plan.Sent))
	}
	if s.idempotencyKey != "" {
		names = append(names, "key "+s.idempotencyKey)
	}
	return names
}

// referenceName returns the name of the alerts made from a CAP "sender,identifier".
func (s *submission) referenceName(capName string) string {
	return fmt.Sprintf("cap %t %s", s.Plan.Rehearsal, capName)
}

// replayName returns the name of the replays of a CAP "sender,identifier".
func (s *submission) replayName(capName string) string { return "replay " + s.referenceName(capName) }

// ownName returns the name under which later CAP messages refer to this one.
func (s *submission) ownName() string {
	if s.Plan.Replay {
		return s.replayName(s.Plan.Name)
	}
	return s.referenceName(s.Plan.Name)
}

// supersededName returns the name that marks a CAP "sender,identifier" as updated or cancelled.
func (s *submission) supersededName(capName string) string {
	return fmt.Sprintf("superseded %t %s", s.Plan.Rehearsal, capName)
}
