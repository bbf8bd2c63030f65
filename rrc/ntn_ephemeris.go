package rrc

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// EphemerisInfo says where a satellite is at the epoch, and how it moves (§6.3.2).
// Exactly one of its fields is set.
type EphemerisInfo struct {
	PositionVelocity *PositionVelocity `json:"positionVelocity,omitzero"`
	Orbital          *Orbital          `json:"orbital,omitzero"`
}

func (e *EphemerisInfo) write(w *uper.Writer) {
	isOrbital := e.Orbital != nil
	if isOrbital == (e.PositionVelocity != nil) {
		w.Fail(fmt.Errorf("%w: ephemerisInfo needs exactly one of positionVelocity and orbital", ErrRange))
		return
	}
	w.Flags(isOrbital)
	if isOrbital {
		e.Orbital.write(w)
	} else {
		e.PositionVelocity.write(w)
	}
}

func (e *EphemerisInfo) read(r *uper.Reader) {
	isOrbital := r.Flag(uper.Self)
	e.PositionVelocity = readOptional(r, !isOrbital, "positionVelocity", (*PositionVelocity).read)
	e.Orbital = readOptional(r, isOrbital, "orbital", (*Orbital).read)
}

// PositionVelocity is a [StateVector] as it is on the air, in steps of 1.3 m and 0.06 m/s.
type PositionVelocity struct {
	X  int `json:"positionX"`
	Y  int `json:"positionY"`
	Z  int `json:"positionZ"`
	VX int `json:"velocityVX"`
	VY int `json:"velocityVY"`
	VZ int `json:"velocityVZ"`
}

// A StateVector has x, y and z in the earth-centred, earth-fixed frame (ECEF). That
// frame turns with the earth, so a geostationary satellite has no velocity.
type StateVector struct {
	Position [3]float64 `json:"positionMetres"`
	Velocity [3]float64 `json:"velocityMetresPerSecond"`
}

var (
	positionScales = [3]scale{positionScale("positionX"), positionScale("positionY"), positionScale("positionZ")}
	velocityScales = [3]scale{velocityScale("velocityVX"), velocityScale("velocityVY"), velocityScale("velocityVZ")}
)

func positionScale(name string) scale {
	return scale{name: name, lo: -1 << 25, hi: 1<<25 - 1, step: 1.3, unit: " m"}
}

func velocityScale(name string) scale {
	return scale{name: name, lo: -1 << 17, hi: 1<<17 - 1, step: 0.06, unit: " m/s"}
}

// NewPositionVelocity rounds to the nearest steps.
func NewPositionVelocity(state StateVector) (*PositionVelocity, error) {
	var round rounder
	p := new(PositionVelocity)
	for i, code := range p.position() {
		*code = round.code(positionScales[i], state.Position[i])
	}
	for i, code := range p.velocity() {
		*code = round.code(velocityScales[i], state.Velocity[i])
	}
	if round.err != nil {
		return nil, round.err
	}
	return p, nil
}

// StateVector returns the values in physical units.
func (p *PositionVelocity) StateVector() StateVector {
	var state StateVector
	for i, code := range p.position() {
		state.Position[i] = positionScales[i].value(int64(*code))
	}
	for i, code := range p.velocity() {
		state.Velocity[i] = velocityScales[i].value(int64(*code))
	}
	return state
}

func (p *PositionVelocity) position() [3]*int { return [3]*int{&p.X, &p.Y, &p.Z} }
func (p *PositionVelocity) velocity() [3]*int { return [3]*int{&p.VX, &p.VY, &p.VZ} }

func (p *PositionVelocity) write(w *uper.Writer) {
	for i, code := range p.position() {
		positionScales[i].write(w, *code)
	}
	for i, code := range p.velocity() {
		velocityScales[i].write(w, *code)
	}
}

func (p *PositionVelocity) read(r *uper.Reader) {
	for i, code := range p.position() {
		*code = positionScales[i].read(r)
	}
	for i, code := range p.velocity() {
		*code = velocityScales[i].read(r)
	}
}

// Orbital is [OrbitalElements] as they are on the air.
type Orbital struct {
	SemiMajorAxis int64 `json:"semiMajorAxis"`
	Eccentricity  int   `json:"eccentricity"`
	Periapsis     int   `json:"periapsis"`
	Longitude     int   `json:"longitude"`
	Inclination   int   `json:"inclination"`
	MeanAnomaly   int   `json:"meanAnomaly"`
}

// OrbitalElements are Kepler's, in metres and radians. Their frame is inertial, and
// is the earth-fixed one at the epoch.
type OrbitalElements struct {
	SemiMajorAxis float64 `json:"semiMajorAxisMetres"`
	// Eccentricity is at most 0.015.
	Eccentricity float64 `json:"eccentricity"`
	// Periapsis is the argument of periapsis, and Longitude that of the ascending node.
	Periapsis float64 `json:"periapsisRadians"`
	Longitude float64 `json:"longitudeRadians"`
	// Inclination is from 0 to π.
	Inclination float64 `json:"inclinationRadians"`
	MeanAnomaly float64 `json:"meanAnomalyRadians"`
}

const (
	semiMajorAxisBits = 33
	// angleStep is as §6.3.2 prints it. It is not 2π/2²⁸, which would be kilometres off.
	angleStep = 2.341e-8
)

var (
	semiMajorAxisScale = scale{
		name: "semiMajorAxis", hi: 1<<semiMajorAxisBits - 1, origin: 6_500_000, step: 4.249e-3, unit: " m",
	}
	eccentricityScale = scale{name: "eccentricity", hi: 1<<20 - 1, step: 1.431e-8}
	periapsisScale    = angleScale("periapsis")
	longitudeScale    = angleScale("longitude")
	inclinationScale  = scale{name: "inclination", lo: -1 << 26, hi: 1<<26 - 1, step: angleStep, unit: " rad"}
	meanAnomalyScale  = angleScale("meanAnomaly")
)

func angleScale(name string) scale {
	return scale{name: name, hi: 1<<28 - 1, step: angleStep, unit: " rad"}
}

// NewOrbital rounds to the nearest steps. Angles other than the inclination may be
// negative, or more than a turn.
func NewOrbital(elements OrbitalElements) (*Orbital, error) {
	axis, err := semiMajorAxisScale.code(elements.SemiMajorAxis)
	if err != nil {
		return nil, err
	}
	inclination, err := inclinationCode(elements.Inclination)
	if err != nil {
		return nil, err
	}

	var round rounder
	o := &Orbital{
		SemiMajorAxis: axis,
		Eccentricity:  round.code(eccentricityScale, elements.Eccentricity),
		Periapsis:     round.code(periapsisScale, withinOneTurn(elements.Periapsis)),
		Longitude:     round.code(longitudeScale, withinOneTurn(elements.Longitude)),
		Inclination:   inclination,
		MeanAnomaly:   round.code(meanAnomalyScale, withinOneTurn(elements.MeanAnomaly)),
	}
	if round.err != nil {
		return nil, round.err
	}
	return o, nil
}

// inclinationCode is negative for a retrograde orbit, as a UE adds π to such a value (§6.3.2).
func inclinationCode(radians float64) (int, error) {
	if math.IsNaN(radians) || radians < 0 || radians > math.Pi {
		return 0, fmt.Errorf("%w: inclination is %.10g rad, not in 0..π", ErrRange, radians)
	}
	if radians <= math.Pi/2 {
		return int(math.Round(radians / angleStep)), nil
	}
	code := int(math.Round((radians - math.Pi) / angleStep))
	return min(code, -1), nil // 0 would reverse the orbit
}

func withinOneTurn(radians float64) float64 {
	const turn = 2 * math.Pi
	radians = math.Mod(radians, turn)
	if radians < 0 {
		radians += turn
	}
	return radians
}

// Elements returns the values in physical units.
func (o *Orbital) Elements() OrbitalElements {
	inclination := inclinationScale.value(int64(o.Inclination))
	if inclination < 0 {
		inclination += math.Pi
	}
	return OrbitalElements{
		SemiMajorAxis: semiMajorAxisScale.value(o.SemiMajorAxis),
		Eccentricity:  eccentricityScale.value(int64(o.Eccentricity)),
		Periapsis:     periapsisScale.value(int64(o.Periapsis)),
		Longitude:     longitudeScale.value(int64(o.Longitude)),
		Inclination:   inclination,
		MeanAnomaly:   meanAnomalyScale.value(int64(o.MeanAnomaly)),
	}
}

func (o *Orbital) write(w *uper.Writer) {
	writeWideInt(w, semiMajorAxisScale.name, o.SemiMajorAxis, semiMajorAxisBits)
	eccentricityScale.write(w, o.Eccentricity)
	periapsisScale.write(w, o.Periapsis)
	longitudeScale.write(w, o.Longitude)
	inclinationScale.write(w, o.Inclination)
	meanAnomalyScale.write(w, o.MeanAnomaly)
}

func (o *Orbital) read(r *uper.Reader) {
	o.SemiMajorAxis = int64(r.Bits(semiMajorAxisScale.name, semiMajorAxisBits))
	o.Eccentricity = eccentricityScale.read(r)
	o.Periapsis = periapsisScale.read(r)
	o.Longitude = longitudeScale.read(r)
	o.Inclination = inclinationScale.read(r)
	o.MeanAnomaly = meanAnomalyScale.read(r)
}
