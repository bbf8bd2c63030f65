package free5gc

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxLocations     = 256
	maxSessionCells  = 8192
	maxSessionTAIs   = 1024
	maxIntendedAreas = 65536
	maxAreaSessionID = 65535
)

// A ServiceArea is an MBS Service Area (§9.3.1.208). It is one location without
// an area session id, or else location dependent, with an id for each.
type ServiceArea []Location

// A Location is an MBS Service Area Information (§9.3.1.209).
type Location struct {
	AreaSessionID rrc.Optional[uint16] `json:"areaSessionId,omitzero"`
	Cells         []rrc.CGI            `json:"cells,omitzero"`
	TAIs          []rrc.TAI            `json:"trackingAreas,omitzero"`
	// IntendedAreas is opaque to the core. See AddShape and Shapes.
	IntendedAreas []rrc.Octets `json:"intendedServiceAreas,omitzero"`
}

// AddShape adds an intended area in which every phone finds the shape, and says by how
// much it is larger. A ring round a pole, or 180° wide, may become several circles.
func (l *Location) AddShape(shape geo.Shape) (geo.Growth, error) { return l.addShape(shape, 1) }

// AddShapes is AddShape for all the shapes of a location. Knowing how many they are,
// it spends no more corners on long edges than SIB27 has room for.
func (l *Location) AddShapes(shapes ...geo.Shape) ([]geo.Growth, error) {
	var growths []geo.Growth
	for i, shape := range shapes {
		growth, err := l.addShape(shape, len(shapes))
		if err != nil {
			return nil, fmt.Errorf("area %d: %w", i+1, err)
		}
		growths = append(growths, growth)
	}
	return growths, nil
}

func (l *Location) addShape(shape geo.Shape, among int) (geo.Growth, error) {
	covers, growth, err := geo.CoverIntendedArea(shape, among)
	if err != nil {
		return growth, err
	}
	for _, coordinates := range covers {
		encoded, err := coordinates.Append(nil)
		if err != nil {
			return growth, err
		}
		l.IntendedAreas = append(l.IntendedAreas, encoded)
	}
	return growth, nil
}

// Shapes returns the intended areas.
func (l *Location) Shapes() ([]geo.Shape, error) { return l.readAreas(geo.ParseIntendedArea) }

func (l *Location) readAreas(read func(rrc.AreaCoordinates) (geo.Shape, error)) ([]geo.Shape, error) {
	shapes := make([]geo.Shape, len(l.IntendedAreas))
	for i, encoded := range l.IntendedAreas {
		coordinates, err := rrc.ParseAreaCoordinates(encoded)
		if err == nil {
			shapes[i], err = read(coordinates)
		}
		if err != nil {
			return nil, fmt.Errorf("intended area %d: %w", i+1, err)
		}
	}
	return shapes, nil
}

// locations converts the area for package mbsarea. An empty area gives an empty
// list and never nil, which mbsarea would take for every cell.
func (a ServiceArea) locations() ([]mbsarea.Location, error) {
	locations := make([]mbsarea.Location, len(a))
	for i, location := range a {
		shapes, err := location.readAreas(geo.KeepIntendedArea)
		if err != nil {
			return nil, err
		}
		locations[i] = mbsarea.Location{Cells: location.Cells, TAIs: location.TAIs, Areas: shapes}
	}
	return locations, nil
}

func (a *ServiceArea) code(c *aper.Codec) {
	const (
		independent = iota
		dependent
	)
	index := dependent
	if len(*a) == 1 && !(*a)[0].AreaSessionID.Present {
		index = independent
	}

	known := aper.Choice(c, &index, []string{"locationindependent", "locationdependent"}, func() {
		if index == dependent {
			aper.List(c, a, 1, maxLocations, codeLocationWithID)
			return
		}
		if c.Reading() {
			*a = make(ServiceArea, 1)
		}
		(*a)[0].code(c)
	})
	if !known && c.Reading() {
		*a = ServiceArea{} // an area of an unknown kind has no cell
	}
}

// codeLocationWithID codes an MBS-ServiceAreaInformationItem.
func codeLocationWithID(c *aper.Codec, l *Location) {
	if c.Reading() {
		l.AreaSessionID.Present = true
	}
	if !l.AreaSessionID.Present {
		c.Fail(errors.New("each of several locations needs an area session id"))
	}

	c.Sequence(func() {
		aper.ExtensibleInteger(c.Component("mBS-AreaSessionID"), &l.AreaSessionID.Value, 0, maxAreaSessionID)
		l.code(c.Component("mBS-ServiceAreaInformation"))
	})
}

func (l *Location) code(c *aper.Codec) {
	hasCells := len(l.Cells) > 0
	hasTAIs := len(l.TAIs) > 0
	extensions := []aper.IE{
		aper.Optional(idMBSIntendedServiceAreaList, aper.Ignore, len(l.IntendedAreas) > 0, func(c *aper.Codec) {
			aper.List(c, &l.IntendedAreas, 1, maxIntendedAreas, aper.UnboundedOctetString)
		}),
	}

	c.SequenceWith(aper.SequenceOptions{Extensions: extensions}, func() {
		if hasCells {
			aper.List(c.Component("mBS-ServiceAreaCellList"), &l.Cells, 1, maxSessionCells, codeNRCGI)
		}
		if hasTAIs {
			aper.List(c.Component("mBS-ServiceAreaTAIList"), &l.TAIs, 1, maxSessionTAIs, codeTAI)
		}
	}, &hasCells, &hasTAIs)
}
