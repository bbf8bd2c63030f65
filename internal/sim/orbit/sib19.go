package orbit

import (
	"math"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

const (
	speedOfLight = 299_792_458 // m/s

	// SIB19 holds a velocity up to maxSpeed in m/s, and elements up to maxEccentricity (TS 38.331 §6.3.2).
	maxSpeed        = 7864
	maxEccentricity = 0.015

	// These are for how many seconds a UE may use the ephemeris.
	syncValidity               = 30
	geosynchronousSyncValidity = 900
)

// SIB19 returns that of the beam as it is steered at one time after the orbit's epoch, with an
// ephemeris for another. It lacks the epochTime and t-Service, which need the node's clock.
//
// There is no common timing advance, as the timing reference point is the satellite.
func (b *Beam) SIB19(steered, epoch time.Duration) (rrc.SIB19, error) {
	ephemeris, err := b.Orbit.ephemeris(epoch)
	if err != nil {
		return rrc.SIB19{}, err
	}
	threshold, err := rrc.NewDistanceThresh(float64(b.Radius))
	if err != nil {
		return rrc.SIB19{}, err
	}
	sib := rrc.SIB19{
		Config:         &rrc.NTNConfig{SyncValidity: syncValidity, Koffset: b.Orbit.koffset(), Ephemeris: ephemeris},
		DistanceThresh: rrc.Some(threshold),
	}
	if b.Orbit.isGeosynchronous() {
		sib.Config.SyncValidity = geosynchronousSyncValidity
	}

	if b.Kind == EarthMoving {
		sib.MovingReferenceLocation, err = b.referenceLocation(epoch)
	} else {
		sib.ReferenceLocation, err = b.referenceLocation(steered)
	}
	return sib, err
}

func (b *Beam) referenceLocation(t time.Duration) (rrc.Octets, error) {
	return rrc.NewReferenceLocation(rrc.Location(pointWithZenith(b.centre(t))))
}

// ephemeris is a state vector, or elements if the satellite is too fast for that.
func (o Orbit) ephemeris(t time.Duration) (*rrc.EphemerisInfo, error) {
	if state, err := rrc.NewPositionVelocity(o.State(t)); err == nil {
		return &rrc.EphemerisInfo{PositionVelocity: state}, nil
	}
	elements := o.OrbitalElements
	elements.Longitude -= earthRotation * t.Seconds()
	elements.MeanAnomaly += o.meanMotion() * t.Seconds()
	orbital, err := rrc.NewOrbital(elements)
	return &rrc.EphemerisInfo{Orbital: orbital}, err
}

// fitsSIB19 reports whether one of the two forms of ephemeris can always hold the orbit.
func (o Orbit) fitsSIB19() bool {
	if o.Eccentricity <= maxEccentricity {
		return true
	}
	const samples = 360
	for i := range samples {
		o.MeanAnomaly = 2 * math.Pi * float64(i) / samples
		if v := o.State(0).Velocity; math.Hypot(math.Hypot(v[0], v[1]), v[2]) > maxSpeed-1 {
			return false
		}
	}
	return true
}

// koffset is the longest round trip to the horizon in milliseconds, which no UE's timing advance exceeds.
func (o Orbit) koffset() int {
	apoapsis := o.SemiMajorAxis * (1 + o.Eccentricity)
	toHorizon := math.Sqrt(apoapsis*apoapsis - polarRadius*polarRadius)
	return int(math.Ceil(2 * toHorizon / speedOfLight * 1000))
}
