package notation

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/nrcast/nrcast/geo"
)

// An Area is the shapes of a GeoJSON file.
type Area struct {
	Shapes []geo.Shape
	// Holes counts the inner rings of polygons. They are left out of Shapes, which
	// fills them, because no broadcast coding can express a hole.
	Holes int

	vertices int // in all polygons so far
}

// GeoJSON reads the polygons and circles of a GeoJSON file. A circle is a point whose
// feature has a "radius" property: a number of metres, or a string with a unit.
func GeoJSON(data []byte) (Area, error) {
	features, err := parseFeatures(data)
	if err != nil {
		return Area{}, err
	}

	var area Area
	for i, feature := range features {
		if err := area.add(feature.Geometry, feature.Properties); err != nil {
			return Area{}, fmt.Errorf("feature %d: %w", i+1, err)
		}
	}
	if len(area.Shapes) == 0 {
		return Area{}, errors.New("it has no shapes")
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
	circle := geo.Circle{Centre: centre, Radius: radius}
	if err := circle.Validate(); err != nil {
		return err
	}
	a.Shapes = append(a.Shapes, circle)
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
	a.vertices += len(exterior)
	if a.vertices > MaxVertices {
		return fmt.Errorf("there are more than %d vertices", MaxVertices)
	}

	polygon := make(geo.StraightPolygon, len(exterior))
	for i, position := range exterior {
		polygon[i] = pointOf(position)
	}
	if err := polygon.Validate(); err != nil {
		return withAxisOrderHint(err)
	}

	a.Shapes = append(a.Shapes, polygon)
	a.Holes += len(rings) - 1
	return nil
}
