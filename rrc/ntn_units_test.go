package rrc_test

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nrcast/nrcast/rrc"
)

// bitCursor reads numbers from octets without the package's help.
type bitCursor struct {
	octets []byte
	at     int
}

// take reads n bits as a number whose lowest value is lo.
func (c *bitCursor) take(n int, lo float64) float64 {
	v := 0.0
	for range n {
		v = 2*v + float64(c.octets[c.at/8]>>(7-c.at%8)&1)
		c.at++
	}
	return lo + v
}

// positionInSIB19 finds the satellite in a SIB19 that has only an ephemeris, with the
// steps of TS 38.331 §6.3.2.
func positionInSIB19(encoded []byte) [3]float64 {
	c := bitCursor{octets: encoded, at: 7 + 10} // the preambles of SIB19 and NTN-Config
	if isOrbital := c.take(1, 0) == 1; !isOrbital {
		return [3]float64{1.3 * c.take(26, -1<<25), 1.3 * c.take(26, -1<<25), 1.3 * c.take(26, -1<<25)}
	}
	e := rrc.OrbitalElements{
		SemiMajorAxis: 6_500_000 + 0.004249*c.take(33, 0),
		Eccentricity:  1.431e-8 * c.take(20, 0),
		Periapsis:     2.341e-8 * c.take(28, 0),
		Longitude:     2.341e-8 * c.take(28, 0),
		Inclination:   2.341e-8 * c.take(27, -1<<26),
		MeanAnomaly:   2.341e-8 * c.take(28, 0),
	}
	if e.Inclination < 0 {
		e.Inclination += math.Pi
	}
	return positionOf(e)
}

// positionOf solves Kepler's equation.
func positionOf(e rrc.OrbitalElements) [3]float64 {
	anomaly := e.MeanAnomaly
	for range 10 {
		anomaly = e.MeanAnomaly + e.Eccentricity*math.Sin(anomaly)
	}
	x := e.SemiMajorAxis * (math.Cos(anomaly) - e.Eccentricity)
	y := e.SemiMajorAxis * math.Sqrt(1-e.Eccentricity*e.Eccentricity) * math.Sin(anomaly)

	x, y = rotated(x, y, e.Periapsis)
	y, z := rotated(y, 0, e.Inclination)
	x, y = rotated(x, y, e.Longitude)
	return [3]float64{x, y, z}
}

func rotated(x, y, angle float64) (float64, float64) {
	sin, cos := math.Sincos(angle)
	return x*cos - y*sin, x*sin + y*cos
}

func TestSIB19BytesPlaceTheSatellite(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 0))
	angle := func() float64 { return (random.Float64() - 0.5) * 6 * math.Pi }
	inclinations := []float64{0, math.Pi / 2, math.Pi/2 + 1e-9, math.Pi - 1e-9, math.Pi}
	for range 1000 {
		inclinations = append(inclinations, random.Float64()*math.Pi)
	}

	worst := 0.0
	for _, inclination := range inclinations {
		elements := rrc.OrbitalElements{
			SemiMajorAxis: 6_700_000 + random.Float64()*35_500_000,
			Eccentricity:  random.Float64() * 0.015,
			Periapsis:     angle(),
			Longitude:     angle(),
			Inclination:   inclination,
			MeanAnomaly:   angle(),
		}
		want := positionOf(elements)
		orbital := must(rrc.NewOrbital(elements))
		state := must(rrc.NewPositionVelocity(rrc.StateVector{Position: want}))

		found := [][3]float64{positionOf(orbital.Elements()), state.StateVector().Position}
		for _, ephemeris := range []*rrc.EphemerisInfo{{Orbital: orbital}, {PositionVelocity: state}} {
			sib19 := rrc.SIB19{Config: &rrc.NTNConfig{Ephemeris: ephemeris}}
			found = append(found, positionInSIB19(must(sib19.Append(nil))))
		}
		for _, got := range found {
			worst = max(worst, math.Hypot(math.Hypot(got[0]-want[0], got[1]-want[1]), got[2]-want[2]))
		}
	}
	t.Logf("the largest error is %.2f m", worst)
	if math.IsNaN(worst) || worst > 5 {
		t.Error("that is more than the steps account for")
	}
}

func wantSame[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestNTNUnits(t *testing.T) {
	t.Run("state vector", func(t *testing.T) {
		state := rrc.StateVector{Position: [3]float64{13, -26, 39}, Velocity: [3]float64{-6, 7560, 0.06}}
		codes := &rrc.PositionVelocity{X: 10, Y: -20, Z: 30, VX: -100, VY: 126_000, VZ: 1}
		wantSame(t, must(rrc.NewPositionVelocity(state)), codes)
		wantSame(t, codes.StateVector(), state)
	})
	t.Run("common TA", func(t *testing.T) {
		ta := rrc.CommonTA{Delay: 4072, Drift: -30, DriftVariant: 0.1}
		codes := &rrc.TAInfo{Common: 1_000_000, Drift: rrc.Some(-150_000), DriftVariant: rrc.Some(5000)}
		wantSame(t, must(rrc.NewTAInfo(ta)), codes)
		wantSame(t, codes.CommonTA(), ta)
		wantSame(t, must(rrc.NewTAInfo(rrc.CommonTA{Delay: 0.004})), &rrc.TAInfo{Common: 1})
	})
	t.Run("distance", func(t *testing.T) {
		wantSame(t, must(rrc.NewDistanceThresh(124_990)), 2500)
		wantSame(t, rrc.DistanceThresh(65525).Metres(), 3_276_250)
	})
	t.Run("t-Service", func(t *testing.T) {
		wantSame(t, must(rrc.NewServiceTime(time.Unix(1, 10e6))), 220_898_880_101)
		wantSame(t, must(rrc.NewServiceTime(time.Unix(1, 10e6+1))), 220_898_880_102)
		wantSame(t, rrc.ServiceTime(441_797_760_000).Time(), time.Date(2040, time.January, 1, 0, 0, 0, 0, time.UTC))
	})
}

func TestReferenceLocations(t *testing.T) {
	// The first two are from the vectors.
	tests := map[string]rrc.Location{
		"32beb1e3645a": {Latitude: 35.68, Longitude: 139.77},
		"b02bb0eb86f0": {Latitude: -33.87, Longitude: 151.21},
		"400000400000": {Latitude: 45, Longitude: -90},
		"ffffff000000": {Latitude: -90, Longitude: -180},
	}
	for want, location := range tests {
		t.Run(want, func(t *testing.T) {
			wantSame(t, hex.EncodeToString(must(rrc.NewReferenceLocation(location))), want)
			got := must(rrc.ParseReferenceLocation(unhex(t, want)))
			if !cmp.Equal(got, location, cmpopts.EquateApprox(0, 2.2e-5)) {
				t.Errorf("parsed as %v", got)
			}
		})
	}
	wantSame(t, hex.EncodeToString(must(rrc.NewReferenceLocation(rrc.Location{Longitude: 180}))), "000000000000")
}

func TestEpochTime(t *testing.T) {
	const ms = time.Millisecond
	epoch := must(rrc.NewEpochTime(10_240*ms + 1_003*ms + ms/2))
	wantSame(t, epoch, rrc.EpochTime{SFN: 100, Subframe: 3})

	tests := map[string]struct{ received, next, nearest time.Duration }{
		"before its frame":        {received: 0, next: 1_003 * ms, nearest: 1_003 * ms},
		"later in its frame":      {received: 1_009 * ms, next: 1_003 * ms, nearest: 1_003 * ms},
		"in the frame after":      {received: 1_010 * ms, next: 11_243 * ms, nearest: 1_003 * ms},
		"over half a cycle after": {received: 6_130 * ms, next: 11_243 * ms, nearest: 11_243 * ms},
		"in a later cycle":        {received: 22_000 * ms, next: 31_723 * ms, nearest: 21_483 * ms},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			wantSame(t, epoch.Next(test.received), test.next)
			wantSame(t, epoch.Nearest(test.received), test.nearest)
		})
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestNTNUnitsOutOfRangeNameTheField(t *testing.T) {
	const axis = 7e6
	nan := math.NaN()
	tests := map[string]error{
		"positionY is 44000000 m": errorOf(rrc.NewPositionVelocity(rrc.StateVector{Position: [3]float64{1: 44e6}})),
		"velocityVZ is -8000 m/s": errorOf(rrc.NewPositionVelocity(rrc.StateVector{Velocity: [3]float64{2: -8e3}})),
		"semiMajorAxis is 7000 m": errorOf(rrc.NewOrbital(rrc.OrbitalElements{SemiMajorAxis: 7000})),
		"eccentricity is 0.7":     errorOf(rrc.NewOrbital(rrc.OrbitalElements{SemiMajorAxis: axis, Eccentricity: 0.7})),
		"inclination is 53 rad":   errorOf(rrc.NewOrbital(rrc.OrbitalElements{SemiMajorAxis: axis, Inclination: 53})),
		"longitude is NaN":        errorOf(rrc.NewOrbital(rrc.OrbitalElements{SemiMajorAxis: axis, Longitude: nan})),

		"ta-Common is +Inf":             errorOf(rrc.NewTAInfo(rrc.CommonTA{Delay: math.Inf(1)})),
		"ta-CommonDrift is 52 µs/s":     errorOf(rrc.NewTAInfo(rrc.CommonTA{Drift: 52})),
		"ta-CommonDriftVariant is -0.1": errorOf(rrc.NewTAInfo(rrc.CommonTA{DriftVariant: -0.1})),

		"latitude of referenceLocation is 91":    errorOf(rrc.NewReferenceLocation(rrc.Location{Latitude: 91})),
		"longitude of referenceLocation is -181": errorOf(rrc.NewReferenceLocation(rrc.Location{Longitude: -181})),

		"distanceThresh is 3276300 m, not in 0..3276250": errorOf(rrc.NewDistanceThresh(3_276_300)),

		"t-Service is 0001": errorOf(rrc.NewServiceTime(time.Time{})),
		"t-Service is 2075": errorOf(rrc.NewServiceTime(time.Date(2075, time.January, 1, 0, 0, 0, 0, time.UTC))),
		"epochTime is -1s":  errorOf(rrc.NewEpochTime(-time.Second)),

		"trackingAreaList has 13 codes": errorOf(rrc.NewTrackingAreaList(make([]rrc.TAC, 13)...)),
		"trackingAreaList[1] 0x1000000": errorOf(rrc.NewTrackingAreaList(1, 1<<24)),
	}
	for want, err := range tests {
		t.Run(want, func(t *testing.T) { wantRangeError(t, err, want) })
	}
}
