package notation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/geo"
)

// MaxVertices is the most vertices that one alert or file may have, in all its shapes.
const MaxVertices = 200_000

// Point reads latitude,longitude in degrees, as in 24.78,120.99.
func Point(text string) (geo.Point, error) {
	numbers := splitNumbers(text).numbers
	if len(numbers) != 2 {
		return geo.Point{}, fmt.Errorf("%.60q is not a latitude and a longitude, as in 24.78,120.99", text)
	}
	point, err := parseDegrees(numbers[0], numbers[1])
	if err != nil {
		return geo.Point{}, err
	}
	return point, point.Validate()
}

// Distance reads a number with the unit m or km.
func Distance(text string) (geo.Metres, error) {
	const metresPerKilometre = 1000

	number, hasUnit := strings.CutSuffix(strings.ToLower(text), "m")
	number, isKilometres := strings.CutSuffix(number, "k")
	distance, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	isFinite := !math.IsNaN(distance) && !math.IsInf(distance, 0)
	if err != nil || !hasUnit || !isFinite || distance < 0 {
		return 0, fmt.Errorf("%.30q is not a distance with its unit, such as 500m or 5km", text)
	}

	if isKilometres {
		distance *= metresPerKilometre
	}
	return geo.Metres(distance), nil
}

// Circle reads latitude,longitude,radius, as in 24.78,120.99,5km. The notes say what was changed.
func Circle(text string) (_ geo.Shape, notes []string, _ error) {
	list := splitNumbers(text)
	if len(list.numbers) < 3 {
		return nil, nil, fmt.Errorf("%.60q is not a latitude, a longitude and a radius, as in 24.78,120.99,5km", text)
	}
	radiusFields := list.numbers[2:] // "5 km" is two fields
	if list.hasCentreWithHeight() {
		radiusFields = radiusFields[1:]
		notes = append(notes, "the height of the centre is left out")
	}
	if len(radiusFields) > 1 && strings.ContainsAny(radiusFields[1], "0123456789") {
		return nil, nil, fmt.Errorf("%.60q has more than a latitude, a longitude and a radius, "+
			"as with a height or a decimal comma; write decimal points", text)
	}

	centre, err := parsePosition(list.numbers[0], list.numbers[1])
	if err != nil {
		return nil, nil, err
	}
	radius, err := Distance(strings.Join(radiusFields, " "))
	if err != nil {
		return nil, nil, err
	}

	circle := geo.Circle{Centre: wrap(centre), Radius: radius}
	return circle, append(notes, wrapNotes(centre)...), circle.Validate()
}

// hasCentreWithHeight reports whether a circle is written as in 48.1,11.5,0 5km, and cannot
// have a decimal comma or a radius such as 2 500m instead.
func (l numberList) hasCentreWithHeight() bool {
	if len(l.numbers) < 4 || !slices.Equal(l.separators[:3], []string{",", ",", " "}) {
		return false
	}
	radius := strings.TrimRight(strings.ToLower(l.numbers[3]), "km")
	wholePart, _, _ := strings.Cut(radius, ".")
	mayBeThousands := len(wholePart) == 3 && l.numbers[2] != "0"
	return radius != "" && !mayBeThousands && !l.mayBeDecimalComma(0) && !l.mayBeDecimalComma(1)
}

// Polygon reads pairs of latitude,longitude with spaces between them. The notes say what
// was changed, and what looks like a slip.
func Polygon(text string) (_ geo.Shape, notes []string, _ error) {
	list := splitNumbers(text)
	size, err := list.numbersPerVertex()
	if err != nil {
		return nil, nil, err
	}
	if count := len(list.numbers) / size; count > MaxVertices {
		return nil, nil, fmt.Errorf("the polygon has %d vertices, and the limit is %d", count, MaxVertices)
	}
	written, err := parseVertices(list.numbers, size)
	if err != nil {
		return nil, nil, err
	}

	polygon, notes := withoutPlaceholder(wrapVertices(written))
	if err := polygon.Validate(); err != nil {
		return nil, nil, err
	}
	if size > 2 {
		notes = append(notes, "the third number of each vertex is taken for a height, and left out")
	}
	return polygon, slices.Concat(notes, wrapNotes(written...), ringNotes(polygon, polygon)), nil
}

// parseVertices reads so many numbers for each vertex, and keeps the first two. It does not wrap them.
func parseVertices(numbers []string, size int) (geo.Polygon, error) {
	var vertices geo.Polygon
	for fields := range slices.Chunk(numbers, size) {
		vertex, err := parsePosition(fields[0], fields[1])
		if err != nil {
			return nil, fmt.Errorf("vertex %d: %w", len(vertices)+1, err)
		}
		if _, err := strconv.ParseFloat(fields[size-1], 64); err != nil {
			return nil, fmt.Errorf("vertex %d: %.30q is not a height", len(vertices)+1, fields[size-1])
		}
		vertices = append(vertices, vertex)
	}
	return vertices, nil
}

// parsePosition reads a position whose longitude may be past ±180.
func parsePosition(latitudeText, longitudeText string) (geo.Point, error) {
	point, err := parseDegrees(latitudeText, longitudeText)
	if err != nil {
		return geo.Point{}, err
	}
	return point, checkPosition(point)
}

func parseDegrees(latitudeText, longitudeText string) (geo.Point, error) {
	latitude, latitudeErr := strconv.ParseFloat(latitudeText, 64)
	longitude, longitudeErr := strconv.ParseFloat(longitudeText, 64)
	if latitudeErr != nil || longitudeErr != nil {
		return geo.Point{}, fmt.Errorf("%.30q and %.30q are not two numbers of degrees", latitudeText, longitudeText)
	}
	return geo.Point{Latitude: latitude, Longitude: longitude}, nil
}
