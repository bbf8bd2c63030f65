package notation

import (
	"encoding/json"
	"fmt"
	"regexp"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// parseFeatures returns the features of a GeoJSON file (RFC 7946), which may hold a
// feature collection, one feature or a bare geometry. Each of them has a geometry.
func parseFeatures(data []byte) ([]*geojson.Feature, error) {
	text, err := textfile.JSON(data)
	if err != nil {
		return nil, err
	}
	collection, err := parseCollection(text)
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

// parseCollection reads any GeoJSON object as a feature collection, wrapping it in one if need be.
func parseCollection(text []byte) (_ *geojson.FeatureCollection, err error) {
	defer func() {
		if cause := recover(); cause != nil { // orb panics on some members that are null
			err = fmt.Errorf("%v", cause)
		}
	}()

	var root checkedObject
	if err := json.Unmarshal(text, &root); err != nil {
		return nil, err
	}
	if root.Type != "FeatureCollection" {
		if root.Type != "Feature" {
			text = fmt.Appendf(nil, `{"type":"Feature","geometry":%s}`, text)
		}
		text = fmt.Appendf(nil, `{"type":"FeatureCollection","features":[%s]}`, text)
	}
	return geojson.UnmarshalFeatureCollection(text)
}

// A checkedObject is a GeoJSON object of any type, whose unmarshalling fails if a
// position in it is incomplete. orb would read a null or missing number as 0.
type checkedObject struct {
	Type        string
	Features    []checkedObject
	Geometries  []checkedObject
	Geometry    *checkedObject
	Coordinates checkedCoordinates
}

// checkedCoordinates checks a "coordinates" member, and keeps nothing of it.
type checkedCoordinates struct{}

// incompletePosition matches an array of fewer than two numbers, a null or a string.
var incompletePosition = regexp.MustCompile(`\[[^\[\],]*\]|null|"`)

func (*checkedCoordinates) UnmarshalJSON(data []byte) error {
	if found := incompletePosition.Find(data); found != nil {
		return fmt.Errorf("its coordinates have %.20s where a longitude and a latitude belong, as two numbers", found)
	}
	return nil
}

func pointOf(position orb.Point) geo.Point {
	return geo.Point{Latitude: position.Lat(), Longitude: position.Lon()}
}

// withAxisOrderHint adds the usual cause to an error about a position.
func withAxisOrderHint(err error) error {
	return fmt.Errorf("%w (GeoJSON has the longitude first)", err)
}
