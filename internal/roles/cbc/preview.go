package cbc

import (
	"maps"
	"slices"

	"github.com/nrcast/nrcast/internal/alert"
)

// A Preview says what [CBC.Send] would do. Unlike [DryRun], it takes the stored alerts into account.
type Preview struct {
	// Refusal is why nothing would be done, or empty.
	Refusal string `json:"refusal,omitzero"`
	// Alert would be started. Beside a Refusal, it is what the request says, if that can be read.
	Alert *Alert `json:"alert,omitzero"`
	// DuplicateOf is the alert that is the same already.
	DuplicateOf uint64 `json:"duplicateOf,omitzero"`
	// Ends has the alerts that would be replaced or cancelled.
	Ends []uint64 `json:"ends,omitzero"`
	Note string   `json:"note,omitzero"`
}

// Preview stores nothing and sends nothing.
func (c *CBC) Preview(request alert.Request) Preview {
	preview, err := c.preview(request)
	if err == nil {
		return preview
	}

	// Without the cells, an area that is out of their reach is no fault.
	anywhere := c.config.Network
	anywhere.Cells = nil
	elsewhere, _ := DryRun(&anywhere, request, c.now())
	return Preview{Refusal: err.Error(), Alert: elsewhere.Alert}
}

func (c *CBC) preview(request alert.Request) (Preview, error) {
	planned, err := PlanRequest(&c.config.Network, request, c.now())
	if err != nil {
		return Preview{}, err
	}
	s := &submission{Planned: planned}
	c.mu.Lock()
	defer c.mu.Unlock()
	ch, err := c.prepare(s.apply)
	if err != nil {
		return Preview{}, err
	}

	ends := slices.Sorted(maps.Keys(ch.ended))
	if s.started != nil && s.started.State == Scheduled {
		s.started.WillReplace = c.replacedAtStart(s.started)
		ends = append(ends, s.started.WillReplace...)
	}
	return Preview{Alert: s.started, DuplicateOf: s.alertID, Ends: ends, Note: s.note}, nil
}
