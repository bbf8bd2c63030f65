package geo

import (
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// MaxIntendedCorners is the most corners of a Polygon of TS 37.355 §6.4.1.
const MaxIntendedCorners = 15

// intendedGrid is what the areaCoordinates of SIB27 can express.
var intendedGrid = grid{
	snap:           func(p Point) Point { return pointOf(p.ellipsoidPoint()) },
	maxSnapShift:   r2.Point{X: halfTurn / rrcfield.EllipsoidCodes, Y: quarterTurn / rrcfield.EllipsoidCodes},
	radiusStep:     50,
	maxRadiusSteps: 65535,
}

// EncodeIntendedArea returns the coordinates of one MBS intended service area that
// contains the shape, and by how much it is larger. It rounds as [WarningArea.Encode]
// does, and takes a polygon down to [MaxIntendedCorners]. A sender uses [CoverIntendedArea].
func EncodeIntendedArea(shape Shape) (rrc.AreaCoordinates, Growth, error) {
	cover, err := intendedGrid.cover(shape, MaxIntendedCorners)
	if err != nil {
		return rrc.AreaCoordinates{}, Growth{}, err
	}
	var growth Growth
	growth.add(shape, cover)

	if circle, ok := cover.(Circle); ok {
		coordinates, err := encodeIntendedCircle(circle)
		return coordinates, growth, err
	}

	// A new polygon goes out clockwise. One that needed no change keeps its direction,
	// so that parsed coordinates are coded as the same octets again.
	polygon, _ := cover.(Polygon)
	given := cornersOf(shape)
	if !slices.Equal(given.corners(), polygon) {
		polygon = polygon.clockwise()
	}
	coordinates, err := encodeIntendedPolygon(polygon)
	return coordinates, growth, err
}

func encodeIntendedCircle(circle Circle) (rrc.AreaCoordinates, error) {
	var w uper.Writer
	circle.Centre.ellipsoidPoint().Write(&w)
	centre, err := w.Bytes()
	return rrc.AreaCoordinates{Center: centre, Radius: int(circle.Radius / intendedGrid.radiusStep)}, err
}

func encodeIntendedPolygon(polygon Polygon) (rrc.AreaCoordinates, error) {
	var w uper.Writer
	w.Int("corners", len(polygon), minCorners, MaxIntendedCorners)
	for _, corner := range polygon {
		corner.ellipsoidPoint().Write(&w)
	}
	encoded, err := w.Bytes()
	return rrc.AreaCoordinates{Polygon: encoded}, err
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

// clockwise returns g in the direction that TS 23.032 §5.4 asks for, with the same first corner.
func (g Polygon) clockwise() Polygon {
	if g.inPlane().area() <= 0 {
		return g
	}
	reversed := slices.Clone(g)
	slices.Reverse(reversed[1:])
	return reversed
}

func readEllipsoidPoint(p *Point, r *uper.Reader) { *p = pointOf(rrcfield.ReadEllipsoidPoint(r)) }

func (p Point) ellipsoidPoint() rrcfield.EllipsoidPoint {
	return rrcfield.NewEllipsoidPoint(p.Latitude, p.Longitude)
}

func pointOf(coded rrcfield.EllipsoidPoint) Point {
	latitude, longitude := coded.Degrees()
	return Point{Latitude: latitude, Longitude: longitude}
}
