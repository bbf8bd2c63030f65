package notation

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// An object is any of GeoJSON's, read only to check its positions. The library
// would take a number that is null or missing for 0.
type object struct {
	Type                 string
	Features, Geometries []object
	Geometry             *object
	Coordinates          positions
}

type positions struct{}

var shortPosition = regexp.MustCompile(`\[[^\[\],]*\]|null|"`)

func (*positions) UnmarshalJSON(data []byte) error {
	if found := shortPosition.Find(data); found != nil {
		return fmt.Errorf("its coordinates have %.20s where a longitude and a latitude belong, as two numbers", found)
	}
	return nil
}

// features reads a feature collection, a feature or a bare geometry.
func features(data []byte) (_ []*geojson.Feature, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the library follows null members
			err = fmt.Errorf("not GeoJSON: %v", cause)
		}
	}()
	if data, err = textfile.JSON(data); err != nil {
		return nil, err
	}
	var top object
	if err := json.Unmarshal(data, &top); err != nil {
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	switch top.Type {
	case "FeatureCollection":
	case "Feature":
		data = fmt.Appendf(nil, `{"type":"FeatureCollection","features":[%s]}`, data)
	default:
		data = fmt.Appendf(nil, `{"type":"FeatureCollection","features":[{"type":"Feature","geometry":%s}]}`, data)
	}
	collection, err := geojson.UnmarshalFeatureCollection(data)
	if err != nil {
		return nil, fmt.Errorf("not GeoJSON: %w", err)
	}
	for i, feature := range collection.Features {
		if feature == nil || feature.Geometry == nil {
			return nil, fmt.Errorf("feature %d has no geometry", i+1)
		}
	}
	return collection.Features, nil
}

func pointOf(p orb.Point) geo.Point { return geo.Point{Latitude: p.Lat(), Longitude: p.Lon()} }

// An Area is the shapes of a GeoJSON file.
type Area struct {
	Shapes []geo.Shape
	// Holes counts the inner rings, which are filled: no broadcast area has any.
	Holes    int
	vertices int
}

// GeoJSON reads polygons, and points whose feature has a radius, in metres or with a unit.
func GeoJSON(data []byte) (Area, error) {
	all, err := features(data)
	if err != nil {
		return Area{}, err
	}
	var area Area
	for i, feature := range all {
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
	var parts []orb.Geometry
	switch g := geometry.(type) {
	case orb.Point:
		return a.addCircle(pointOf(g), properties)
	case orb.Polygon:
		return a.addPolygon(g)
	case orb.MultiPolygon:
		for _, polygon := range g {
			parts = append(parts, polygon)
		}
	case orb.Collection:
		parts = g
	default:
		return errors.New("only a polygon, or a point with a radius, encloses an area")
	}
	for _, part := range parts {
		if err := a.add(part, properties); err != nil {
			return err
		}
	}
	return nil
}

func (a *Area) addCircle(centre geo.Point, properties geojson.Properties) (err error) {
	circle := geo.Circle{Centre: centre}
	switch radius := properties["radius"].(type) {
	case float64:
		circle.Radius = geo.Metres(radius)
	case string:
		circle.Radius, err = Distance(radius)
	default:
		err = errors.New(`a point needs a "radius" property, in metres`)
	}
	if err != nil {
		return err
	}
	a.Shapes = append(a.Shapes, circle)
	return circle.Validate()
}

func (a *Area) addPolygon(rings orb.Polygon) error {
	if len(rings) == 0 {
		return errors.New("a polygon has no ring")
	}
	if a.vertices += len(rings[0]); a.vertices > MaxVertices {
		return fmt.Errorf("there are more than %d vertices", MaxVertices)
	}
	polygon := make(geo.Polygon, len(rings[0]))
	for i, p := range rings[0] {
		polygon[i] = pointOf(p)
	}
	a.Shapes, a.Holes = append(a.Shapes, polygon), a.Holes+len(rings)-1
	if err := polygon.Validate(); err != nil {
		return fmt.Errorf("%w (GeoJSON has the longitude first)", err)
	}
	return nil
}

// A Track is a way to travel.
type Track []geo.Point

// GeoJSONTrack joins the lines and points of a file.
func GeoJSONTrack(data []byte) (track Track, _ error) {
	all, err := features(data)
	if err != nil {
		return nil, err
	}
	for i, feature := range all {
		var lines orb.MultiLineString
		switch g := feature.Geometry.(type) {
		case orb.Point:
			lines = orb.MultiLineString{{g}}
		case orb.LineString:
			lines = orb.MultiLineString{g}
		case orb.MultiLineString:
			lines = g
		default:
			return nil, fmt.Errorf("feature %d is a %s, and a track has lines and points", i+1, g.GeoJSONType())
		}
		for _, line := range lines {
			for _, p := range line {
				if track = append(track, pointOf(p)); pointOf(p).Validate() != nil {
					return nil, fmt.Errorf("feature %d: %w (GeoJSON has the longitude first)", i+1, pointOf(p).Validate())
				}
			}
		}
	}
	if len(track) == 0 || len(track) > MaxVertices {
		return nil, fmt.Errorf("a track has 1 to %d points, not %d", MaxVertices, len(track))
	}
	return track, nil
}

// At returns the position after a distance, or the end.
func (t Track) At(travelled geo.Metres) geo.Point {
	for ; len(t) > 1; t = t[1:] {
		leg := t[0].DistanceTo(t[1])
		if travelled < leg {
			return t[0].Towards(t[1], float64(travelled/leg))
		}
		travelled -= leg
	}
	return t[0]
}
