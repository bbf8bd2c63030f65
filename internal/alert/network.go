package alert

import (
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

var errOutOfCoverage = errors.New("the area is out of the network's reach")

// A Network is what the configuration says about the cells and about named places.
type Network struct {
	// PLMN is that of the tracking areas and cells that are written without one.
	PLMN  rrc.PLMN
	Cells []Cell
	// MappedCells has those of Cells that satellites serve.
	MappedCells []MappedCell
	// Unlisted is present if there are cells beside Cells, as stand-ins have. Its value is
	// what they cover, or nil if that is not known.
	Unlisted rrc.Optional[*geo.Circle]
	// Geocodes gives the area that each CAP geocode stands for.
	Geocodes map[Geocode]Area
	// Recheck is for the requests that do not give [Options.RecheckSeconds].
	Recheck time.Duration
	// PrimaryDuration is the shortest time for which a node keeps an ETWS primary notification. Zero is the default.
	PrimaryDuration time.Duration
}

// A Cell is a cell of the network. Its Coverage is nil if its position is not known.
type Cell struct {
	CGI      rrc.CGI     `json:"cgi"`
	Coverage *geo.Circle `json:"coverage,omitzero"`
}

// A MappedCell stands for ground, whichever beam covers it (TS 38.300 §16.14.5).
type MappedCell struct {
	CGI rrc.CGI
	TAC rrc.TAC
	// GNB is the id of the node that has the beams.
	GNB uint32
}

// TAI returns the cell's tracking area.
func (c MappedCell) TAI() rrc.TAI { return rrc.TAI{PLMN: c.CGI.PLMN, TAC: c.TAC} }

// A Geocode is a CAP <geocode>, such as SAME 006109. Its Name is in upper case.
type Geocode struct{ Name, Value string }

// setArea gives a warning the cells that broadcast it and, if the area has shapes, its
// geo-fence. An area of shapes alone goes to the cells that they touch.
func (n *Network) setArea(w *Warning, area Area, plan *Plan) error {
	w.TAIs = distinct(area.TAIs)
	w.Cells = distinct(area.Cells)
	if area.Shapes == nil {
		return nil
	}

	if !area.hasTAIsOrCells() {
		n.locate(w, area.Shapes)
		if w.Cells != nil && len(w.Cells) == 0 {
			return fmt.Errorf("%w: it touches none of the %s", errOutOfCoverage, plural.Of(len(n.Cells), "cell"))
		}
	}

	if err := w.setGeoFence(area.Shapes); err != nil {
		return err
	}
	if len(w.Shapes) < len(area.Shapes) {
		plan.notef("%d shapes are joined into %d", len(area.Shapes), len(w.Shapes))
	}
	return nil
}

// setGeoFence encodes shapes as the Warning Area Coordinates, which may enlarge them. It
// reads them back, so that the sender is shown what phones will get.
func (w *Warning) setGeoFence(shapes []geo.Shape) error {
	request := pws.WriteReplace{Key: w.Key}
	growth, err := request.SetShapes(shapes...)
	if err != nil {
		return err
	}
	fitted, err := geo.ParseWarningArea(request.Coordinates)
	if err != nil {
		return err
	}

	w.Coordinates = request.Coordinates
	w.Growth = growth.Ratio()
	for _, shape := range fitted.Shapes {
		w.Shapes = append(w.Shapes, describe.ShapeOf(shape))
	}
	return nil
}
