package geo

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The limits for one alert. A circle counts as one point, and a polygon as one
// more than its corners, because the first is sent again at the end.
const (
	MaxWarningShapes = 10
	MaxWarningPoints = 100
)

// The coding is a run of tag-length-value elements (TS 23.041 §9.3.63, which
// refers to ATIS-0700041 §5.2).
const (
	tagMaxWait = 1
	tagPolygon = 2
	tagCircle  = 3

	// An element's header has its tag, its length in octets with the header, and reserved bits.
	headerOctets = 2
	tagBits      = 4
	lengthBits   = 10
	reservedBits = 2

	coordinateBits  = 22
	coordinateCodes = 1 << coordinateBits
	pointBits       = 2 * coordinateBits
	radiusBits      = 20
	maxWaitBits     = 8

	// deviceWait is the maximum wait time that leaves the time to the device.
	deviceWait = 255
)

// warningGrid is what Warning Area Coordinates can express.
var warningGrid = grid{
	snap:           func(p Point) Point { return warningPoint(warningCodes(p)) },
	maxSnapShift:   r2.Point{X: halfTurn / coordinateCodes, Y: quarterTurn / coordinateCodes},
	radiusStep:     kilometre / 64,
	maxRadiusSteps: 1<<radiusBits - 1,
}

// A WarningArea is the content of Warning Area Coordinates.
type WarningArea struct {
	Shapes []Shape
	// MaxWait is how long a UE may look for its position, in whole seconds up to
	// 254. Without HasMaxWait the device decides.
	MaxWait    time.Duration
	HasMaxWait bool
}

// Contains reports whether p is in any of the shapes. An area without shapes
// restricts nothing.
func (a WarningArea) Contains(p Point) bool {
	return len(a.Shapes) == 0 || slices.ContainsFunc(a.Shapes, func(s Shape) bool { return s.Contains(p) })
}

// Encode returns the coordinates, and by how much rounding enlarged the shapes.
//
// A shape that the coding can express is written as it is. Any other polygon is enlarged
// so that it holds on every phone, with no more corners, or else becomes a circle.
// A circle's radius is rounded up on the sphere. [CoverWarningArea] also allows for WGS 84.
func (a WarningArea) Encode() ([]byte, Growth, error) {
	if err := a.validate(); err != nil {
		return nil, Growth{}, err
	}

	var w uper.Writer
	if a.HasMaxWait {
		writeHeader(&w, tagMaxWait, maxWaitBits)
		w.Bits(uint64(a.MaxWait/time.Second), maxWaitBits)
	}

	var growth Growth
	for i, shape := range a.Shapes {
		cover, err := writeWarningShape(&w, shape)
		if err != nil {
			return nil, Growth{}, fmt.Errorf("shape %d: %w", i+1, err)
		}
		growth.add(shape, cover)
	}
	encoded, err := w.Bytes()
	return encoded, growth, err
}

func (a WarningArea) validate() error {
	if len(a.Shapes) == 0 {
		return fmt.Errorf("%w: the area has no shapes", ErrShape)
	}

	points := 0
	for i, shape := range a.Shapes {
		if err := shape.Validate(); err != nil {
			return fmt.Errorf("shape %d: %w", i+1, err)
		}
		points += cornerCount(shape) + 1 // a polygon's closing point, or a circle's centre
	}
	if len(a.Shapes) > MaxWarningShapes || points > MaxWarningPoints {
		return fmt.Errorf("%w: %d shapes with %d points, and the limits are %d and %d",
			ErrShape, len(a.Shapes), points, MaxWarningShapes, MaxWarningPoints)
	}

	validWait := a.MaxWait >= 0 && a.MaxWait < deviceWait*time.Second && a.MaxWait%time.Second == 0
	if a.HasMaxWait && !validWait {
		return fmt.Errorf("maximum wait time %v is not a whole number of seconds from 0 to %d", a.MaxWait, deviceWait-1)
	}
	return nil
}

// writeWarningShape writes a shape on the grid that contains the given one, and returns it.
func writeWarningShape(w *uper.Writer, shape Shape) (Shape, error) {
	cover, err := warningGrid.cover(shape, cornerCount(shape))
	if err != nil {
		return nil, err
	}
	switch cover := cover.(type) {
	case Circle:
		writeWarningCircle(w, cover)
	case Polygon:
		writeWarningPolygon(w, cover)
	}
	return cover, nil
}

func writeWarningCircle(w *uper.Writer, circle Circle) {
	writeHeader(w, tagCircle, pointBits+radiusBits)
	writeWarningPoint(w, circle.Centre)
	w.Bits(uint64(circle.Radius/warningGrid.radiusStep), radiusBits)
}

func writeWarningPolygon(w *uper.Writer, polygon Polygon) {
	valueBits := pointBits * (len(polygon) + 1)
	writeHeader(w, tagPolygon, valueBits)
	for _, corner := range polygon {
		writeWarningPoint(w, corner)
	}
	writeWarningPoint(w, polygon[0]) // the closing point

	padding := (8 - valueBits%8) % 8
	w.Bits(0, padding)
}

func writeHeader(w *uper.Writer, tag uint64, valueBits int) {
	valueOctets := (valueBits + 7) / 8
	w.Bits(tag, tagBits)
	w.Int("length", headerOctets+valueOctets, 0, 1<<lengthBits-1)
	w.Bits(0, reservedBits)
}

func writeWarningPoint(w *uper.Writer, p Point) {
	latitude, longitude := warningCodes(p)
	w.Bits(latitude, coordinateBits)
	w.Bits(longitude, coordinateBits)
}

// warningCodes returns the nearest codes. They count up from the south pole and from 180° west.
func warningCodes(p Point) (latitude, longitude uint64) {
	latitude = uint64(math.Round((p.Latitude + 90) / 180 * coordinateCodes))
	latitude = min(latitude, coordinateCodes-1) // the north pole itself has no code

	longitude = uint64(math.Round((p.Longitude + 180) / 360 * coordinateCodes))
	longitude %= coordinateCodes // 180° east is 180° west
	return latitude, longitude
}

// warningPoint returns the point that has the codes.
func warningPoint(latitude, longitude uint64) Point {
	return Point{
		Latitude:  float64(latitude)*180/coordinateCodes - 90,
		Longitude: float64(longitude)*360/coordinateCodes - 180,
	}
}
