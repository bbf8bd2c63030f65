package scenario

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/ue"
)

// never is the time of what has not happened.
const never time.Duration = -1

// An audience is what one alert has meant to each phone. Its lists are by the phones' index.
type audience struct {
	// inside says of each phone whether it was in the area when the alert went on the air. It is nil until then.
	inside []bool
	// entered has when each phone was first in the area while the alert was live, or never.
	entered []time.Duration
	// shown has, for each phone, the parts of the alert that it has shown.
	shown [][]showing
}

type showing struct {
	at        time.Duration
	alert     *ue.Alert
	isOutside bool // of the area
}

func (s showing) isSamePart(other showing) bool {
	return s.alert.Key == other.alert.Key && s.alert.Primary == other.alert.Primary
}

func newAudience(phones int) audience {
	return audience{entered: slices.Repeat([]time.Duration{never}, phones), shown: make([][]showing, phones)}
}

// countInside notes who is in the area as an alert goes on the air.
func (r *run) countInside(d *delivery) {
	d.inside = make([]bool, len(r.phones))
	for i, p := range r.phones {
		if r.isMeantFor(d.message, p) {
			d.inside[i] = true
			d.entered[i] = d.onAir
		}
	}
}

// recordEntry is called when a phone has a new position or a new cell.
func (r *run) recordEntry(p *phone) {
	for _, d := range r.deliveries {
		if d.entered[p.index] == never && d.isLive && r.isMeantFor(d.message, p) {
			d.entered[p.index] = r.now()
		}
	}
}

func (r *run) recordShown(p *phone, event *ue.Event) {
	for _, d := range r.deliveries {
		if d.has(event.Alert.Key) {
			s := showing{at: r.air.Elapsed(event.Slot), alert: event.Alert, isOutside: !r.isMeantFor(d.message, p)}
			d.shown[p.index] = append(d.shown[p.index], s)
		}
	}
}

// areaOf returns an alert's shapes, or else the circles of the cells that it names. It is empty for one to everywhere.
func (r *run) areaOf(m *message) []geo.Shape {
	if m.shapes != nil || m.isForEverywhere() {
		return m.shapes
	}
	var circles []geo.Shape
	for _, c := range slices.Concat(r.cells, r.mapped) {
		if !c.isBeam && !c.isEverywhere && m.names(c) {
			circles = append(circles, c.disc.circle)
		}
	}
	return circles
}

func (m *message) names(c *cell) bool {
	return slices.ContainsFunc(m.warnings, func(w alert.Warning) bool { return c.isNamedBy(&w) })
}

func (m *message) isForEverywhere() bool {
	return slices.ContainsFunc(m.warnings, func(w alert.Warning) bool { return w.IsEverywhere() })
}
