package geo

import (
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// ErrCoordinates reports Warning Area Coordinates that cannot be read.
var ErrCoordinates = errors.New("malformed warning area coordinates")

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
