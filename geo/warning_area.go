package geo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// ErrCoordinates reports Warning Area Coordinates that cannot be read.
var ErrCoordinates = errors.New("malformed warning area coordinates")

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

	coordinateBits = 22
	pointBits      = 2 * coordinateBits
	radiusBits     = 20
	maxWaitBits    = 8

	// deviceWait is the maximum wait time that leaves the time to the device.
	deviceWait = 255
)

var warningGrid = grid{
	snap:        func(p Point) Point { return warningPoint(warningCodes(p)) },
	slack:       6,
	radiusStep:  1000. / 64,
	radiusSteps: 1<<radiusBits - 1,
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
func (a WarningArea) Encode() ([]byte, Growth, error) {
	if err := a.validate(); err != nil {
		return nil, Growth{}, err
	}
	var w uper.Writer
	if a.HasMaxWait {
		writeHeader(&w, tagMaxWait, 8)
		w.Bits(uint64(a.MaxWait/time.Second), 8)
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
	points := 0
	for i, shape := range a.Shapes {
		if err := shape.Validate(); err != nil {
			return fmt.Errorf("shape %d: %w", i+1, err)
		}
		polygon, _ := shape.(Polygon)
		points += len(polygon.corners()) + 1
	}
	switch {
	case len(a.Shapes) == 0:
		return fmt.Errorf("%w: the area has no shapes", ErrShape)
	case len(a.Shapes) > MaxWarningShapes || points > MaxWarningPoints:
		return fmt.Errorf("%w: %d shapes with %d points, and the limits are %d and %d",
			ErrShape, len(a.Shapes), points, MaxWarningShapes, MaxWarningPoints)
	case a.HasMaxWait && (a.MaxWait < 0 || a.MaxWait >= deviceWait*time.Second || a.MaxWait%time.Second != 0):
		return fmt.Errorf("maximum wait time %v is not a whole number of seconds from 0 to %d", a.MaxWait, deviceWait-1)
	}
	return nil
}

func writeWarningShape(w *uper.Writer, shape Shape) (Shape, error) {
	if circle, ok := shape.(Circle); ok {
		cover, err := warningGrid.coverCircle(circle)
		writeHeader(w, tagCircle, 2*coordinateBits+radiusBits)
		writeWarningPoint(w, cover.Centre)
		w.Bits(uint64(cover.Radius/warningGrid.radiusStep), radiusBits)
		return cover, err
	}
	polygon, _ := shape.(Polygon)
	cover, err := warningGrid.coverPolygon(polygon, len(polygon.corners()))
	if err != nil {
		return nil, err
	}
	bits := 2 * coordinateBits * (len(cover) + 1)
	writeHeader(w, tagPolygon, bits)
	for _, corner := range slices.Concat(cover, cover[:1]) {
		writeWarningPoint(w, corner)
	}
	w.Bits(0, bits%8)
	return cover, nil
}

func writeHeader(w *uper.Writer, tag uint64, valueBits int) {
	w.Bits(tag, 4)
	w.Int("length", headerOctets+(valueBits+7)/8, 0, 1023)
	w.Bits(0, 2)
}

func writeWarningPoint(w *uper.Writer, p Point) {
	latitude, longitude := warningCodes(p)
	w.Bits(latitude, coordinateBits)
	w.Bits(longitude, coordinateBits)
}

// warningCodes returns the nearest codes. The north pole has none, and 180° east
// has that of 180° west.
func warningCodes(p Point) (latitude, longitude uint64) {
	const codes = 1 << coordinateBits
	return min(uint64(math.Round((p.Latitude+90)/180*codes)), codes-1), uint64(math.Round((p.Longitude+180)/360*codes)) % codes
}

func warningPoint(latitude, longitude uint64) Point {
	const codes = 1 << coordinateBits
	return Point{Latitude: float64(latitude)*180/codes - 90, Longitude: float64(longitude)*360/codes - 180}
}

// ParseWarningArea reads Warning Area Coordinates. It skips unknown elements,
// and does not hold the sender to the limits on shapes and points. An error names
// the field, as in element[1].circle.radius, and the bit at which reading failed.
func ParseWarningArea(coordinates []byte) (WarningArea, error) {
	var area WarningArea
	r := uper.NewReader(coordinates)
	for i := 0; r.Pos() < 8*len(coordinates); i++ {
		r.Item("element", i, area.readElement)
		if err := r.Err(); err != nil {
			return WarningArea{}, fmt.Errorf("%w: %w", ErrCoordinates, err)
		}
	}
	return area, nil
}

// readElement adds what one tag-length-value element says to the area.
func (a *WarningArea) readElement(r *uper.Reader) {
	tag := r.Bits("tag", tagBits)
	lengthAt := r.Pos()
	length := int(r.Bits("length", lengthBits))
	r.Bits("reserved", reservedBits)
	if length < headerOctets {
		r.Fail(uper.ErrRange, "length", lengthAt, fmt.Sprintf("is %d, less than the header's own octets", length))
		return
	}

	valueOctets := length - headerOctets
	switch tag {
	case tagMaxWait:
		r.Within("maximumWaitTime", valueOctets, a.readMaxWait)
	case tagCircle:
		r.Within("circle", valueOctets, a.readCircle)
	case tagPolygon:
		r.Within("polygon", valueOctets, func(r *uper.Reader) { a.readPolygon(r, valueOctets) })
	default:
		r.Within("value", valueOctets, func(*uper.Reader) {})
	}
}

func (a *WarningArea) readMaxWait(r *uper.Reader) {
	seconds := r.Bits(uper.Self, maxWaitBits)
	if seconds != deviceWait {
		a.MaxWait = time.Duration(seconds) * time.Second
		a.HasMaxWait = true
	}
}

func (a *WarningArea) readCircle(r *uper.Reader) {
	centre := readWarningPoint(r)
	steps := r.Bits("radius", radiusBits)
	a.Shapes = append(a.Shapes, Circle{Centre: centre, Radius: Metres(steps) * warningGrid.radiusStep})
}

// readPolygon reads as many points as the octets hold. It fails if those are too few for a polygon.
func (a *WarningArea) readPolygon(r *uper.Reader, octets int) {
	polygon := make(Polygon, max(minCorners, 8*octets/pointBits))
	for i := range polygon {
		r.Item(uper.Self, i, func(r *uper.Reader) { polygon[i] = readWarningPoint(r) })
	}
	a.Shapes = append(a.Shapes, polygon.corners())
}

func readWarningPoint(r *uper.Reader) Point {
	latitude := r.Bits("latitude", coordinateBits)
	longitude := r.Bits("longitude", coordinateBits)
	return warningPoint(latitude, longitude)
}
