package scenario

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/pws/cbs"
)

// noAlert is the id of a message that starts nothing, such as a CAP Cancel. The CBC's ids count from 1.
const noAlert = 0

// A message is the alert of a send step.
type message struct {
	name     string
	request  alert.Request
	geofence bool

	line    int
	planned cbc.Planned
	// shapes is the ground that it is meant for. Without any it is meant for its cells.
	shapes []geo.Shape

	// The rest is the CBC's answer.
	alertID uint64
	// warnings has those that it starts, with their serial numbers.
	warnings []alert.Warning
	// onAir is when the first of them starts.
	onAir time.Duration
	// repeats is the earlier message of which it is a duplicate, or nil.
	repeats *message
}

// plan works out the warnings of a send step.
func (s *Scenario) plan(t *step, earlier []step) error {
	m := t.send
	m.line = t.line
	if other := findMessage(earlier, m.name); other != nil {
		return fmt.Errorf("line %d has the name %q too", other.line, m.name)
	}
	var err error
	m.planned, err = cbc.PlanRequest(&s.network, m.request, s.start.Add(t.at))
	if err != nil {
		return err
	}
	s.noteAt(t.line, m.planned.Plan.Notes...)

	if err := m.findShapes(&s.network); err != nil || m.geofence {
		return err
	}
	return m.removeFence()
}

func (s *Scenario) noteAt(line int, notes ...string) {
	s.document.Notes = append(s.document.Notes, notation.Labelled(fmt.Sprintf("line %d", line), notes)...)
}

// removeFence keeps the shapes off the air. They have still picked the cells.
func (m *message) removeFence() error {
	for i := range m.planned.Plan.Warnings {
		warning := &m.planned.Plan.Warnings[i]
		if warning.Recheck() > 0 || warning.MaxWaitSeconds.Present {
			return errors.New("recheck and maxWait are of no use with geofence: false")
		}
		warning.Coordinates = nil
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
	for _, warning := range m.planned.Plan.Warnings {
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
	return slices.ContainsFunc(m.warnings, func(w alert.Warning) bool { return w.Key == key })
}
