package notation

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/nrcast/nrcast/geo"
)

// MaxVertices is the most that one alert or file may have, in all its shapes.
const MaxVertices = 200_000

func fields(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
}

// Point reads latitude,longitude in degrees.
func Point(text string) (geo.Point, error) {
	numbers := fields(text)
	if len(numbers) != 2 {
		return geo.Point{}, fmt.Errorf("%.60q is not a latitude and a longitude, as in 24.78,120.99", text)
	}
	return point(numbers)
}

func point(numbers []string) (geo.Point, error) {
	latitude, latitudeErr := strconv.ParseFloat(numbers[0], 64)
	longitude, longitudeErr := strconv.ParseFloat(numbers[1], 64)
	if latitudeErr != nil || longitudeErr != nil {
		return geo.Point{}, fmt.Errorf("%.30q and %.30q are not two numbers of degrees", numbers[0], numbers[1])
	}
	p := geo.Point{Latitude: latitude, Longitude: longitude}
	return p, p.Validate()
}

// Distance reads a number with m or km.
func Distance(text string) (geo.Metres, error) {
	number, hasUnit := strings.CutSuffix(strings.ToLower(text), "m")
	number, isKilometres := strings.CutSuffix(number, "k")
	distance, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !hasUnit || !(distance >= 0) || math.IsInf(distance, 0) {
		return 0, fmt.Errorf("%.30q is not a distance with its unit, such as 500m or 5km", text)
	}
	if isKilometres {
		distance *= 1000
	}
	return geo.Metres(distance), nil
}

// Circle reads latitude,longitude,radius.
func Circle(text string) (geo.Shape, error) {
	parts := fields(text)
	if len(parts) < 3 {
		return nil, fmt.Errorf("%.60q is not a latitude, a longitude and a radius, as in 24.78,120.99,5km", text)
	}
	centre, err := point(parts)
	if err != nil {
		return nil, err
	}
	radius, err := Distance(strings.Join(parts[2:], " "))
	if err != nil {
		return nil, err
	}
	circle := geo.Circle{Centre: centre, Radius: radius}
	return circle, circle.Validate()
}

// Polygon reads pairs of latitude,longitude with spaces between them.
func Polygon(text string) (geo.Shape, error) {
	numbers := fields(text)
	switch {
	case len(numbers)%2 != 0:
		return nil, fmt.Errorf("%d numbers are not pairs of latitude and longitude", len(numbers))
	case len(numbers)/2 > MaxVertices:
		return nil, fmt.Errorf("the polygon has %d vertices, and the limit is %d", len(numbers)/2, MaxVertices)
	}
	polygon := make(geo.Polygon, len(numbers)/2)
	for i := range polygon {
		var err error
		if polygon[i], err = point(numbers[2*i:]); err != nil {
			return nil, fmt.Errorf("vertex %d: %w", i+1, err)
		}
	}
	return polygon, polygon.Validate()
}
