package config

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// TS 38.821 §4.2 has these for its reference scenarios.
	defaultMinElevation            = 10 // degrees
	maxBeamRadius       geo.Metres = 1_750_000

	minBeamRadius geo.Metres = 10_000
	minDwell                 = time.Second
)

// orbitKeys are the keys of a satellite that its longitude stands in for.
var orbitKeys = []string{
	"altitude", "eccentricity", "inclination", "ascendingNode", "periapsis", "meanAnomaly",
	"planes", "perPlane", "spread", "phasing",
}

// A satellite is the key of that name in a cell: one satellite or a constellation, and the beams of each.
type satellite struct {
	constellation orbit.Constellation
	beamCount     int
	beam          orbit.Beam // what all beams share
}

func readSatellite(s *satellite) reader {
	s.constellation = orbit.Constellation{Planes: 1, PerPlane: 1, Spread: orbit.Radians(360)}
	s.beamCount = 1
	s.beam.MinElevation = orbit.Radians(defaultMinElevation)
	first := &s.constellation.First

	read := mapping(keys{
		"longitude":     readGeostationary(&first.OrbitalElements),
		"altitude":      parsed(&first.SemiMajorAxis, parseAltitude),
		"eccentricity":  decimal(&first.Eccentricity, 0, 1),
		"inclination":   angle(&first.Inclination, 0, 180),
		"ascendingNode": angle(&first.Longitude, -360, 360),
		"periapsis":     angle(&first.Periapsis, -360, 360),
		"meanAnomaly":   angle(&first.MeanAnomaly, -360, 360),
		"epoch":         parsed(&first.Epoch, parseEpoch),
		"planes":        number(&s.constellation.Planes, 1, plugin.MaxCells),
		"perPlane":      number(&s.constellation.PerPlane, 1, plugin.MaxCells),
		"spread":        angle(&s.constellation.Spread, 1, 360),
		"phasing":       number(&s.constellation.Phasing, 0, plugin.MaxCells),
		"beam":          readBeamKind(&s.beam.Kind),
		"beams":         number(&s.beamCount, 1, plugin.MaxCells),
		"beamRadius":    parsed(&s.beam.Radius, notation.Distance),
		"aim":           pointer(&s.beam.Aim, readPoint),
		"dwell":         duration(&s.beam.Dwell),
		"minElevation":  angle(&s.beam.MinElevation, 0, 90),
	}, "beamRadius")

	return func(node *yaml.Node) error {
		if err := read(node); err != nil {
			return err
		}
		if err := s.settleOrbit(node); err != nil {
			return err
		}
		return s.check()
	}
}

// settleOrbit checks that the orbit is given in one way, and gives the beams the kind that goes with that way.
func (s *satellite) settleOrbit(node *yaml.Node) error {
	kind := orbit.EarthMoving
	if valueOf(node, "longitude") != nil {
		kind = orbit.EarthFixed
		for _, key := range orbitKeys {
			if valueOf(node, key) != nil {
				return fmt.Errorf("a longitude is that of one geostationary satellite, which has no %s", key)
			}
		}
	} else if valueOf(node, "altitude") == nil {
		return errors.New("give an altitude, or the longitude of a geostationary satellite")
	}
	if s.beam.Kind == "" {
		s.beam.Kind = kind
	}
	return nil
}

func (s *satellite) cellCount() int64 {
	return int64(s.constellation.Planes) * int64(s.constellation.PerPlane) * int64(s.beamCount)
}

func (s *satellite) check() error {
	cells := s.cellCount()
	switch {
	case cells > plugin.MaxCells:
		return fmt.Errorf("these are %d beams, and a node has at most %d cells", cells, plugin.MaxCells)
	case s.beam.Radius < minBeamRadius || s.beam.Radius > maxBeamRadius:
		return fmt.Errorf("beamRadius is %g km, not %g to %g km",
			s.beam.Radius/1000, minBeamRadius/1000, maxBeamRadius/1000)
	case s.beam.Dwell != 0 && s.beam.Dwell < minDwell:
		return fmt.Errorf("dwell is %v, and has to be at least %v", s.beam.Dwell, minDwell)
	}
	for _, beam := range s.beams(0) {
		if err := beam.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// beams returns all of them, satellite by satellite, with cell identities that count up.
func (s *satellite) beams(firstCell rrc.CellIdentity) []orbit.Beam {
	var beams []orbit.Beam
	for _, o := range s.constellation.Orbits() {
		for place := range s.beamCount {
			beam := s.beam
			beam.Cell = firstCell + rrc.CellIdentity(len(beams))
			beam.Orbit = o
			beam.Place = place
			beams = append(beams, beam)
		}
	}
	return beams
}

func readGeostationary(elements *rrc.OrbitalElements) reader {
	var longitude float64
	return then(decimal(&longitude, -180, 180), func() error {
		*elements = orbit.Geostationary(longitude).OrbitalElements
		return nil
	})
}

func readBeamKind(kind *orbit.Kind) reader {
	return oneWordOf((*string)(kind),
		string(orbit.EarthFixed), string(orbit.QuasiEarthFixed), string(orbit.EarthMoving))
}

// parseAltitude returns the semi-major axis of an orbit with that mean height over the equator.
func parseAltitude(text string) (float64, error) {
	altitude, err := notation.Distance(text)
	return orbit.EquatorialRadius + float64(altitude), err
}

func parseEpoch(text string) (time.Time, error) {
	epoch, err := ParseDate(text)
	if err != nil || epoch.Year() < 1970 || epoch.Year() > 2200 {
		return time.Time{}, fmt.Errorf("%q is not a time from 1970 to 2200, such as 2026-01-01T00:00:00Z", text)
	}
	return epoch, nil
}

// decimal reads a number from least to most, which may have a fraction.
func decimal(to *float64, least, most float64) reader {
	return parsed(to, func(text string) (float64, error) {
		if n, err := strconv.ParseFloat(text, 64); err == nil && n >= least && n <= most {
			return n, nil
		}
		return 0, fmt.Errorf("%q is not a number from %g to %g", text, least, most)
	})
}

// angle reads degrees, and stores radians.
func angle(to *float64, least, most float64) reader {
	return then(decimal(to, least, most), func() error {
		*to = orbit.Radians(*to)
		return nil
	})
}
