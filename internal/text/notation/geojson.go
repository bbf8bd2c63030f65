package notation

import (
	"errors"
	"fmt"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
)

// An Area is the shapes of a GeoJSON file.
type Area struct {
	Shapes []geo.Shape
	// Notes says what was left out or changed, and what looks like a slip.
	Notes []string

	holes    int // which are filled, because no broadcast coding can express one
	vertices int // in all polygons so far
}

// GeoJSON reads the polygons and circles of a GeoJSON file. A circle is a point whose
// feature has a "radius" property: a number of metres, or a string with a unit.
func GeoJSON(data []byte) (Area, error) {
	file, err := parseFeatures(data)
	if err != nil {
		return Area{}, err
	}

	var area Area
	var notes []string
	for number, feature := range file.located() {
		area.Notes = nil
		if err := area.add(feature.Geometry, feature.Properties); err != nil {
			return Area{}, file.errorIn(number, err)
		}
		notes = append(notes, Labelled(fmt.Sprintf("feature %d", number), area.Notes)...)
	}
	if len(area.Shapes) == 0 {
		return Area{}, errors.New(strings.Join(append([]string{"it has no shapes"}, file.notes()...), ": "))
	}

	area.Notes = append(file.notes(), BriefNotes(notes)...)
	if area.holes > 0 {
		area.Notes = append(area.Notes, plural.Of(area.holes, "hole")+" filled, as a broadcast area has none")
	}
	return area, nil
}

func (a *Area) add(geometry orb.Geometry, properties geojson.Properties) error {
	switch g := geometry.(type) {
	case orb.Point:
		return a.addCircle(pointOf(g), properties)
	case orb.Polygon:
		return a.addPolygon(g)
	case orb.MultiPolygon:
		for _, polygon := range g {
			if err := a.addPolygon(polygon); err != nil {
				return err
			}
		}
		return nil
	case orb.Collection:
		for _, member := range g {
			if err := a.add(member, properties); err != nil {
				return err
			}
		}
		return nil
	}
	return errors.New("only a polygon, or a point with a radius, encloses an area")
}

func (a *Area) addCircle(centre geo.Point, properties geojson.Properties) error {
	radius, err := radiusOf(properties)
	if err != nil {
		return err
	}
	if err := checkPosition(centre); err != nil {
		return positionError{centre, err}
	}
	circle := geo.Circle{Centre: wrap(centre), Radius: radius}
	if err := circle.Validate(); err != nil {
		return err
	}
	a.Shapes = append(a.Shapes, circle)
	a.Notes = append(a.Notes, wrapNotes(centre)...)
	return nil
}

func radiusOf(properties geojson.Properties) (geo.Metres, error) {
	switch radius := properties["radius"].(type) {
	case float64:
		return geo.Metres(radius), nil
	case string:
		return Distance(radius)
	}
	return 0, errors.New(`a point needs a "radius" property, in metres`)
}

func (a *Area) addPolygon(rings orb.Polygon) error {
	if len(rings) == 0 {
		return errors.New("a polygon has no ring")
	}
	exterior := rings[0] // the other rings are holes (RFC 7946 §3.1.6)
	written, err := pointsOf(exterior)
	if err != nil {
		return err
	}
	polygon := wrapStraight(written)
	a.vertices += len(polygon)
	if a.vertices > MaxVertices {
		return fmt.Errorf("there are more than %d vertices", MaxVertices)
	}
	if err := polygon.Validate(); err != nil {
		return err
	}

	a.Shapes = append(a.Shapes, polygon)
	a.Notes = append(a.Notes, wrapNotes(written...)...)
	a.Notes = append(a.Notes, ringNotes(polygon, wrapVertices(written))...)
	a.holes += len(rings) - 1
	return nil
}
