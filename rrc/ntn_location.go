package rrc

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A Location is a point on the earth, in degrees north and east.
type Location struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// NewReferenceLocation returns the Ellipsoid-Point of TS 37.355 §6.4.1 for either
// location of a [SIB19]. It rounds towards the equator, and westward (TS 23.032 §6.1).
func NewReferenceLocation(l Location) (Octets, error) {
	if math.IsNaN(l.Latitude) || math.Abs(l.Latitude) > 90 {
		return nil, fmt.Errorf("%w: the latitude of referenceLocation is %g°, not in -90..90", ErrRange, l.Latitude)
	}
	if math.IsNaN(l.Longitude) || math.Abs(l.Longitude) > 180 {
		return nil, fmt.Errorf("%w: the longitude of referenceLocation is %g°, not in -180..180", ErrRange, l.Longitude)
	}

	var w uper.Writer
	rrcfield.NewEllipsoidPoint(l.Latitude, l.Longitude).Write(&w)
	return w.Bytes()
}

// ParseReferenceLocation is the inverse of [NewReferenceLocation]. An error counts
// bits from the start of the location's octets.
func ParseReferenceLocation(encoded []byte) (Location, error) {
	r := uper.NewReader(encoded)
	latitude, longitude := rrcfield.ReadEllipsoidPoint(r).Degrees()
	if err := r.Err(); err != nil {
		return Location{}, fmt.Errorf("referenceLocation: %w", err)
	}
	return Location{Latitude: latitude, Longitude: longitude}, nil
}

// A DistanceThresh is the distance from the reference location at which a UE starts to
// measure other cells (TS 38.304 §5.2.4.2), in steps of 50 m.
type DistanceThresh int

var distanceThreshScale = scale{name: "distanceThresh", hi: 65525, step: 50, unit: " m"}

// NewDistanceThresh rounds to the nearest step.
func NewDistanceThresh(metres float64) (DistanceThresh, error) {
	code, err := distanceThreshScale.code(metres)
	return DistanceThresh(code), err
}

// Metres returns the distance.
func (d DistanceThresh) Metres() float64 { return distanceThreshScale.value(int64(d)) }
