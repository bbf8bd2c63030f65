package geo

import (
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// MaxIntendedCorners is the most corners of a Polygon of TS 37.355 §6.4.1.
const MaxIntendedCorners = 15

// ellipsoidCodes is the number of codes that an Ellipsoid-Point has for 90° of
// latitude, and for 180° of longitude (TS 23.032 §6.1).
const ellipsoidCodes = 1 << 23

// intendedGrid is what the areaCoordinates of SIB27 can express.
var intendedGrid = grid{
	snap:           func(p Point) Point { return ellipsoidPoint(ellipsoidCodesOf(p)) },
	maxSnapError:   3,
	maxSnapShift:   r2.Point{X: halfTurn / ellipsoidCodes, Y: quarterTurn / ellipsoidCodes},
	radiusStep:     50,
	maxRadiusSteps: 65535,
}

// EncodeIntendedArea returns the coordinates of an MBS intended service area that
// contains the shape, and by how much it is larger. That holds on the sphere, with
// great circles for edges. For an area that holds on every phone, see [CoverIntendedArea].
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

	// A polygon that needed no change keeps its direction too. One that was parsed
	// from coordinates is thus coded as the same octets again.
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
	writeEllipsoidPoint(&w, circle.Centre)
	centre, err := w.Bytes()
	return rrc.AreaCoordinates{Center: centre, Radius: int(circle.Radius / intendedGrid.radiusStep)}, err
}

func encodeIntendedPolygon(polygon Polygon) (rrc.AreaCoordinates, error) {
	var w uper.Writer
	w.Int("corners", len(polygon), minCorners, MaxIntendedCorners)
	for _, corner := range polygon {
		writeEllipsoidPoint(&w, corner)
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

// Reduce returns a polygon that contains g and has at most the given number of
// corners, and by how much it is larger. An intended service area can express those
// corners exactly, so no rounding is left to do. It takes time in n log n.
//
// A result of up to [MaxIntendedCorners] may go on the air as it is. So it contains g under
// both readings of edges (see [CoverWarningArea]), if any polygon is found that does.
func (g Polygon) Reduce(corners int) (Polygon, Growth, error) {
	cover, err := g.reduced(corners)
	if err != nil {
		return nil, Growth{}, err
	}
	var growth Growth
	growth.add(g, cover)
	return cover.clockwise(), growth, nil
}

func (g Polygon) reduced(corners int) (Polygon, error) {
	if corners >= minCorners && corners <= MaxIntendedCorners && g.Validate() == nil {
		isDone := cornerCount(g) <= corners && intendedGrid.hasAll(g)
		if !isDone {
			if cover := intendedGrid.polygonAround(regionOf(g), corners); cover != nil {
				return cover, nil
			}
		}
	}
	return intendedGrid.coverPolygon(g, corners)
}

// clockwise returns g in the direction that TS 23.032 §5.4 asks for, with the same first corner.
func (g Polygon) clockwise() Polygon {
	corners := g.vectors()
	flat, _ := newPlane(corners)
	if flat.ring(corners).area() <= 0 {
		return g
	}
	reversed := slices.Clone(g)
	slices.Reverse(reversed[1:])
	return reversed
}

func writeEllipsoidPoint(w *uper.Writer, p Point) {
	latitude, longitude := ellipsoidCodesOf(p)
	w.Flags(latitude < 0) // latitudeSign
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
// The latitude is negative in the south.
func ellipsoidCodesOf(p Point) (latitude, longitude int) {
	const maxLatitude = ellipsoidCodes - 1 // the poles themselves have no code
	latitude = int(p.Latitude * ellipsoidCodes / 90)
	latitude = max(-maxLatitude, min(latitude, maxLatitude))

	longitude = int(math.Floor(p.Longitude * ellipsoidCodes / 180))
	if longitude == ellipsoidCodes {
		longitude = -ellipsoidCodes // 180° east is 180° west
	}
	return latitude, longitude
}

// ellipsoidPoint returns the point that has the codes.
func ellipsoidPoint(latitude, longitude int) Point {
	return Point{
		Latitude:  float64(latitude) * 90 / ellipsoidCodes,
		Longitude: float64(longitude) * 180 / ellipsoidCodes,
	}
}
