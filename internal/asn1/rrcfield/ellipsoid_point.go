package rrcfield

import (
	"math"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// EllipsoidCodes is the number of codes that an [EllipsoidPoint] has for 90° of
// latitude, and for 180° of longitude (TS 23.032 §6.1).
const EllipsoidCodes = 1 << 23

// An EllipsoidPoint is the Ellipsoid-Point of TS 37.355 §6.4.1.
type EllipsoidPoint struct {
	south               bool
	latitude, longitude int
}

// NewEllipsoidPoint rounds degrees as TS 23.032 §6.1 does: towards the equator, and westward.
// The sign is that of the latitude as given, even if its size is rounded to zero.
func NewEllipsoidPoint(latitude, longitude float64) EllipsoidPoint {
	p := EllipsoidPoint{
		south:     math.Signbit(latitude),
		latitude:  int(math.Abs(latitude) * EllipsoidCodes / 90),
		longitude: int(math.Floor(longitude * EllipsoidCodes / 180)),
	}
	p.latitude = min(p.latitude, EllipsoidCodes-1) // the poles themselves have no code
	if p.longitude == EllipsoidCodes {
		p.longitude = -EllipsoidCodes // 180° east is 180° west
	}
	return p
}

// Degrees is the inverse of [NewEllipsoidPoint]. The first code south of the equator
// gives a negative zero, and so is coded the same again.
func (p EllipsoidPoint) Degrees() (latitude, longitude float64) {
	latitude = float64(p.latitude) * 90 / EllipsoidCodes
	if p.south {
		latitude = -latitude
	}
	return latitude, float64(p.longitude) * 180 / EllipsoidCodes
}

// Write writes the point.
func (p EllipsoidPoint) Write(w *uper.Writer) {
	w.Flags(p.south) // latitudeSign
	w.Int("degreesLatitude", p.latitude, 0, EllipsoidCodes-1)
	w.Int("degreesLongitude", p.longitude, -EllipsoidCodes, EllipsoidCodes-1)
}

// ReadEllipsoidPoint reads a point.
func ReadEllipsoidPoint(r *uper.Reader) EllipsoidPoint {
	var p EllipsoidPoint
	p.south = r.Flag("latitudeSign")
	p.latitude = r.Int("degreesLatitude", 0, EllipsoidCodes-1)
	p.longitude = r.Int("degreesLongitude", -EllipsoidCodes, EllipsoidCodes-1)
	return p
}
