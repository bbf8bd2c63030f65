package orbit

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A Kind says how a beam moves over the ground (TS 38.300 §16.14.1).
type Kind string

// An earth-fixed beam never moves, a quasi-earth-fixed one is steered at a place for
// a time, and an earth-moving one goes with its satellite.
const (
	EarthFixed      Kind = "earth-fixed"
	QuasiEarthFixed Kind = "quasi-earth-fixed"
	EarthMoving     Kind = "earth-moving"
)

// A Beam is one cell of a satellite. It covers a circle on the ground.
type Beam struct {
	Cell   rrc.CellIdentity
	Orbit  Orbit
	Kind   Kind
	Radius geo.Metres
	// Place is which of its satellite's beams this is. They form a honeycomb, with 0
	// in the middle, 1 to 6 around that, 7 to 18 around those, and so on.
	Place int
	// Aim is where the middle of the honeycomb is held. Without it, that is below the satellite.
	Aim *geo.Point
	// Dwell is how long a quasi-earth-fixed beam without an Aim stays on one place, which
	// is the one that the satellite is over halfway through that time.
	Dwell time.Duration
	// MinElevation is in radians. The beam is off while its centre sees the satellite lower.
	MinElevation float64
}

// Validate checks that the kind of beam suits the orbit and the other fields, and that it is ever on.
func (b *Beam) Validate() error {
	if err := b.Orbit.Validate(); err != nil {
		return err
	}
	isSteered := b.Kind == QuasiEarthFixed
	switch {
	case b.Kind == EarthFixed && !b.Orbit.isGeosynchronous():
		return errors.New("an earth-fixed beam needs a geosynchronous orbit; try quasi-earth-fixed")
	case b.Kind == EarthMoving && b.Aim != nil:
		return errors.New("an earth-moving beam has no aim, as it goes with its satellite")
	case !isSteered && b.Dwell != 0:
		return errors.New("only a quasi-earth-fixed beam has a dwell")
	case isSteered && (b.Aim == nil) == (b.Dwell == 0):
		return errors.New("give a quasi-earth-fixed beam either an aim or a dwell")
	case isSteered && b.Aim != nil:
		return nil
	}

	// A beam with a dwell is lowest at its start.
	if angle := b.elevation(0); angle < b.MinElevation {
		return fmt.Errorf("the centre of beam %d sees the satellite at %.1f°, and the least elevation is %.1f°",
			b.Place+1, degrees(angle), degrees(b.MinElevation))
	}
	return nil
}

// Coverage returns the beam's circle at a time after the epoch, and whether the beam is on.
func (b *Beam) Coverage(t time.Duration) (_ geo.Circle, isOn bool) {
	up := b.centre(t)
	satellite, _ := b.Orbit.inertialState(t)
	return geo.Circle{Centre: pointWithZenith(up), Radius: b.Radius}, elevation(up, satellite) >= b.MinElevation
}

func (b *Beam) elevation(t time.Duration) float64 {
	satellite, _ := b.Orbit.inertialState(t)
	return elevation(b.centre(t), satellite)
}

// centre returns the zenith of the beam's centre.
func (b *Beam) centre(t time.Duration) r3.Vector {
	if b.Aim != nil {
		north := zenith(geo.Point{Latitude: b.Aim.Latitude + 90, Longitude: b.Aim.Longitude})
		return b.inHoneycomb(zenith(*b.Aim), north)
	}
	switch b.Kind {
	case EarthFixed:
		t = 0
	case QuasiEarthFixed:
		t = b.dwellEnd(t) - b.Dwell/2
	case EarthMoving:
	}
	position, velocity := b.Orbit.inertialState(t)
	return b.inHoneycomb(zenithBelow(position), velocity)
}

// dwellEnd returns when a beam with a dwell is next steered elsewhere.
func (b *Beam) dwellEnd(t time.Duration) time.Duration {
	start := t.Truncate(b.Dwell)
	if start > t { // before the epoch
		return start
	}
	return start + b.Dwell
}

// inHoneycomb returns the zenith of the beam's place, given that of the middle and the way to place 1.
func (b *Beam) inHoneycomb(middle, ahead r3.Vector) r3.Vector {
	if b.Place == 0 {
		return middle
	}
	right := ahead.Cross(middle).Normalize()
	ahead = middle.Cross(right)

	// Circles that are √3 radii apart just leave no gap.
	spacing := math.Sqrt(3) * float64(b.Radius) / EquatorialRadius
	forward, sideways := honeycombOffset(b.Place)
	way := ahead.Mul(forward).Add(right.Mul(sideways))
	sin, cos := math.Sincos(spacing * way.Norm())
	return middle.Mul(cos).Add(way.Normalize().Mul(sin))
}

// honeycombOffset returns where a place other than 0 is, in distances between neighbours.
func honeycombOffset(place int) (forward, sideways float64) {
	const sides = 6
	ring := 1
	place--
	for place >= sides*ring {
		place -= sides * ring
		ring++
	}

	// The place is some steps along a side of its ring, from a corner.
	side := place / ring
	steps := float64(place % ring)
	sinCorner, cosCorner := math.Sincos(float64(side) * 2 * math.Pi / sides)
	sinSide, cosSide := math.Sincos(float64(side+2) * 2 * math.Pi / sides)
	return float64(ring)*cosCorner + steps*cosSide, float64(ring)*sinCorner + steps*sinSide
}
