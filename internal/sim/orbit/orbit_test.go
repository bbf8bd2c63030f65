package orbit_test

import (
	"math"
	"testing"
	"time"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/rrc"
)

// polar returns an orbit that starts over 0°N 0°E, northward. The earth's rotation barely changes its ground speed.
func polar(altitude float64) orbit.Orbit {
	elements := rrc.OrbitalElements{SemiMajorAxis: orbit.EquatorialRadius + altitude, Inclination: math.Pi / 2}
	return orbit.Orbit{OrbitalElements: elements}
}

func vector(v [3]float64) r3.Vector { return r3.Vector{X: v[0], Y: v[1], Z: v[2]} }

func centreAt(beam orbit.Beam, t time.Duration) geo.Point {
	circle, _ := beam.Coverage(t)
	return circle.Centre
}

// The figures follow from the reference orbits of TR 38.821 §4.2.
func TestGroundSpeedAndPassTimeAreThoseOfTheReferenceOrbits(t *testing.T) {
	references := map[string]struct{ altitude, groundSpeed, pass float64 }{
		"LEO-600":  {600e3, 6910, 510},
		"LEO-1200": {1200e3, 6110, 875},
	}
	for name, want := range references {
		t.Run(name, func(t *testing.T) {
			moving := orbit.Beam{Orbit: polar(want.altitude), Kind: orbit.EarthMoving}
			speed := float64(centreAt(moving, 0).DistanceTo(centreAt(moving, time.Second)))

			steered := orbit.Beam{
				Orbit: moving.Orbit, Kind: orbit.QuasiEarthFixed, Aim: &geo.Point{}, MinElevation: orbit.Radians(10),
			}
			pass := 0.0
			for at := -20 * time.Minute; at < 20*time.Minute; at += time.Second {
				if _, isOn := steered.Coverage(at); isOn {
					pass++
				}
			}

			t.Logf("%.0f m/s over the ground, and a pass of %.0f s", speed, pass)
			if math.Abs(speed/want.groundSpeed-1) > 0.02 || math.Abs(pass/want.pass-1) > 0.02 {
				t.Errorf("want %.0f m/s and %.0f s, within 2%%", want.groundSpeed, want.pass)
			}
		})
	}
}

func TestAGeostationarySatelliteStandsStill(t *testing.T) {
	for _, at := range []time.Duration{0, 7 * time.Hour, 400 * 24 * time.Hour} {
		state := orbit.Geostationary(90).State(at)
		miss := vector(state.Position).Distance(r3.Vector{Y: 42_164_000})
		if miss > 500 || vector(state.Velocity).Norm() > 0.001 {
			t.Errorf("after %v it has %+v", at, state)
		}
	}
}

func TestTheEarthTurnsEastBelowAnOrbit(t *testing.T) {
	const period = 5801 * time.Second // at 600 km
	beam := orbit.Beam{Orbit: polar(600e3), Kind: orbit.EarthMoving}
	if got := centreAt(beam, period); got.DistanceTo(geo.Point{Longitude: -24.24}) > 5000 {
		t.Errorf("after one turn the beam is at %v, want 24.24° west", got)
	}
}

func TestBeamsLeaveNoGapAndDoNotCoincide(t *testing.T) {
	const radius = 100_000
	var circles []geo.Circle
	for place := range 19 {
		beam := orbit.Beam{Orbit: polar(600e3), Kind: orbit.EarthMoving, Radius: radius, Place: place}
		circle, _ := beam.Coverage(0)
		for _, other := range circles {
			if distance := other.Centre.DistanceTo(circle.Centre); distance < 1.7*radius {
				t.Errorf("beam %d is %.0f m from another", place, distance)
			}
		}
		circles = append(circles, circle)
	}

	for north := -25; north <= 25; north++ {
		for east := -25; east <= 25; east++ {
			point := geo.Point{Latitude: float64(north) / 10, Longitude: float64(east) / 10}
			isCovered := false
			for _, circle := range circles {
				isCovered = isCovered || circle.Contains(point)
			}
			if !isCovered && math.Hypot(point.Latitude, point.Longitude) < 3 {
				t.Errorf("no beam covers %v", point)
			}
		}
	}
}

func TestASteeredBeamStaysForItsDwell(t *testing.T) {
	steered := orbit.Beam{Orbit: polar(600e3), Kind: orbit.QuasiEarthFixed, Dwell: time.Minute}
	moving := orbit.Beam{Orbit: steered.Orbit, Kind: orbit.EarthMoving}
	for at, halfway := range map[time.Duration]time.Duration{-1: -30, 0: 30, 59: 30, 60: 90} {
		want := centreAt(moving, halfway*time.Second)
		if got := centreAt(steered, at*time.Second); got != want {
			t.Errorf("at %d s it is on %v, want %v", at, got, want)
		}
	}
}

func TestAConstellationIsEvenlySpaced(t *testing.T) {
	orbits := orbit.Constellation{First: polar(780e3), Planes: 6, PerPlane: 10, Spread: math.Pi, Phasing: 2}.Orbits()
	if len(orbits) != 60 {
		t.Fatalf("%d satellites", len(orbits))
	}
	second := orbits[11] // of the second plane
	if math.Abs(second.Longitude-orbit.Radians(30)) > 1e-9 || math.Abs(second.MeanAnomaly-orbit.Radians(36+12)) > 1e-9 {
		t.Errorf("got %+v", second)
	}
}
