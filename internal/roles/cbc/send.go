package cbc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A Result says what a request to send an alert has done.
type Result struct {
	// Alert is nil if the request starts none, as a CAP Cancel or a blocked Update.
	Alert *Alert `json:"alert,omitzero"`
	// Duplicate says that Alert was there before, and nothing new is sent.
	Duplicate bool `json:"duplicate,omitzero"`
	// Ended has the alerts that the request has replaced or cancelled.
	Ended []*Alert `json:"ended,omitzero"`
	// Note says why there is no Alert, or what else was not done as one might expect.
	Note string `json:"note,omitzero"`
}

// Complete reports whether the nodes have confirmed all that was asked.
func (r Result) Complete() bool {
	return !r.HasProblems() && !r.Alert.IsUnconfirmed() && !r.Alert.WaitsForBeam()
}

// HasProblems reports whether something that was asked has failed, or has not been answered.
func (r Result) HasProblems() bool {
	return r.Alert.hasProblems() || slices.ContainsFunc(r.Ended, (*Alert).hasProblems)
}

// refusal returns the error for an alert that was understood, and cannot be sent.
func refusal(reason error) error {
	return httpapi.Problemf(http.StatusUnprocessableEntity, "", "%v", reason)
}

// Send stores an alert, starts it, and waits for the nodes' answers. One that is scheduled is only stored.
//
// A duplicate starts nothing, and returns the earlier alert. That is a request with
// the idempotency key or the CAP identity of an earlier one, or a request without
// either that has the content of a live alert and does not replace it.
func (c *CBC) Send(ctx context.Context, request alert.Request, idempotencyKey string) (Result, error) {
	c.catchUp(ctx)
	planned, err := PlanRequest(&c.config.Network, request, c.now())
	if err != nil {
		c.alertCount.WithLabelValues("refused").Inc()
		return Result{}, refusal(err)
	}
	s := &submission{Planned: planned, idempotencyKey: idempotencyKey}
	if err := c.submit(s); err != nil {
		return Result{}, err
	}
	c.deliver(ctx, s.affectedIDs())
	return c.resultOf(s)
}

// submit stores what a submission starts and ends. The requests to the nodes follow from the next plan.
func (c *CBC) submit(s *submission) error {
	if err := c.commit(s.apply); err != nil {
		c.alertCount.WithLabelValues("refused").Inc()
		return err
	}
	if s.started != nil {
		s.alertID = s.started.ID
	}
	if s.duplicate {
		c.alertCount.WithLabelValues("duplicate").Inc()
		c.reconfirm(s.alertID)
	} else {
		c.alertCount.WithLabelValues("accepted").Inc()
	}
	return nil
}

// resultOf reports the present state of the alerts that a submission has started and ended.
func (c *CBC) resultOf(s *submission) (Result, error) {
	affected, err := c.getAll(s.affectedIDs())
	if err != nil {
		return Result{}, err
	}

	endedCount := len(s.endedIDs)
	result := Result{Duplicate: s.duplicate, Note: s.note, Ended: slices.Clip(affected[:endedCount])}
	if s.alertID != noAlert {
		result.Alert = affected[endedCount]
	} else if !errors.Is(s.withheld, alert.ErrUnknownReference) { // a CAP Cancel needs no explanation
		result.Note = fmt.Sprintf("nothing new goes out: %v", s.withheld)
		if s.note != "" {
			result.Note += ". " + s.note
		}
	}
	return result, nil
}

// DryRun returns the alert that a CBC would send, with its NGAP PDUs. Its serial numbers count from 1.
func DryRun(network *alert.Network, request alert.Request, now time.Time) (Result, error) {
	plan, err := network.Plan(request, now)
	if err != nil {
		return Result{}, refusal(err)
	}

	a := newAlert(plan, now)
	for i, w := range a.Warnings {
		w.Serial = alert.SerialNumber(w.ID, i+1)
		transfers, err := w.Starts(w.FirstBroadcast(now))
		if err != nil {
			return Result{}, refusal(err)
		}
		w.NGAP = distinctPDUs(transfers)
	}
	if err := a.addFirstTriggers(); err != nil {
		return Result{}, refusal(err)
	}
	return Result{Alert: a}, nil
}

// distinctPDUs lists a PDU once, though it may be transferred to both gNBs and ng-eNBs.
func distinctPDUs(transfers []namf.Transfer) []rrc.Octets {
	var pdus []rrc.Octets
	for _, transfer := range transfers {
		listed := slices.ContainsFunc(pdus, func(pdu rrc.Octets) bool { return bytes.Equal(pdu, transfer.PDU) })
		if !listed {
			pdus = append(pdus, transfer.PDU)
		}
	}
	return pdus
}
