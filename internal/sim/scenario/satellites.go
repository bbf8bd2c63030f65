package scenario

import (
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/rrc"
)

// launch puts the beams where they are at time 0.
func (r *run) launch() error {
	if len(r.gnb.Beams) == 0 {
		return nil
	}
	r.sky = orbit.NewSky(r.gnb.Beams, r.start, 0)
	if r.Capture == nil {
		r.sky.IsHeard = func(id rrc.CellIdentity) bool { return len(r.cellsByID[id].phones) > 0 }
	}
	return r.moveBeams()
}

// noteListener is called when a phone has entered a cell. The first has a beam send SIB19 again.
func (r *run) noteListener(c *cell) {
	if c.isBeam && len(c.phones) == 1 {
		_ = r.sky.Listen(r.air.Node, r.air.Now, c.cgi.Cell) // the next Move would fail alike
	}
}

// moveBeams tells the node and the phones where the beams are, and is called again when that changes.
func (r *run) moveBeams() error {
	next, err := r.sky.Move(r.air.Node, r.air.Now)
	if err != nil {
		return err
	}
	hasChanged := false
	for _, c := range r.cells {
		if c.isBeam && c.moveTo(r.sky.Coverage(c.cgi.Cell)) {
			hasChanged = true
		}
	}
	if hasChanged {
		r.atlas.follow()
		r.campAfterBeams()
	}

	if next <= r.air.Node.SubcarrierSpacing().Slots(r.duration) {
		r.schedule(r.air.Elapsed(next), r.moveBeams)
	}
	return nil
}

// moveTo reports whether what the beam covers has changed.
func (c *cell) moveTo(circle geo.Circle, isOn bool) bool {
	wasOn := !c.isOff
	c.isOff = !isOn
	if !isOn || circle == c.disc.circle {
		return isOn != wasOn
	}
	c.disc = discOf(circle)
	return true
}

// isMeantFor reports whether the phone is in the alert's area at present. Without
// shapes that is its cells, and for a phone that has no ground cell the mapped ones.
func (r *run) isMeantFor(m *message, p *phone) bool {
	if m.shapes != nil {
		return geo.WarningArea{Shapes: m.shapes}.Contains(p.position)
	}
	if p.cell != nil && !p.cell.isBeam {
		return m.names(p.cell)
	}
	if r.sky != nil && m.isForEverywhere() {
		return true
	}
	return slices.ContainsFunc(r.mapped, func(c *cell) bool { return c.covers(&p.spot) && m.names(c) })
}
