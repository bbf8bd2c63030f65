package notation

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// A featureFile is the content of a GeoJSON file (RFC 7946).
type featureFile struct {
	features []*geojson.Feature
	// crs names the coordinate reference system, if the file has one other than WGS 84.
	crs string
}

// parseFeatures reads a file that holds a feature collection, one feature or a bare geometry.
func parseFeatures(data []byte) (featureFile, error) {
	text, err := textfile.JSON(data)
	if err != nil {
		return featureFile{}, err
	}
	var root checkedObject
	if err := json.Unmarshal(text, &root); err != nil {
		return featureFile{}, fmt.Errorf("not GeoJSON: %w", textfile.WithJSONLine(text, err))
	}
	collection, err := parseCollection(text, root.Type)
	if err != nil {
		return featureFile{}, fmt.Errorf("not GeoJSON: %w", err)
	}

	if i := slices.Index(collection.Features, nil); i >= 0 {
		return featureFile{}, fmt.Errorf("feature %d has no geometry, and is itself null", i+1)
	}
	return featureFile{features: collection.Features, crs: root.foreignCRS()}, nil
}

// located yields the features with their numbers, but for those whose geometry is null (RFC 7946 §3.2).
func (f featureFile) located() iter.Seq2[int, *geojson.Feature] {
	return func(yield func(int, *geojson.Feature) bool) {
		for i, feature := range f.features {
			if feature.Geometry != nil && !yield(i+1, feature) {
				return
			}
		}
	}
}

// notes returns the notes on the file as a whole.
func (f featureFile) notes() []string {
	var unlocated []int
	for i, feature := range f.features {
		if feature.Geometry == nil {
			unlocated = append(unlocated, i+1)
		}
	}

	var notes []string
	switch {
	case len(unlocated) == 1:
		notes = append(notes, fmt.Sprintf("feature %d has no geometry, and is skipped", unlocated[0]))
	case len(unlocated) > 1:
		notes = append(notes, fmt.Sprintf("feature %d and %d more have no geometry, and are skipped",
			unlocated[0], len(unlocated)-1))
	}
	if f.crs != "" {
		notes = append(notes, fmt.Sprintf("the crs is %.80q, and its positions are taken for degrees of WGS 84", f.crs))
	}
	return notes
}

// A positionError is about a position that is not on the globe.
type positionError struct {
	position geo.Point
	error
}

func (e positionError) Unwrap() error { return e.error }

// errorIn names the feature of an error, and adds the likely cause if a position is not on the globe.
func (f featureFile) errorIn(number int, err error) error {
	const advice = "convert the file to WGS 84, as with ogr2ogr -t_srs EPSG:4326"
	bad, isPosition := errors.AsType[positionError](err)
	isDegrees := max(math.Abs(bad.position.Latitude), math.Abs(bad.position.Longitude)) <= maxLongitude
	switch {
	case !isPosition:
		return fmt.Errorf("feature %d: %w", number, err)
	case isDegrees && f.crs != "":
		return fmt.Errorf("feature %d: %w (GeoJSON has the longitude first, and the crs is %.80q)", number, err, f.crs)
	case isDegrees:
		return fmt.Errorf("feature %d: %w (GeoJSON has the longitude first)", number, err)
	case f.crs != "":
		return fmt.Errorf("its crs is %.80q, whose positions are not degrees; %s", f.crs, advice)
	}
	return fmt.Errorf("feature %d: %w; if these are metres of a projection, %s", number, err, advice)
}

// parseCollection reads any GeoJSON object as a feature collection, wrapping it in one if need be.
func parseCollection(text []byte, rootType objectType) (_ *geojson.FeatureCollection, err error) {
	defer func() {
		if cause := recover(); cause != nil { // orb panics on some members that are null
			err = fmt.Errorf("%v", cause)
		}
	}()

	if rootType != "FeatureCollection" {
		if rootType != "Feature" {
			text = fmt.Appendf(nil, `{"type":"Feature","geometry":%s}`, text)
		}
		text = fmt.Appendf(nil, `{"type":"FeatureCollection","features":[%s]}`, text)
	}
	return geojson.UnmarshalFeatureCollection(text)
}

// A checkedObject is a GeoJSON object of any type, whose unmarshalling fails if a
// position in it is incomplete. orb would read a null or missing number as 0.
type checkedObject struct {
	Type        objectType
	Features    []checkedObject
	Geometries  []checkedObject
	Geometry    *checkedObject
	Coordinates checkedCoordinates
	CRS         json.RawMessage // of the GeoJSON of 2008, which GIS programs still write
}

var (
	// crsName finds the name in a "crs" member: its name, code or link, or the member itself as a string.
	crsName = regexp.MustCompile(`(?:^|"(?:name|code|href)"\s*:\s*)(?:"([^"]+)"|([0-9]+))`)
	wgs84   = regexp.MustCompile(`(?i)CRS:?84|WGS ?84$|\b(4326|4979)\b`)
)

// foreignCRS returns the first reference system other than WGS 84 that the object or a part of it names, or "".
func (o *checkedObject) foreignCRS() string {
	if match := crsName.FindSubmatch(o.CRS); match != nil {
		if name := string(match[1]) + string(match[2]); !wgs84.MatchString(name) {
			return name
		}
	}
	for _, part := range slices.Concat(o.Features, o.Geometries) {
		if name := part.foreignCRS(); name != "" {
			return name
		}
	}
	if o.Geometry == nil {
		return ""
	}
	return o.Geometry.foreignCRS()
}

// An objectType is a "type" member, whose unmarshalling fails unless RFC 7946 §1.4 has it.
type objectType string

func (t *objectType) UnmarshalText(text []byte) error {
	*t = objectType(text)
	switch *t {
	case "Feature", "FeatureCollection", "GeometryCollection",
		"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon":
		return nil
	}
	return fmt.Errorf("%.30q is not a type that it has, such as Feature or Polygon", text)
}

// checkedCoordinates checks a "coordinates" member, and keeps nothing of it.
type checkedCoordinates struct{}

// incompletePosition matches an array of fewer than two numbers, a null or a string.
var incompletePosition = regexp.MustCompile(`\[[^\[\],]*\]|null|"[^"]*"`)

func (*checkedCoordinates) UnmarshalJSON(data []byte) error {
	if found := incompletePosition.Find(data); found != nil {
		return fmt.Errorf("its coordinates have %.20s where a longitude and a latitude belong, as two numbers", found)
	}
	return nil
}

func pointOf(position orb.Point) geo.Point {
	return geo.Point{Latitude: position.Lat(), Longitude: position.Lon()}
}

// pointsOf checks the positions of a ring or a line. It does not wrap them.
func pointsOf(positions []orb.Point) ([]geo.Point, error) {
	points := make([]geo.Point, len(positions))
	for i, position := range positions {
		points[i] = pointOf(position)
		if err := checkPosition(points[i]); err != nil {
			return nil, fmt.Errorf("vertex %d: %w", i+1, positionError{points[i], err})
		}
	}
	return points, nil
}
