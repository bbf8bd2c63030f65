package free5gc

import (
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxLocations    = 256
	maxSessionCells = 8192
	maxSessionTAIs  = 1024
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

// AddShape adds an intended area that contains the shape, and says by how much it is larger.
func (l *Location) AddShape(shape geo.Shape) (geo.Growth, error) {
	coordinates, growth, err := geo.EncodeIntendedArea(shape)
	if err != nil {
		return growth, err
	}
	encoded, err := coordinates.Append(nil)
	l.IntendedAreas = append(l.IntendedAreas, encoded)
	return growth, err
}

// Shapes returns the intended areas.
func (l *Location) Shapes() ([]geo.Shape, error) {
	shapes := make([]geo.Shape, len(l.IntendedAreas))
	for i, encoded := range l.IntendedAreas {
		coordinates, err := rrc.ParseAreaCoordinates(encoded)
		if err == nil {
			shapes[i], err = geo.ParseIntendedArea(coordinates)
		}
		if err != nil {
			return nil, fmt.Errorf("intended area %d: %w", i+1, err)
		}
	}
	return shapes, nil
}

// locations is not nil, which would be every cell.
func (a ServiceArea) locations() ([]mbsarea.Location, error) {
	locations := make([]mbsarea.Location, len(a))
	for i := range a {
		shapes, err := a[i].Shapes()
		if err != nil {
			return nil, err
		}
		locations[i] = mbsarea.Location{Cells: a[i].Cells, TAIs: a[i].TAIs, Areas: shapes}
	}
	return locations, nil
}

func (a *ServiceArea) code(c *codec) {
	const independent, dependent, alternatives = 0, 1, 2
	index := dependent
	if len(*a) == 1 && !(*a)[0].AreaSessionID.Present {
		index = independent
	}
	switch known := choice(c, &index, alternatives); {
	case !known:
		*a = ServiceArea{}
	case index == independent:
		if c.reading {
			*a = make(ServiceArea, 1)
		}
		(*a)[0].code(c)
	default:
		list(c, a, maxLocations, func(c *codec, l *Location) {
			if c.reading {
				l.AreaSessionID.Present = true
			} else if !l.AreaSessionID.Present {
				c.failf("each of several locations needs an area session id")
			}
			c.sequence(func() {
				extensibleInteger(c, &l.AreaSessionID.Value, 65535)
				l.code(c)
			})
		})
	}
}

func (l *Location) code(c *codec) {
	hasCells, hasTAIs := len(l.Cells) > 0, len(l.TAIs) > 0
	c.extendedSequence(func() {
		if hasCells {
			list(c, &l.Cells, maxSessionCells, codeCGI(rrc.NR))
		}
		if hasTAIs {
			list(c, &l.TAIs, maxSessionTAIs, codeTAI)
		}
	}, []field{optional(idIntendedServiceAreaList, Ignore, len(l.IntendedAreas) > 0, func(c *codec) {
		longList(c, &l.IntendedAreas, codeOctets)
	})}, &hasCells, &hasTAIs)
}
