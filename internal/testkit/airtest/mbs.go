package airtest

import (
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// AreaRadiusOnAir is the radius that SIB27 gives an [Area]. At the equator, 10 km on
// WGS 84 can be 10,056 m on a sphere, and SIB27 counts in steps of 50 m.
const AreaRadiusOnAir = 10_100

// Area returns circle n of a row along the equator. They do not touch, and SIB27 codes each centre exactly.
func Area(n int) geo.Circle {
	const spacing = 45.0 / 64 // degrees: 78 km, and a whole number of longitude codes
	return geo.Circle{Centre: geo.Point{Longitude: float64(n) * spacing}, Radius: 10_000}
}

// SetSession starts or changes sessions that the node has to accept.
func (s *Scene) SetSession(sessions ...mbsarea.Session) {
	s.T.Helper()
	for _, session := range sessions {
		if _, err := s.Node.SetSession(s.Now, session); err != nil {
			s.T.Fatal(err)
		}
	}
}

// StopSession stops sessions that have to be running.
func (s *Scene) StopSession(services ...uint32) {
	s.T.Helper()
	for _, service := range services {
		if err := s.Node.StopSession(s.Now, rrc.TMGI{Service: service}); err != nil {
			s.T.Fatal(err)
		}
	}
}

// SettledMBS runs until all changes are through, and returns what is then on the air.
func (s *Scene) SettledMBS() (rrc.SIB27, rrc.MBSBroadcastConfiguration) {
	s.T.Helper()
	s.Run(20 * time.Second)
	if !s.Node.Delivered() {
		s.T.Fatal("the sessions do not settle")
	}

	tx := s.firstDuring(time.Second, rrc.ChannelMCCH)
	mcch, err := rrc.ParseMCCH(tx.Payload, s.Config.Profile)
	if err != nil {
		s.T.Fatal(err)
	}
	return s.lastSIB27During(time.Second), mcch
}

// lastSIB27During runs for d. It returns an empty SIB27 if none is sent.
func (s *Scene) lastSIB27During(d time.Duration) rrc.SIB27 {
	s.T.Helper()
	var last rrc.SIB27
	for _, tx := range s.During(d, rrc.ChannelSI) {
		sib, isEncoded := s.FirstSIB(tx).(*rrc.EncodedSIB)
		if !isEncoded || sib.SIBType != rrc.TypeSIB27 {
			continue
		}
		parsed, err := rrc.ParseSIB27(sib.Bytes, s.Config.Profile)
		if err != nil {
			s.T.Fatal(err)
		}
		last = parsed
	}
	return last
}

// HostMBS returns a configuration with all that a host can pass through.
func HostMBS() mbsarea.Config {
	return mbsarea.Config{
		Neighbours: []rrc.NeighbourCell{{PCI: 1}, {PCI: 2, ARFCN: rrc.Some(437000)}},
		CFR:        []byte{0x91, 0x23, 0x40}, // locationAndBandwidth 4660
		MTCH: rrc.MTCHConfig{
			DRX:        []byte{0x00, 0x9c, 0x83, 0x1a, 0x00}, // 10 ms on, 4 ms inactive, ms40 at 6, slot offset 16
			PDSCH:      []byte{0x00, 0x43, 0x20},             // dataScramblingIdentityPDSCH 200
			SSBWindows: []byte{0x02, 0x70},                   // ms20 at 7
		},
	}
}
