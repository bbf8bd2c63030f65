package cbc

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// Planned is a request to send an alert, as far as it can be worked out without the stored alerts.
type Planned struct {
	Plan alert.Plan
	// withheld says why the request starts nothing. It can still end other alerts, as a CAP Cancel does.
	withheld error
	// onlyBlocked says that the sender keeps it from cell broadcast though the danger goes on. It then ends
	// nothing.
	onlyBlocked bool
}

// PlanRequest works out a request's warnings, and checks that they can be encoded in NGAP.
func PlanRequest(network *alert.Network, request alert.Request, now time.Time) (Planned, error) {
	plan, err := network.Plan(request, now)
	planned := Planned{Plan: plan}
	if withheld, ok := errors.AsType[*alert.WithheldError](err); ok {
		planned = Planned{Plan: withheld.Plan, withheld: withheld.Reason, onlyBlocked: withheld.OnlyBlocked}
	} else if err != nil {
		return Planned{}, err
	}

	for _, w := range planned.Plan.Warnings {
		if _, err := w.Starts(now); err != nil {
			return Planned{}, err
		}
	}
	return planned, nil
}

// A submission is a planned request on its way into the store.
type submission struct {
	Planned
	idempotencyKey string

	// apply fills in the rest.
	alertID   uint64 // of the new alert, or of the earlier one for a duplicate, or noAlert
	endedIDs  []uint64
	duplicate bool
	started   *Alert // its id is known once it is stored
	note      string
}

func (s *submission) isCAP() bool { return s.Plan.Name != "" }

// onlyEnds reports whether the submission ends other alerts without starting one.
func (s *submission) onlyEnds() bool { return s.withheld != nil }

// affectedIDs returns the alerts that the submission has ended, followed by its own if it has one.
func (s *submission) affectedIDs() []uint64 {
	ids := slices.Clone(s.endedIDs)
	if s.alertID != noAlert {
		ids = append(ids, s.alertID)
	}
	return ids
}

// apply ends the alerts that the submission replaces or cancels, and starts its own.
func (s *submission) apply(ch *change) error {
	a := newAlert(s.Plan, ch.now)
	if !s.isCAP() {
		a.Fingerprint = fingerprintOf(s.Plan.Warnings[0])
	}
	if earlier := s.findEarlier(ch, a.Fingerprint); earlier != noAlert {
		s.alertID = earlier
		s.duplicate = true
		s.note = s.noteOnDuplicate(ch.cbc.open[earlier])
		s.endedIDs = ch.stoppingBefore(earlier)
		return nil
	}
	if s.isSuperseded(ch) {
		return refusal(errors.New("an Update or a Cancel of it has come before it"))
	}
	if s.onlyBlocked && !s.isOvertaken(ch) {
		return s.leaveOnAir(ch)
	}

	if err := s.endOthers(ch, a); err != nil {
		return err
	}
	if s.onlyEnds() {
		return nil
	}
	return s.start(ch, a)
}

// findEarlier returns the alert of which the submission is a duplicate, or noAlert.
func (s *submission) findEarlier(ch *change, fingerprint string) uint64 {
	for _, name := range s.duplicateNames() {
		if ids := ch.idsNamed(name); len(ids) > 0 {
			return ids[0]
		}
	}
	if s.isCAP() || s.idempotencyKey != "" || s.Plan.Replace {
		return noAlert
	}
	for _, a := range ch.cbc.live() {
		if a.Fingerprint == fingerprint {
			return a.ID
		}
	}
	return noAlert
}

// noteOnDuplicate tells the sender which of a duplicate's options have no effect. earlier is nil if that alert is
// closed.
func (s *submission) noteOnDuplicate(earlier *Alert) string {
	if s.Plan.Replace {
		return "A repeated request replaces nothing."
	}
	if earlier == nil || s.isCAP() || s.idempotencyKey != "" {
		return ""
	}
	return fmt.Sprintf("It still ends at %s. For another end, cancel it and send it again, or use --replace.",
		earlier.expires().Format(time.RFC3339))
}

// endOthers ends the alerts that a CAP message refers to, and all others if the plan replaces them.
// If the new alert is scheduled, those that are live stay so until it starts.
func (s *submission) endOthers(ch *change, a *Alert) error {
	ids := s.referencedIDs(ch)
	s.markSuperseded(ch)
	isScheduled := !s.onlyEnds() && a.State == Scheduled
	if isScheduled {
		s.carry(ch, ids)
	}

	state := Replaced
	switch {
	case s.withheld != nil && len(ids) == 0:
		return s.refuseAsIdle()
	case s.withheld != nil:
		state = Cancelled
	case s.Plan.Replace:
		ids = append(ids, s.replaceable(ch.cbc.unstopped(ch.now))...)
	}

	ids = append(ids, ch.stoppingBefore(ids...)...)
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		old := ch.cbc.open[id]
		if old != nil && old.State != Scheduled {
			a.Replaces = append(a.Replaces, id)
		}
		if isScheduled && old != nil && old.State == Live {
			continue
		}
		s.endedIDs = append(s.endedIDs, id)
		if err := ch.end(id, state); err != nil {
			return err
		}
	}
	return nil
}

// refuseAsIdle returns the error for a message that would neither start nor end anything.
func (s *submission) refuseAsIdle() error {
	if s.Plan.Replay && errors.Is(s.withheld, alert.ErrUnknownReference) {
		return refusal(fmt.Errorf("%w; a replayed Cancel ends only replayed alerts", s.withheld))
	}
	return refusal(s.withheld)
}

// replaceable returns those of the alerts that the submission may end. A rehearsal ends no real alert.
func (s *submission) replaceable(alerts []*Alert) []uint64 {
	var ids []uint64
	kept := 0
	for _, a := range alerts {
		if a.Rehearsal || !s.Plan.Rehearsal {
			ids = append(ids, a.ID)
		} else if !a.hasEnded() {
			kept++
		}
	}
	if kept > 0 {
		s.note = fmt.Sprintf("A test or an exercise replaces only its like, and leaves %s live.",
			plural.Of(kept, "real alert"))
	}
	return ids
}

// start adds the new alert to the change.
func (s *submission) start(ch *change, a *Alert) error {
	if left := len(ch.cbc.standing()) - len(ch.ended); left >= MaxLive {
		return httpapi.Problemf(http.StatusServiceUnavailable, "",
			"%d alerts are live, which is the limit; cancel some", MaxLive)
	}
	s.started = a
	ch.started = a
	ch.startedNames = s.duplicateNames()
	if s.isCAP() {
		ch.startedNames = append(ch.startedNames, s.ownName())
	}
	return nil
}

// fingerprintOf returns a hash of the content of a text alert. It leaves out what
// depends on when the request is made.
func fingerprintOf(w alert.Warning) string {
	const octets = 16
	w.Serial = 0
	w.Expires = time.Time{}
	w.Placement = ""
	w.Moved = time.Time{}
	content := httpapi.JSON(w).Content
	return hex.EncodeToString(hashed(string(content))[:octets])
}
