package ue

import (
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Monitor puts together every warning that it is given, whatever SIB1 and paging
// say. It tells what was on the air, where a [UE] tells what a phone made of it.
type Monitor struct{ ue *UE }

// NewMonitor returns a monitor that decodes the profile.
func NewMonitor(profile rrc.Profile) *Monitor { return &Monitor{ue: New(Config{Profile: profile})} }

// Receive returns the warnings that a transmission completes, each time that they are broadcast.
func (m *Monitor) Receive(channel rrc.Channel, payload []byte) []*Alert {
	var alerts []*Alert
	for _, sib := range sibsIn(channel, payload, m.ue.config.Profile) {
		if alert := m.complete(sib); alert != nil {
			alert.decode()
			alerts = append(alerts, alert)
		}
	}
	m.ue.takeEvents()
	return alerts
}

// Incomplete returns the warnings of which only some segments have come since they were last whole.
func (m *Monitor) Incomplete() []cbs.Key {
	var keys []cbs.Key
	for _, partial := range m.ue.partials {
		keys = append(keys, partial.key)
	}
	return keys
}

// complete returns nil unless the SIB is a whole warning, or the segment that one lacked.
func (m *Monitor) complete(sib carriedSIB) *Alert {
	if sib.segment == nil {
		return sib.primary
	}
	return m.ue.assemble(sib.nrType, keyOf(sib.segment.MessageIdentifier, sib.segment.SerialNumber), sib.segment)
}

// A carriedSIB is a SIB of an NR or an LTE message. A warning has one of primary and segment.
type carriedSIB struct {
	nrType  rrc.SIBType
	primary *Alert
	segment *rrc.Segment
}

// sibsIn returns the SIBs that can be read from an SI message, and of LTE's only the warnings.
func sibsIn(channel rrc.Channel, payload []byte, profile rrc.Profile) []carriedSIB {
	if channel == rrc.ChannelLTESI {
		return lteWarningsIn(payload, profile)
	}
	if channel != rrc.ChannelSI {
		return nil
	}

	var sibs []carriedSIB
	message, _ := rrc.ParseSystemInformation(payload, profile)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *rrc.SIB6:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB6, primary: primaryOf(sib)})
		case *rrc.SIB7:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB7, segment: &sib.Segment})
		case *rrc.SIB8:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB8, segment: &sib.Segment})
		case *rrc.EncodedSIB:
			sibs = append(sibs, carriedSIB{nrType: sib.SIBType})
		}
	}
	return sibs
}

func lteWarningsIn(payload []byte, profile rrc.Profile) []carriedSIB {
	var sibs []carriedSIB
	message, _ := lte.ParseSystemInformation(payload, profile)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *lte.SIB10:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB6, primary: ltePrimaryOf(sib)})
		case *lte.SIB11:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB7, segment: &sib.Segment})
		case *lte.SIB12:
			sibs = append(sibs, carriedSIB{nrType: rrc.TypeSIB8, segment: &sib.Segment})
		}
	}
	return sibs
}
