package cbc

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A Selection names the alerts to cancel.
type Selection struct {
	IDs []uint64 `json:"ids,omitzero"`
	// All stands for every alert that is scheduled, live or still to be stopped.
	All bool `json:"all,omitzero"`
}

// A Cancellation says what a request to cancel alerts has done.
type Cancellation struct {
	// Alerts is in the order of the ids, or for all alerts has the newest first.
	Alerts []*Alert `json:"alerts"`
	// Unknown has the ids that no alert has.
	Unknown []uint64 `json:"unknown,omitzero"`
}

// Complete reports whether every alert that was named is known to be off the air.
func (c Cancellation) Complete() bool {
	return c.Unknown == nil && !slices.ContainsFunc(c.Alerts, (*Alert).hasProblems)
}

// Cancel ends an alert, and waits for the nodes to confirm. For an alert that has
// ended and is not yet stopped everywhere, the cancel is sent again.
func (c *CBC) Cancel(ctx context.Context, id uint64) (*Alert, error) {
	cancellation, err := c.CancelMany(ctx, Selection{IDs: []uint64{id}})
	if err != nil {
		return nil, err
	}
	if cancellation.Unknown != nil {
		return nil, NoSuchAlert(id)
	}
	return cancellation.Alerts[0], nil
}

// CancelMany ends alerts in one transaction, and then waits once. An unknown id keeps no other alert on the air.
func (c *CBC) CancelMany(ctx context.Context, selection Selection) (Cancellation, error) {
	var ids, unknown []uint64
	err := c.commit(func(ch *change) error {
		if selection.All {
			selection.IDs = slices.Sorted(maps.Keys(c.open))
			slices.Reverse(selection.IDs)
		}
		for _, id := range selection.IDs {
			switch err := ch.end(id, Cancelled); {
			case err == nil:
				ids = append(ids, id)
			case httpapi.HasStatus(err, http.StatusNotFound):
				unknown = append(unknown, id)
			default:
				return err
			}
		}
		return nil
	})
	if err != nil {
		return Cancellation{}, err
	}

	c.catchUp(ctx)
	c.deliver(ctx, slices.Sorted(slices.Values(ids)))
	alerts, err := c.getAll(ids)
	return Cancellation{Alerts: append([]*Alert{}, alerts...), Unknown: unknown}, err
}

// NoSuchAlert returns the error for an unknown id, which is a 404.
func NoSuchAlert(id uint64) error {
	return httpapi.Problemf(http.StatusNotFound, "", "there is no alert %d", id)
}
