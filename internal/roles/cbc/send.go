package cbc

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// A Result is what a request has come to.
type Result struct {
	// Alert is nil if the request only ends others.
	Alert *Alert `json:"alert,omitzero"`
	// Duplicate says that Alert was there before, and nothing new is sent.
	Duplicate bool     `json:"duplicate,omitzero"`
	Ended     []*Alert `json:"ended,omitzero"`
	// Note says why there is no Alert, where that is not plain.
	Note string `json:"note,omitzero"`
}

// Complete reports whether the air is as was asked.
func (r Result) Complete() bool {
	return !slices.ContainsFunc(append(r.Ended, r.Alert), func(a *Alert) bool { return a != nil && a.Problems != nil })
}

func refusal(err error) error { return httpapi.Problemf(http.StatusUnprocessableEntity, "", "%v", err) }

// DryRun returns the alert that a CBC with an empty store would send, with its NGAP.
func DryRun(network *alert.Network, request alert.Request, now time.Time) (Result, error) {
	plan, err := network.Plan(request, now)
	if err != nil {
		return Result{}, refusal(err)
	}
	a := newAlert(plan, now)
	for i, w := range a.Warnings {
		w.Serial = alert.SerialNumber(w.ID, i+1)
		transfers, err := w.Starts(now, i > 0 || !plan.Replace)
		if err != nil {
			return Result{}, refusal(err)
		}
		for _, transfer := range transfers {
			if !slices.ContainsFunc(w.NGAP, func(pdu rrc.Octets) bool { return bytes.Equal(pdu, transfer.PDU) }) {
				w.NGAP = append(w.NGAP, transfer.PDU)
			}
		}
	}
	return Result{Alert: a}, nil
}

// A submission is a request on its way into the store.
type submission struct {
	plan alert.Plan
	// withheld is why the plan starts nothing, if it does not.
	withheld       error
	idempotencyKey string

	id        uint64
	ended     []uint64
	duplicate bool
}

// Send stores an alert, starts it, and waits for the nodes. A request that has the
// idempotency key or the CAP identity of an earlier one, or asks for the same as
// one that is live, returns that.
func (c *CBC) Send(ctx context.Context, request alert.Request, idempotencyKey string) (Result, error) {
	s := &submission{idempotencyKey: idempotencyKey}
	var err error
	s.plan, err = c.config.Network.Plan(request, c.config.Now())
	if withheld, ok := errors.AsType[*alert.Withheld](err); ok {
		s.plan, s.withheld, err = withheld.Plan, withheld.Reason, nil
	}
	for i := 0; err == nil && i < len(s.plan.Warnings); i++ {
		_, err = s.plan.Warnings[i].Starts(c.config.Now(), true)
	}
	if err != nil {
		err = refusal(err)
	} else {
		err = c.commit(s.store)
	}
	if err != nil {
		c.outcomes.WithLabelValues("refused").Inc()
		return Result{}, err
	}
	c.outcomes.WithLabelValues(map[bool]string{false: "accepted", true: "duplicate"}[s.duplicate]).Inc()
	ids := slices.DeleteFunc(append(slices.Clone(s.ended), s.id), func(id uint64) bool { return id == 0 })
	c.deliver(ctx, ids, s.plan.Replace && !s.duplicate)
	shown, err := c.show(func(tx) []uint64 { return ids })
	if err != nil {
		return Result{}, err
	}
	result := Result{Duplicate: s.duplicate, Ended: shown[:len(s.ended):len(s.ended)]}
	if s.id != 0 {
		result.Alert = shown[len(s.ended)]
	} else if !errors.Is(s.withheld, alert.ErrUnknownReference) {
		result.Note = fmt.Sprintf("nothing new goes out: %v", s.withheld)
	}
	return result, nil
}

// The names by which an alert is found again.
func (s *submission) capName(kind, name string) string {
	return fmt.Sprintf("%s %t %s", kind, s.plan.Rehearsal, name)
}

func (s *submission) identities() (identities []string) {
	if s.plan.Name != "" {
		identities = append(identities, s.capName("sent", s.plan.Name+","+s.plan.Sent))
	}
	if s.idempotencyKey != "" {
		identities = append(identities, "key "+s.idempotencyKey)
	}
	return identities
}

func (s *submission) store(ch *change) error {
	a := newAlert(s.plan, ch.now)
	if s.plan.Name == "" {
		a.Fingerprint = fingerprint(s.plan)
	}
	if s.id = s.earlier(ch, a.Fingerprint); s.id != 0 {
		s.duplicate = true
		return nil
	}
	if s.withheld == nil && s.plan.Name != "" && ch.named(s.capName("superseded", s.plan.Name)) != nil && !slices.Contains(s.plan.References, s.plan.Name) {
		return refusal(errors.New("an Update or a Cancel of it has come before it"))
	}
	if err := s.endOthers(ch); err != nil || s.withheld != nil {
		return err
	}
	if len(ch.cbc.live())-len(ch.alerts) >= MaxLive {
		return httpapi.Problemf(http.StatusServiceUnavailable, "", "%d alerts are live, which is the limit; cancel some", MaxLive)
	}
	if err := ch.add(a); err != nil {
		return err
	}
	s.id, ch.alerts = a.ID, append(ch.alerts, a)
	identities := s.identities()
	if s.plan.Name != "" {
		identities = append(identities, s.capName("cap", s.plan.Name))
	}
	for _, name := range identities {
		if err := ch.name(name, a.ID); err != nil {
			return err
		}
	}
	return nil
}

func (s *submission) earlier(ch *change, fingerprint string) uint64 {
	for _, identity := range s.identities() {
		if ids := ch.named(identity); ids != nil {
			return ids[0]
		}
	}
	for _, a := range ch.cbc.open {
		if fingerprint != "" && a.State == Live && a.Fingerprint == fingerprint && s.idempotencyKey == "" {
			return a.ID
		}
	}
	return 0
}

func (s *submission) endOthers(ch *change) error {
	for _, name := range s.plan.References {
		s.ended = append(s.ended, ch.named(s.capName("cap", name))...)
		if err := ch.name(s.capName("superseded", name), 0); err != nil {
			return err
		}
	}
	state := Replaced
	switch {
	case s.withheld != nil && s.ended == nil:
		return refusal(s.withheld)
	case s.withheld != nil:
		state = Cancelled
	case s.plan.Replace:
		for _, a := range ch.cbc.live() {
			s.ended = append(s.ended, a.ID)
		}
	}
	s.ended = slices.Compact(slices.Sorted(slices.Values(s.ended)))
	for _, id := range s.ended {
		if err := ch.end(id, state); err != nil {
			return err
		}
	}
	return nil
}

// fingerprint leaves out the expiry, which moves with the time of asking.
func fingerprint(plan alert.Plan) string {
	w := plan.Warnings[0]
	w.Expires = time.Time{}
	return hex.EncodeToString(hashed(string(httpapi.JSON(w).Content))[:16])
}
