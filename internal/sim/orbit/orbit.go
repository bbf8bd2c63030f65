// Package orbit moves satellites and their beams, and tells a node what its cells cover.
//
// The model is two-body motion about an earth that turns. It has no drag and no pull of
// the equator's bulge, so it serves to study coverage, and not to track a real satellite.
package orbit

import (
	"fmt"
	"math"
	"time"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/rrc"
)

const (
	// gravitationalParameter is the earth's GM in m³/s², and earthRotation is in rad/s (WGS 84).
	gravitationalParameter = 3.986004418e14
	earthRotation          = 7.292115e-5

	// An orbit stays above the air, and within what SIB19's state vector can hold (TS 38.331 §6.3.2).
	minAltitude = 160e3
	maxAltitude = 37_000e3
)

// An Orbit is Kepler's elements at an epoch. As in SIB19, their frame is inertial, and is
// the earth-fixed one at the epoch.
type Orbit struct {
	rrc.OrbitalElements
	// Epoch is zero for the start of the run.
	Epoch time.Time
}

// Geostationary returns the orbit that stays over a longitude, in degrees east.
func Geostationary(longitude float64) Orbit {
	return Orbit{OrbitalElements: rrc.OrbitalElements{
		SemiMajorAxis: math.Cbrt(gravitationalParameter / (earthRotation * earthRotation)),
		MeanAnomaly:   Radians(longitude),
	}}
}

// Validate checks that the orbit is neither too low nor too high at any point, and that SIB19 can describe it.
func (o Orbit) Validate() error {
	lowest := o.SemiMajorAxis*(1-o.Eccentricity) - EquatorialRadius
	highest := o.SemiMajorAxis*(1+o.Eccentricity) - EquatorialRadius
	if lowest < minAltitude || highest > maxAltitude {
		return fmt.Errorf("the orbit is %.0f to %.0f km high, and has to stay within %.0f to %.0f km",
			lowest/1000, highest/1000, minAltitude/1000, maxAltitude/1000)
	}
	if !o.fitsSIB19() {
		return fmt.Errorf("SIB19 cannot hold an orbit that is faster than %d m/s and has an eccentricity over %g",
			maxSpeed, maxEccentricity)
	}
	return nil
}

// topGroundSpeed is a bound in m/s for the point below the satellite, which is fastest at the periapsis.
func (o Orbit) topGroundSpeed() float64 {
	e := o.Eccentricity
	angularSpeed := o.meanMotion() * math.Sqrt((1+e)/(1-e)) / (1 - e)
	return (angularSpeed + earthRotation) * EquatorialRadius
}

// meanMotion is in rad/s.
func (o Orbit) meanMotion() float64 {
	return math.Sqrt(gravitationalParameter/o.SemiMajorAxis) / o.SemiMajorAxis
}

// isGeosynchronous reports whether a turn takes a sidereal day, to within 0.1%.
func (o Orbit) isGeosynchronous() bool { return math.Abs(o.meanMotion()/earthRotation-1) < 0.001 }

// State returns the earth-fixed position and velocity at a time after the epoch.
func (o Orbit) State(t time.Duration) rrc.StateVector {
	position, velocity := o.inertialState(t)
	velocity = velocity.Sub(r3.Vector{Z: earthRotation}.Cross(position))
	return rrc.StateVector{
		Position: [3]float64{position.X, position.Y, position.Z},
		Velocity: [3]float64{velocity.X, velocity.Y, velocity.Z},
	}
}

// inertialState is in the axes that the earth has at time t. The velocity leaves out that those turn.
func (o Orbit) inertialState(t time.Duration) (position, velocity r3.Vector) {
	meanMotion := o.meanMotion()
	anomaly := eccentricAnomaly(o.MeanAnomaly+meanMotion*t.Seconds(), o.Eccentricity)
	sin, cos := math.Sincos(anomaly)
	anomalyRate := meanMotion / (1 - o.Eccentricity*cos)

	semiMinorAxis := o.SemiMajorAxis * math.Sqrt(1-o.Eccentricity*o.Eccentricity)
	major, minor := o.axes(t)
	major = major.Mul(o.SemiMajorAxis)
	minor = minor.Mul(semiMinorAxis)

	position = major.Mul(cos - o.Eccentricity).Add(minor.Mul(sin))
	velocity = major.Mul(-sin).Add(minor.Mul(cos)).Mul(anomalyRate)
	return position, velocity
}

// axes returns the directions of the periapsis, and of a quarter turn after it.
func (o Orbit) axes(t time.Duration) (major, minor r3.Vector) {
	sinNode, cosNode := math.Sincos(o.Longitude - earthRotation*t.Seconds())
	sinInclination, cosInclination := math.Sincos(o.Inclination)
	toNode := r3.Vector{X: cosNode, Y: sinNode}
	afterNode := r3.Vector{X: -sinNode * cosInclination, Y: cosNode * cosInclination, Z: sinInclination}

	sin, cos := math.Sincos(o.Periapsis)
	return toNode.Mul(cos).Add(afterNode.Mul(sin)), toNode.Mul(-sin).Add(afterNode.Mul(cos))
}

// eccentricAnomaly solves Kepler's equation by Newton's method, which always converges from π.
func eccentricAnomaly(meanAnomaly, eccentricity float64) float64 {
	if eccentricity == 0 {
		return meanAnomaly
	}
	meanAnomaly -= 2 * math.Pi * math.Floor(meanAnomaly/(2*math.Pi))
	anomaly := math.Pi
	const maxSteps = 50
	for range maxSteps {
		sin, cos := math.Sincos(anomaly)
		step := (anomaly - eccentricity*sin - meanAnomaly) / (1 - eccentricity*cos)
		anomaly -= step
		if math.Abs(step) < 1e-12 {
			break
		}
	}
	return anomaly
}

// A Constellation is satellites that are evenly spaced in evenly spaced planes, after Walker.
type Constellation struct {
	// First is the orbit of the first satellite of the first plane.
	First            Orbit
	Planes, PerPlane int
	// Spread is the angle over which the planes are spaced: 2π, or π for polar orbits.
	Spread float64
	// Phasing puts each plane ahead of the one before, in turns divided by the number of satellites.
	Phasing int
}

// Orbits returns that of each satellite, plane by plane.
func (c Constellation) Orbits() []Orbit {
	var orbits []Orbit
	for plane := range c.Planes {
		lead := float64(plane*c.Phasing) / float64(c.Planes)
		for place := range c.PerPlane {
			o := c.First
			o.Longitude += c.Spread * float64(plane) / float64(c.Planes)
			o.MeanAnomaly += 2 * math.Pi * (float64(place) + lead) / float64(c.PerPlane)
			orbits = append(orbits, o)
		}
	}
	return orbits
}
