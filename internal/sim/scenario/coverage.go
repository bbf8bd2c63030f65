package scenario

import (
	"math"

	"github.com/golang/geo/r3"
	"github.com/golang/geo/s2"

	"github.com/nrcast/nrcast/geo"
)

// Lengths here are in earth radii, on a sphere. They only rule cells in or out where that is
// beyond doubt, and [geo.Circle.Contains] decides the rest.
const (
	// sphereError bounds the share by which a distance differs from that of package geo.
	sphereError = 0.01
	// patchSide is the side of the cubes that cut the ground into patches: 400 km.
	patchSide = 1.0 / 16
	// drift is how far a beam may move before the patches list their cells anew: 320 km.
	drift = 0.05
)

// A spot is a position, and the same on the unit sphere.
type spot struct {
	position geo.Point
	vector   r3.Vector
}

func spotAt(position geo.Point) spot {
	onSphere := s2.PointFromLatLng(s2.LatLngFromDegrees(position.Latitude, position.Longitude))
	return spot{position: position, vector: onSphere.Vector}
}

// A disc is the circle that a cell covers, prepared for many tests.
type disc struct {
	circle geo.Circle
	centre r3.Vector
	// What is nearer to the centre than inner is inside, and what is beyond outer is outside.
	inner, outer float64
}

func discOf(circle geo.Circle) disc {
	chord := func(angle float64) float64 { return 2 * math.Sin(min(angle, math.Pi)/2) }
	angle := float64(circle.Radius) / earthRadius
	return disc{
		circle: circle,
		centre: spotAt(circle.Centre).vector,
		inner:  chord(angle * (1 - sphereError)),
		outer:  chord(angle * (1 + sphereError)),
	}
}

func (d *disc) contains(s *spot) bool {
	squared := d.centre.Sub(s.vector).Norm2()
	if squared > d.outer*d.outer {
		return false
	}
	return squared < d.inner*d.inner || d.circle.Contains(s.position)
}

// A patch is a piece of ground, with the cells that may cover some of it. It saves a phone
// that looks for a cell from trying every beam of a constellation.
type patch struct {
	centre  r3.Vector
	cells   []*cell
	edition int // of the atlas, when cells was listed
}

// An atlas has the patches on which phones have been.
type atlas struct {
	cells   []*cell
	patches map[r3.Vector]*patch
	// anchors has what each cell covered when this edition began.
	anchors []disc
	edition int
}

func newAtlas(cells []*cell) *atlas {
	a := &atlas{cells: cells, patches: make(map[r3.Vector]*patch), anchors: make([]disc, len(cells))}
	a.beginEdition()
	return a
}

func (a *atlas) beginEdition() {
	a.edition++
	for i, c := range a.cells {
		a.anchors[i] = c.disc
	}
}

// follow has to be called when beams have moved.
func (a *atlas) follow() {
	for i, c := range a.cells {
		anchor := &a.anchors[i]
		if c.disc.outer > anchor.outer || c.disc.centre.Distance(anchor.centre) > drift {
			a.beginEdition()
			return
		}
	}
}

func (a *atlas) patchAt(s *spot) *patch {
	round := func(x float64) float64 { return math.Round(x/patchSide) * patchSide }
	centre := r3.Vector{X: round(s.vector.X), Y: round(s.vector.Y), Z: round(s.vector.Z)}
	if a.patches[centre] == nil {
		a.patches[centre] = &patch{centre: centre}
	}
	return a.patches[centre]
}

// cellsNear returns all the cells that cover any of the patch, and some that do not.
func (a *atlas) cellsNear(p *patch) []*cell {
	if p.edition == a.edition {
		return p.cells
	}
	p.edition = a.edition
	p.cells = p.cells[:0]
	halfDiagonal := math.Sqrt(3) * patchSide / 2
	for i, c := range a.cells {
		if c.isEverywhere || a.anchors[i].centre.Distance(p.centre) <= c.disc.outer+drift+halfDiagonal {
			p.cells = append(p.cells, c)
		}
	}
	return p.cells
}
