package airtest

import (
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// Area returns one of a row of circles that are apart, and that coding leaves as they are.
func Area(n int) geo.Circle {
	return geo.Circle{Centre: geo.Point{Longitude: float64(n) * 45 / 64}, Radius: 10_000}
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
func (s *Scene) SettledMBS() (sib27 rrc.SIB27, mcch rrc.MBSBroadcastConfiguration) {
	s.T.Helper()
	if s.Run(20 * time.Second); !s.Node.Delivered() {
		s.T.Fatal("the sessions do not settle")
	}
	mcch, err := rrc.ParseMCCH(s.During(time.Second, rrc.ChannelMCCH)[0].Payload, s.Config.Profile)
	for _, tx := range s.During(time.Second, rrc.ChannelSI) {
		if sib, ok := s.FirstSIB(tx).(*rrc.EncodedSIB); ok && sib.SIBType == rrc.TypeSIB27 && err == nil {
			sib27, err = rrc.ParseSIB27(sib.Bytes, s.Config.Profile)
		}
	}
	if err != nil {
		s.T.Fatal(err)
	}
	return sib27, mcch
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
