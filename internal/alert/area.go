package alert

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// MaxShapes is the most that an alert may have before they are fitted.
	MaxShapes = 2000
	// primaryPoints is how many are sure to fit SIB6, which has no segments.
	primaryPoints = 55
)

// A Network is what the configuration says of places.
type Network struct {
	// PLMN is for tracking areas and cells that are given without one.
	PLMN     rrc.PLMN
	Cells    []Cell
	Geocodes map[Geocode]Area
}

// A Cell has no Coverage if its position is not known.
type Cell struct {
	CGI      rrc.CGI     `json:"cgi"`
	Coverage *geo.Circle `json:"coverage,omitzero"`
}

// A Geocode is a CAP geocode, its name in upper case.
type Geocode struct{ Name, Value string }

// An Area is places of any kind.
type Area struct {
	TAIs   []rrc.TAI
	Cells  []rrc.CGI
	Shapes []geo.Shape
}

// IsEmpty reports whether the area names no place.
func (a Area) IsEmpty() bool { return len(a.TAIs)+len(a.Cells)+len(a.Shapes) == 0 }

func (a *Area) add(other Area) {
	a.TAIs, a.Cells, a.Shapes = append(a.TAIs, other.TAIs...), append(a.Cells, other.Cells...), append(a.Shapes, other.Shapes...)
}

func (a Area) checkSize() error {
	vertices := 0
	for _, shape := range a.Shapes {
		polygon, _ := shape.(geo.Polygon)
		vertices += len(polygon)
	}
	return checkSize(len(a.Shapes), vertices)
}

func checkSize(count, vertices int) error {
	if count > MaxShapes || vertices > notation.MaxVertices {
		return fmt.Errorf("%d shapes with %d vertices, and the limits are %d and %d", count, vertices, MaxShapes, notation.MaxVertices)
	}
	return nil
}

// touched returns nil, for all cells, if no cell has a position. One without a
// position cannot be ruled out.
func (n *Network) touched(area []geo.Shape) (cells []rrc.CGI, _ error) {
	if !slices.ContainsFunc(n.Cells, func(c Cell) bool { return c.Coverage != nil }) {
		return nil, nil
	}
	for _, cell := range n.Cells {
		if cell.Coverage == nil || slices.ContainsFunc(area, cell.Coverage.Touches) {
			cells = append(cells, cell.CGI)
		}
	}
	if cells == nil {
		return nil, fmt.Errorf("%w: it touches none of the %s", errNoCell, plural.Of(len(n.Cells), "cell"))
	}
	return cells, nil
}

var errNoCell = errors.New("the area is out of the network's reach")

// aim gives a warning its cells and its coordinates.
func (n *Network) aim(w *Warning, area Area, plan *Plan) (err error) {
	if w.TAIs, w.Cells = distinct(area.TAIs), distinct(area.Cells); area.Shapes == nil {
		return nil
	}
	if w.TAIs == nil && w.Cells == nil {
		if w.Cells, err = n.touched(area.Shapes); err != nil {
			return err
		}
	}
	points := geo.MaxWarningPoints
	if w.ID.IsETWS() {
		points = primaryPoints
	}
	fitted, growth, err := geo.FitWarningArea(area.Shapes, points)
	if err == nil {
		w.Coordinates, _, err = fitted.Encode()
	}
	if err != nil {
		return err
	}
	for _, shape := range fitted.Shapes {
		w.Shapes = append(w.Shapes, describe.ShapeOf(shape))
	}
	if w.Growth = growth.Ratio(); len(fitted.Shapes) < len(area.Shapes) {
		plan.notef("%d shapes are joined into %d", len(area.Shapes), len(fitted.Shapes))
	}
	return nil
}

func distinct[T comparable](list []T) (kept []T) {
	seen := make(map[T]bool)
	for _, item := range list {
		if !seen[item] {
			kept, seen[item] = append(kept, item), true
		}
	}
	return kept
}
