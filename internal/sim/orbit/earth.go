package orbit

import (
	"math"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/geo"
)

const (
	// EquatorialRadius is that of WGS 84, in metres. Altitudes count from it.
	EquatorialRadius    = 6_378_137.0
	polarRadius         = 6_356_752.0
	eccentricitySquared = 0.00669437999014
)

// Radians converts from degrees.
func Radians(degrees float64) float64 { return degrees * math.Pi / 180 }

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

// zenith returns the direction that is straight up at a point.
func zenith(p geo.Point) r3.Vector {
	sinLatitude, cosLatitude := math.Sincos(Radians(p.Latitude))
	sinLongitude, cosLongitude := math.Sincos(Radians(p.Longitude))
	return r3.Vector{X: cosLatitude * cosLongitude, Y: cosLatitude * sinLongitude, Z: sinLatitude}
}

// pointWithZenith is the inverse of zenith.
func pointWithZenith(up r3.Vector) geo.Point {
	return geo.Point{
		Latitude:  degrees(math.Atan2(up.Z, math.Hypot(up.X, up.Y))),
		Longitude: degrees(math.Atan2(up.Y, up.X)),
	}
}

// zenithBelow returns the zenith of the ground between a position and the earth's centre.
func zenithBelow(position r3.Vector) r3.Vector {
	position.Z /= 1 - eccentricitySquared
	return position.Normalize()
}

// sightLine returns the way to a satellite from the ground that has this zenith.
func sightLine(up, satellite r3.Vector) r3.Vector {
	ground := up.Mul(EquatorialRadius / math.Sqrt(1-eccentricitySquared*up.Z*up.Z))
	ground.Z *= 1 - eccentricitySquared
	return satellite.Sub(ground)
}

// elevation returns a satellite's angle above the horizon of the ground that has this zenith.
func elevation(up, satellite r3.Vector) float64 {
	return math.Pi/2 - up.Angle(sightLine(up, satellite)).Radians()
}
