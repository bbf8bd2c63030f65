package notation

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/nrcast/nrcast/geo"
)

// MaxVertices is the most vertices that one alert or file may have, in all its shapes.
const MaxVertices = 200_000

// Point reads latitude,longitude in degrees, as in 24.78,120.99.
func Point(text string) (geo.Point, error) {
	numbers := splitNumbers(text)
	if len(numbers) != 2 {
		return geo.Point{}, fmt.Errorf("%.60q is not a latitude and a longitude, as in 24.78,120.99", text)
	}
	return parseDegrees(numbers[0], numbers[1])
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

// Circle reads latitude,longitude,radius, as in 24.78,120.99,5km.
func Circle(text string) (geo.Shape, error) {
	fields := splitNumbers(text)
	if len(fields) < 3 {
		return nil, fmt.Errorf("%.60q is not a latitude, a longitude and a radius, as in 24.78,120.99,5km", text)
	}
	centre, err := parseDegrees(fields[0], fields[1])
	if err != nil {
		return nil, err
	}
	radius, err := Distance(strings.Join(fields[2:], " ")) // "5 km" is two fields
	if err != nil {
		return nil, err
	}

	circle := geo.Circle{Centre: centre, Radius: radius}
	return circle, circle.Validate()
}

// Polygon reads pairs of latitude,longitude with spaces between them.
func Polygon(text string) (geo.Shape, error) {
	numbers := splitNumbers(text)
	if len(numbers)%2 != 0 {
		return nil, fmt.Errorf("%d numbers are not pairs of latitude and longitude", len(numbers))
	}
	vertices := len(numbers) / 2
	if vertices > MaxVertices {
		return nil, fmt.Errorf("the polygon has %d vertices, and the limit is %d", vertices, MaxVertices)
	}

	polygon := make(geo.Polygon, vertices)
	for i := range polygon {
		vertex, err := parseDegrees(numbers[2*i], numbers[2*i+1])
		if err != nil {
			return nil, fmt.Errorf("vertex %d: %w", i+1, err)
		}
		polygon[i] = vertex
	}
	return polygon, polygon.Validate()
}

// splitNumbers splits at commas, semicolons and white space alike.
func splitNumbers(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

func parseDegrees(latitudeText, longitudeText string) (geo.Point, error) {
	latitude, latitudeErr := strconv.ParseFloat(latitudeText, 64)
	longitude, longitudeErr := strconv.ParseFloat(longitudeText, 64)
	if latitudeErr != nil || longitudeErr != nil {
		return geo.Point{}, fmt.Errorf("%.30q and %.30q are not two numbers of degrees", latitudeText, longitudeText)
	}

	point := geo.Point{Latitude: latitude, Longitude: longitude}
	return point, point.Validate()
}
