package scenario

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/pws/cbs"
)

// A message is the alert of a send step.
type message struct {
	name     string
	request  alert.Request
	id       *uint16
	geofence bool

	line int
	plan alert.Plan
	// onAir is when the first of its warnings starts.
	onAir time.Duration
	// shapes is the ground that it is meant for. Without any it is meant for its cells.
	shapes []geo.Shape
	// ends has the earlier alerts that a CAP Update or Cancel refers to.
	ends []*message
}

func (s *Scenario) readMessage(m *message) config.Reader {
	m.geofence = true
	request := &m.request
	readID := func(to *uint16) config.Reader { return config.Number(to, 0, math.MaxUint16) }
	return config.Mapping(config.Keys{
		"name":       config.Text(&m.name),
		"type":       config.Text(&request.Type),
		"id":         config.Pointer(&m.id, readID),
		"text":       config.Text(&request.Text),
		"language":   config.Text(&request.Language),
		"cap":        s.document.File(&request.CAP),
		"pick":       config.Text(&request.Pick),
		"replay":     config.Boolean(&request.Replay),
		"everywhere": config.Boolean(&request.Everywhere),
		"tais":       config.List(&request.TAIs, config.Text),
		"cells":      config.List(&request.Cells, config.Text),
		"circles":    config.List(&request.Circles, config.Text),
		"polygons":   config.List(&request.Polygons, config.Text),
		"geojson":    s.document.File((*[]byte)(&request.GeoJSON)),
		"geofence":   config.Boolean(&m.geofence),
		"period":     config.Parsed(&request.PeriodSeconds, parseSeconds),
		"duration":   config.Parsed(&request.DurationSeconds, parseSeconds),
	}, "name")
}

// plan works out the warnings of a send step, as the CBC would at that time.
func (s *Scenario) plan(t *step, earlier []step) error {
	m := t.send
	m.line = t.line
	if other := findMessage(earlier, m.name); other != nil {
		return fmt.Errorf("line %d has the name %q too", other.line, m.name)
	}
	if m.id != nil {
		m.request.ID.Value = *m.id
		m.request.ID.Present = true
	}

	plan, err := s.network.Plan(m.request, s.start.Add(t.at))
	withheld, isWithheld := errors.AsType[*alert.WithheldError](err)
	if isWithheld && !withheld.OnlyBlocked {
		plan = withheld.Plan
		plan.Warnings = nil
	}
	m.plan = plan
	m.ends = referredTo(&plan, earlier)
	if err != nil && m.ends == nil {
		return err
	}
	s.document.Notes = append(s.document.Notes, notation.Labelled(fmt.Sprintf("line %d", t.line), plan.Notes)...)

	if err := m.findShapes(&s.network); err != nil {
		return err
	}
	m.onAir = math.MaxInt64
	for i := range m.plan.Warnings {
		warning := &m.plan.Warnings[i]
		warning.Serial = alert.SerialNumber(warning.ID, countWarnings(earlier)+i+1)
		m.onAir = min(m.onAir, warning.FirstBroadcast(s.start.Add(t.at)).Sub(s.start))
		if !m.geofence {
			warning.Coordinates = nil
		}
	}
	return nil
}

// findShapes takes a typed alert's shapes as they are written, and a CAP document's as they go on the air.
func (m *message) findShapes(network *alert.Network) error {
	if m.request.CAP == nil {
		area, _, err := m.request.Read(network.PLMN)
		m.shapes = area.Shapes
		return err
	}
	for _, warning := range m.plan.Warnings {
		if warning.Coordinates == nil {
			continue
		}
		area, err := geo.ParseWarningArea(warning.Coordinates)
		if err != nil {
			return err
		}
		m.shapes = append(m.shapes, area.Shapes...)
	}
	return nil
}

func referredTo(plan *alert.Plan, earlier []step) []*message {
	var messages []*message
	for _, t := range earlier {
		if t.send == nil || !slices.Contains(plan.References, t.send.plan.Name) {
			continue
		}
		other := &t.send.plan
		if other.Replay == plan.Replay && (other.Rehearsal || !plan.Rehearsal) {
			messages = append(messages, t.send)
		}
	}
	return messages
}

func countWarnings(steps []step) int {
	count := 0
	for _, t := range steps {
		if t.send != nil {
			count += len(t.send.plan.Warnings)
		}
	}
	return count
}

// findMessage returns nil if none of the steps sends an alert with the name.
func findMessage(steps []step, name string) *message {
	for _, t := range steps {
		if t.send != nil && t.send.name == name {
			return t.send
		}
	}
	return nil
}

func (m *message) has(key cbs.Key) bool {
	return slices.ContainsFunc(m.plan.Warnings, func(w alert.Warning) bool { return w.Key == key })
}
