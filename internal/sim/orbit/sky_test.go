package orbit_test

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/golang/geo/r3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

var start = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newNode returns a node with the beams, whose slots last a millisecond.
func newNode(t testing.TB, beams ...orbit.Beam) *plugin.Node {
	t.Helper()
	config := plugin.DefaultConfig()
	config.MappedCells = []plugin.MappedCell{{ID: 0x10000, TAC: 1, Ground: geo.Circle{Radius: 100_000}}}
	config.Cells = nil
	for _, beam := range beams {
		check(t, beam.Validate())
		config.Cells = append(config.Cells, plugin.CellConfig{ID: beam.Cell, TAC: 1, Satellite: new(plugin.Satellite)})
	}
	node, err := plugin.New(config)
	check(t, err)
	return node
}

// sib19sOf runs a beam for a time, and returns each SIB19 that the node sends, by its slot.
func sib19sOf(t *testing.T, beam orbit.Beam, length time.Duration) map[rrc.Slot]rrc.SIB19 {
	t.Helper()
	node := newNode(t, beam)
	sky := orbit.NewSky([]orbit.Beam{beam}, start, 0)
	sent := make(map[rrc.Slot]rrc.SIB19)
	for now := rrc.Slot(0); now < rrc.Slot(length.Milliseconds()); {
		next, err := sky.Move(node, now)
		check(t, err)
		for tx := range node.Transmissions(next - 1) {
			if tx.Channel != rrc.ChannelSI {
				continue
			}
			message, err := rrc.ParseSystemInformation(tx.Payload, rrc.Extended)
			check(t, err)
			if encoded, ok := message.SIBs[0].(*rrc.EncodedSIB); ok && encoded.Type() == rrc.TypeSIB19 {
				sent[tx.Slot], err = rrc.ParseSIB19(encoded.Bytes)
				check(t, err)
			}
		}
		now = next
	}
	if windows := int(length / (320 * time.Millisecond)); len(sent) < windows {
		t.Fatalf("%d SIB19s in %d windows", len(sent), windows)
	}
	return sent
}

// The arithmetic of a UE, after TS 38.331 §6.3.2. It shares nothing with the model.
const (
	gm   = 3.986004418e14
	spin = 7.292115e-5
)

// positionFrom returns where a SIB19 puts its satellite in the slot that carried it.
func positionFrom(config *rrc.NTNConfig, slot rrc.Slot) r3.Vector {
	framesAhead := (config.Epoch.Value.SFN - int(slot/10%1024) + 1024) % 1024
	seconds := -float64(10*framesAhead+config.Epoch.Value.Subframe-int(slot%10)) / 1000
	if elements := config.Ephemeris.Orbital; elements != nil {
		return positionFromElements(elements, seconds)
	}

	codes := config.Ephemeris.PositionVelocity
	position := r3.Vector{X: float64(codes.X), Y: float64(codes.Y), Z: float64(codes.Z)}.Mul(1.3)
	velocity := r3.Vector{X: float64(codes.VX), Y: float64(codes.VY), Z: float64(codes.VZ)}.Mul(0.06)
	axis := r3.Vector{Z: spin}
	gravity := position.Mul(-gm / math.Pow(position.Norm(), 3))
	acceleration := gravity.Sub(axis.Cross(velocity).Mul(2)).Sub(axis.Cross(axis.Cross(position)))
	return position.Add(velocity.Mul(seconds)).Add(acceleration.Mul(seconds * seconds / 2))
}

// positionFromElements is for a circular orbit.
func positionFromElements(codes *rrc.Orbital, seconds float64) r3.Vector {
	const step = 2.341e-8
	radius := 6_500_000 + 4.249e-3*float64(codes.SemiMajorAxis)
	inclination := math.Mod(step*float64(codes.Inclination)+math.Pi, math.Pi)
	sin, cos := math.Sincos(step*float64(codes.Periapsis+codes.MeanAnomaly) + seconds*math.Sqrt(gm/radius)/radius)
	sinNode, cosNode := math.Sincos(step*float64(codes.Longitude) - spin*seconds)
	return r3.Vector{
		X: cos*cosNode - sin*sinNode*math.Cos(inclination),
		Y: cos*sinNode + sin*cosNode*math.Cos(inclination),
		Z: sin * math.Sin(inclination),
	}.Mul(radius)
}

func TestSIB19PutsTheSatelliteWhereTheModelHasIt(t *testing.T) {
	orbits := map[string]rrc.OrbitalElements{
		"low":           polar(600e3).OrbitalElements,
		"geostationary": orbit.Geostationary(140).OrbitalElements,
		"eccentric": {
			SemiMajorAxis: 2e7, Eccentricity: 0.5, Inclination: 1, Periapsis: 2, Longitude: 3, MeanAnomaly: 6,
		},
		"too fast for a state vector": {SemiMajorAxis: 6.6e6, Inclination: 3},
	}
	for name, elements := range orbits {
		t.Run(name, func(t *testing.T) {
			const age = 10 * time.Second
			o := orbit.Orbit{OrbitalElements: elements, Epoch: start.Add(-age)}
			beam := orbit.Beam{Orbit: o, Kind: orbit.EarthMoving, Radius: 50_000}
			worst := 0.0
			for slot, sib := range sib19sOf(t, beam, 2*time.Minute) {
				model := vector(o.State(age + time.Duration(slot)*time.Millisecond).Position)
				worst = max(worst, positionFrom(sib.Config, slot).Distance(model))
			}
			t.Logf("up to %.1f m off", worst)
			if worst > 100 {
				t.Error("want at most 100 m")
			}
		})
	}
}

func TestSIB19SaysWhenASteeredBeamLeaves(t *testing.T) {
	beams := map[time.Duration]orbit.Beam{
		// Each is the next boundary of the modification period.
		30720 * time.Millisecond: {Dwell: 30 * time.Second},
		256 * time.Second:        {Aim: &geo.Point{}}, // half of a pass is 255 s
	}
	for want, beam := range beams {
		beam.Orbit = polar(600e3)
		beam.Kind = orbit.QuasiEarthFixed
		beam.Radius = 50_000
		beam.MinElevation = orbit.Radians(10)
		for _, sib := range sib19sOf(t, beam, 10*time.Second) {
			if got := sib.ServiceEnd.Value.Time().Sub(start); got != want || sib.ReferenceLocation == nil {
				t.Fatalf("it leaves %x after %v, want a place and %v", sib.ReferenceLocation, got, want)
			}
		}
	}
}

func TestTheEpochIsTheEndOfTheWindow(t *testing.T) {
	beam := orbit.Beam{Orbit: polar(600e3), Kind: orbit.EarthMoving, Radius: 50_000}
	for slot, sib := range sib19sOf(t, beam, 30*time.Second) {
		sent := time.Duration(slot) * time.Millisecond
		if ahead := sib.Config.Epoch.Value.Next(sent) - sent; ahead != 10*time.Millisecond {
			t.Fatalf("in slot %d the epoch is %v ahead", slot, ahead)
		}
	}
}

func TestSIB19ChangesTogetherWithASteeredBeam(t *testing.T) {
	const length = 5 * time.Minute
	for name, beam := range map[string]orbit.Beam{
		"a dwell":                  {Dwell: 30 * time.Second},
		"a dwell under one period": {Dwell: time.Second},
		"a pass":                   {Aim: &geo.Point{Latitude: 17}, MinElevation: orbit.Radians(45)},
	} {
		t.Run(name, func(t *testing.T) {
			beam.Orbit = polar(600e3)
			beam.Orbit.Epoch = start.Add(-29 * time.Second)
			beam.Kind = orbit.QuasiEarthFixed
			beam.Radius = 50_000
			coverage := coverageOf(t, beam, 2*length)
			for slot, sib := range sib19sOf(t, beam, length) {
				footprint := coverage[slot/10]
				end := sib.ServiceEnd.Value.Time().Sub(start) / (10 * time.Millisecond)
				if footprint == (geo.Circle{}) {
					if sib.ServiceEnd.Present {
						t.Fatalf("in slot %d the beam is off, and has a t-Service", slot)
					}
					continue
				}

				place, err := rrc.NewReferenceLocation(rrc.Location(footprint.Centre))
				check(t, err)
				if !bytes.Equal(sib.ReferenceLocation, place) {
					t.Fatalf("in slot %d the reference is %x, and the beam at %x", slot, sib.ReferenceLocation, place)
				}
				if end < 1 || coverage[end-1] != footprint || coverage[end] == footprint {
					t.Fatalf("in slot %d t-Service is frame %d, and the beam does not leave then", slot, end)
				}
			}
		})
	}
}

// coverageOf returns what the node is told of a beam, frame by frame.
func coverageOf(t *testing.T, beam orbit.Beam, length time.Duration) []geo.Circle {
	t.Helper()
	node := newNode(t, beam)
	sky := orbit.NewSky([]orbit.Beam{beam}, start, 0)
	var footprints []geo.Circle
	for now := rrc.Slot(0); now < rrc.Slot(length.Milliseconds()); now += 10 {
		_, err := sky.Move(node, now)
		check(t, err)
		for range node.Transmissions(now) {
			continue
		}
		coverage, err := node.Coverage(beam.Cell)
		check(t, err)
		if drawn := sky.Positions(15, now)[beam.Cell]; drawn != coverage.Footprint {
			t.Fatalf("in slot %d the beam is drawn at %v, and covers %v", now, drawn, coverage.Footprint)
		}
		footprints = append(footprints, coverage.Footprint)
	}
	return footprints
}

func TestANodeIsToldWhenABeamSets(t *testing.T) {
	beam := orbit.Beam{
		Orbit: polar(600e3), Kind: orbit.QuasiEarthFixed, Radius: 50_000,
		Aim: &geo.Point{}, MinElevation: orbit.Radians(10),
	}
	node := newNode(t, beam)
	sky := orbit.NewSky([]orbit.Beam{beam}, start, 0)
	for i, want := range []geo.Circle{{Radius: 50_000}, {}} {
		_, err := sky.Move(node, rrc.Slot(i)*300_000)
		check(t, err)
		got, err := node.Coverage(beam.Cell)
		check(t, err)
		if got.Footprint != want {
			t.Errorf("after %d minutes it covers %v, want %v", 5*i, got.Footprint, want)
		}
	}
}

func BenchmarkAnHourOf66SatellitesWith7Beams(b *testing.B) {
	var beams []orbit.Beam
	for _, o := range (orbit.Constellation{First: polar(780e3), Planes: 6, PerPlane: 11, Spread: math.Pi}).Orbits() {
		for place := range 7 {
			beams = append(beams, orbit.Beam{
				Cell: rrc.CellIdentity(len(beams)), Orbit: o, Kind: orbit.EarthMoving, Radius: 500_000, Place: place,
			})
		}
	}
	for b.Loop() {
		node := newNode(b, beams...)
		sky := orbit.NewSky(beams, start, 0)
		for now := rrc.Slot(0); now < 3_600_000; {
			var err error
			now, err = sky.Move(node, now)
			check(b, err)
		}
	}
}
