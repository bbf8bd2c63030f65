package geo

import (
	"fmt"
	"math"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// MaxIntendedCorners is the most corners of a Polygon of TS 37.355 §6.4.1.
const MaxIntendedCorners = 15

// An Ellipsoid-Point has so many codes for 90° of latitude, and for 180° of longitude.
const ellipsoidCodes = 1 << 23

var intendedGrid = grid{
	snap:        func(p Point) Point { return ellipsoidPoint(ellipsoidCodesOf(p)) },
	slack:       3,
	radiusStep:  50,
	radiusSteps: 65535,
}

// EncodeIntendedArea returns the coordinates of an MBS intended service area that
// contains the shape, and by how much it is larger.
func EncodeIntendedArea(shape Shape) (coordinates rrc.AreaCoordinates, growth Growth, err error) {
	cover, err := intendedGrid.cover(shape, MaxIntendedCorners)
	if err != nil {
		return coordinates, growth, err
	}
	growth.add(shape, cover)
	var w uper.Writer
	if circle, ok := cover.(Circle); ok {
		writeEllipsoidPoint(&w, circle.Centre)
		coordinates.Radius = int(circle.Radius / intendedGrid.radiusStep)
		coordinates.Center, err = w.Bytes()
		return coordinates, growth, err
	}
	polygon, _ := cover.(Polygon)
	if given, _ := shape.(Polygon); !slices.Equal(given.corners(), polygon) {
		polygon = polygon.clockwise() // one that came coded goes out as it came
	}
	w.Int("corners", len(polygon), 3, MaxIntendedCorners)
	for _, corner := range polygon {
		writeEllipsoidPoint(&w, corner)
	}
	coordinates.Polygon, err = w.Bytes()
	return coordinates, growth, err
}

// ParseIntendedArea returns the shape that coordinates describe. An error counts
// bits from the start of the Polygon or Center octets.
func ParseIntendedArea(coordinates rrc.AreaCoordinates) (Shape, error) {
	if coordinates.Polygon == nil {
		return parseIntendedCircle(coordinates)
	}

	r := uper.NewReader(coordinates.Polygon)
	corners := uper.ReadList(r, "polygonArea", minCorners, MaxIntendedCorners, readEllipsoidPoint)
	if err := r.Err(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrShape, err)
	}
	return Polygon(corners), nil
}

func parseIntendedCircle(coordinates rrc.AreaCoordinates) (Shape, error) {
	circle := Circle{Radius: Metres(coordinates.Radius) * intendedGrid.radiusStep}
	r := uper.NewReader(coordinates.Center)
	r.Field("center", func(r *uper.Reader) { readEllipsoidPoint(&circle.Centre, r) })
	if err := r.Err(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrShape, err)
	}
	return circle, nil
}

// Reduce returns a polygon of at most so many corners that contains g, and by
// how much it is larger. The corners are ones that an intended service area can
// have, so no rounding is left to do. It takes time in n log n.
func (g Polygon) Reduce(corners int) (Polygon, Growth, error) {
	cover, err := intendedGrid.coverPolygon(g, corners)
	if err != nil {
		return nil, Growth{}, err
	}
	return cover.clockwise(), Growth{Before: g.Area(), After: cover.Area()}, nil
}

// clockwise is the direction that TS 23.032 §5.4 asks for.
func (g Polygon) clockwise() Polygon {
	corners := g.vectors()
	if flat, _ := newPlane(corners); flat.ring(corners).area() > 0 {
		g = slices.Clone(g)
		slices.Reverse(g[1:])
	}
	return g
}

func writeEllipsoidPoint(w *uper.Writer, p Point) {
	latitude, longitude := ellipsoidCodesOf(p)
	w.Flags(latitude < 0)
	w.Int("degreesLatitude", max(latitude, -latitude), 0, ellipsoidCodes-1)
	w.Int("degreesLongitude", longitude, -ellipsoidCodes, ellipsoidCodes-1)
}

func readEllipsoidPoint(p *Point, r *uper.Reader) {
	south := r.Flag("latitudeSign")
	latitude := r.Int("degreesLatitude", 0, ellipsoidCodes-1)
	longitude := r.Int("degreesLongitude", -ellipsoidCodes, ellipsoidCodes-1)
	if south {
		latitude = -latitude
	}
	*p = ellipsoidPoint(latitude, longitude)
}

// ellipsoidCodesOf rounds as TS 23.032 §6.1 does: towards the equator, and westward.
func ellipsoidCodesOf(p Point) (latitude, longitude int) {
	latitude = max(1-ellipsoidCodes, min(int(p.Latitude*ellipsoidCodes/90), ellipsoidCodes-1))
	if longitude = int(math.Floor(p.Longitude * ellipsoidCodes / 180)); longitude == ellipsoidCodes {
		longitude = -ellipsoidCodes
	}
	return latitude, longitude
}

func ellipsoidPoint(latitude, longitude int) Point {
	return Point{Latitude: float64(latitude) * 90 / ellipsoidCodes, Longitude: float64(longitude) * 180 / ellipsoidCodes}
}
