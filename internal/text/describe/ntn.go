package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

// NTN has the fields of SIB19 that count steps, in physical units.
type NTN struct {
	Satellite
	ServiceEnd              time.Time             `json:"t-Service,omitzero"`
	ReferenceLocation       *Location             `json:"referenceLocation,omitzero"`
	MovingReferenceLocation *Location             `json:"movingReferenceLocation,omitzero"`
	DistanceThresh          rrc.Optional[float64] `json:"distanceThreshMetres,omitzero"`
	// Neighbours has an entry for each cell of the two lists, in their order.
	Neighbours []Satellite      `json:"neighbours,omitzero"`
	Switch     *SatelliteSwitch `json:"satSwitchWithReSync,omitzero"`
}

// A Satellite is an NTN-Config in physical units.
type Satellite struct {
	StateVector *rrc.StateVector     `json:"stateVector,omitzero"`
	Elements    *rrc.OrbitalElements `json:"orbitalElements,omitzero"`
	CommonTA    *rrc.CommonTA        `json:"commonTA,omitzero"`
}

// A SatelliteSwitch is the satellite that takes a cell over.
type SatelliteSwitch struct {
	Satellite
	ServiceStart time.Time `json:"t-ServiceStart,omitzero"`
}

// A Location is a reference location in degrees.
type Location struct {
	*rrc.Location
	// Unreadable says why the degrees are missing.
	Unreadable string `json:"unreadable,omitzero"`
}

func (l *Location) String() string {
	if l.Location == nil {
		return "unreadable"
	}
	return fmt.Sprintf("%.4f,%.4f", l.Latitude, l.Longitude)
}

// sib19Fields has the SIB's octets beside its fields.
type sib19Fields struct {
	*rrc.SIB19
	Hex rrc.Octets `json:"hex"`
}

func describeSIB19(encoded []byte) (sib SIB, summary string, err error) {
	sib19, err := rrc.ParseSIB19(encoded)
	if err != nil {
		return SIB{}, "", err
	}

	ntn := &NTN{
		Satellite:               describeSatellite(sib19.Config),
		ServiceEnd:              timeOf(sib19.ServiceEnd),
		ReferenceLocation:       describeLocation(sib19.ReferenceLocation),
		MovingReferenceLocation: describeLocation(sib19.MovingReferenceLocation),
	}
	if sib19.DistanceThresh.Present {
		ntn.DistanceThresh = rrc.Some(sib19.DistanceThresh.Value.Metres())
	}
	for _, neighbour := range slices.Concat(sib19.Neighbours, sib19.NeighboursExt) {
		ntn.Neighbours = append(ntn.Neighbours, describeSatellite(neighbour.Config))
	}
	if next := sib19.SatelliteSwitch; next != nil {
		ntn.Switch = &SatelliteSwitch{
			Satellite:    describeSatellite(&next.Config),
			ServiceStart: timeOf(next.ServiceStart),
		}
	}
	return SIB{Type: rrc.TypeSIB19, Fields: sib19Fields{SIB19: &sib19, Hex: encoded}, NTN: ntn}, ntn.summary(), nil
}

func describeSatellite(config *rrc.NTNConfig) Satellite {
	var s Satellite
	if config == nil {
		return s
	}
	if config.TA != nil {
		s.CommonTA = new(config.TA.CommonTA())
	}
	if config.Ephemeris == nil {
		return s
	}
	if config.Ephemeris.Orbital != nil {
		s.Elements = new(config.Ephemeris.Orbital.Elements())
	} else {
		s.StateVector = new(config.Ephemeris.PositionVelocity.StateVector())
	}
	return s
}

func describeLocation(encoded []byte) *Location {
	if encoded == nil {
		return nil
	}
	location, err := rrc.ParseReferenceLocation(encoded)
	if err != nil {
		return &Location{Unreadable: err.Error()}
	}
	return &Location{Location: &location}
}

// timeOf returns the zero time for an absent field.
func timeOf(t rrc.Optional[rrc.ServiceTime]) time.Time {
	if !t.Present {
		return time.Time{}
	}
	return t.Value.Time()
}

func (n *NTN) summary() string {
	parts := []string{n.orbit()}
	if n.ReferenceLocation != nil {
		parts = append(parts, fmt.Sprintf("reference location %s", n.ReferenceLocation))
	}
	if n.MovingReferenceLocation != nil {
		parts = append(parts, fmt.Sprintf("moving reference location %s", n.MovingReferenceLocation))
	}
	if !n.ServiceEnd.IsZero() {
		parts = append(parts, "service until "+n.ServiceEnd.Format(time.RFC3339Nano))
	}
	if len(n.Neighbours) > 0 {
		parts = append(parts, plural.Of(len(n.Neighbours), "neighbour"))
	}
	if n.Switch != nil {
		parts = append(parts, "a satellite switch")
	}
	return strings.Join(parts, ", ")
}

func (s Satellite) orbit() string {
	switch {
	case s.StateVector != nil:
		p := s.StateVector.Position
		radius := math.Hypot(math.Hypot(p[0], p[1]), p[2])
		return fmt.Sprintf("satellite %.0f km from the earth's centre", radius/1000)
	case s.Elements != nil:
		degrees := s.Elements.Inclination * 180 / math.Pi
		return fmt.Sprintf("semi-major axis %.0f km, inclination %.1f°", s.Elements.SemiMajorAxis/1000, degrees)
	}
	return "no ephemeris"
}

// summarizeSIB1NTN returns what the summary of a satellite cell's SIB1 ends in, and
// nothing for another cell.
func summarizeSIB1NTN(sib1 *rrc.SIB1) string {
	var summary string
	if sib1.CellBarredNTN != "" {
		summary += fmt.Sprintf("; cellBarredNTN %s", sib1.CellBarredNTN)
	}
	if codes := sib1.TrackingAreas.Codes(); len(codes) > 0 {
		summary += fmt.Sprintf("; trackingAreaList %d", codes)
	}
	return summary
}
