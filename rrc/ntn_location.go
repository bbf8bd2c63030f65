package rrc

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A Location is a point on the earth, in degrees north and east.
type Location struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// locationCodes is the number of codes that an Ellipsoid-Point has for 90° of
// latitude, and for 180° of longitude (TS 23.032 §6.1).
const locationCodes = 1 << 23

// NewReferenceLocation returns the Ellipsoid-Point of TS 37.355 §6.4.1 for either
// location of a [SIB19]. It rounds towards the equator, and westward (TS 23.032 §6.1).
func NewReferenceLocation(l Location) (Octets, error) {
	if math.IsNaN(l.Latitude) || math.Abs(l.Latitude) > 90 {
		return nil, fmt.Errorf("%w: the latitude of referenceLocation is %g°, not in -90..90", ErrRange, l.Latitude)
	}
	if math.IsNaN(l.Longitude) || math.Abs(l.Longitude) > 180 {
		return nil, fmt.Errorf("%w: the longitude of referenceLocation is %g°, not in -180..180", ErrRange, l.Longitude)
	}

	latitude := int(math.Abs(l.Latitude) * locationCodes / 90)
	latitude = min(latitude, locationCodes-1) // the poles themselves have no code
	longitude := int(math.Floor(l.Longitude * locationCodes / 180))
	if longitude == locationCodes {
		longitude = -locationCodes // 180° east is 180° west
	}

	var w uper.Writer
	w.Flags(l.Latitude < 0) // latitudeSign
	w.Int("degreesLatitude", latitude, 0, locationCodes-1)
	w.Int("degreesLongitude", longitude, -locationCodes, locationCodes-1)
	return w.Bytes()
}

// ParseReferenceLocation is the inverse of [NewReferenceLocation]. An error counts
// bits from the start of the location's octets.
func ParseReferenceLocation(encoded []byte) (Location, error) {
	r := uper.NewReader(encoded)
	south := r.Flag("latitudeSign")
	latitude := r.Int("degreesLatitude", 0, locationCodes-1)
	longitude := r.Int("degreesLongitude", -locationCodes, locationCodes-1)
	if err := r.Err(); err != nil {
		return Location{}, fmt.Errorf("referenceLocation: %w", err)
	}
	if south {
		latitude = -latitude
	}
	return Location{
		Latitude:  float64(latitude) * 90 / locationCodes,
		Longitude: float64(longitude) * 180 / locationCodes,
	}, nil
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
