package fakedu

import (
	"cmp"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A Kind is how a DU treats warnings.
type Kind uint8

const (
	// OCUDU has the habits of OCUDU's odu:
	//   - It holds one request for each SIB type. A new one takes the place of the old at
	//     once, from its first segment, even in the middle of a broadcast.
	//   - A broadcast pages for one cycle, and lasts for that and a window for each segment.
	//   - A count of 0 is reported as completed and starts nothing. A broadcast under way
	//     runs to its end, with the new segments.
	//   - It does not answer a PWS Cancel, an F1 Removal or a PDU of over 9,100 octets.
	//   - It keeps the extension bit of a SIB and drops the extension, which leaves a SIB6
	//     or SIB7 with coordinates ill-formed.
	//   - A segment that is too large is reported as completed. It silences the others
	//     too, because the largest sets the size of every transmission.
	OCUDU Kind = iota
	// OCUDU2610 has those habits too, and those that the source of release 26.10 shows:
	//   - The SIB1 on F1 lists no warning SIB. The one on the air lists those that are being broadcast.
	//   - A cell's warnings all leave the air together, when the last is over.
	OCUDU2610
	// Standard follows TS 38.473 §8.5: warnings in SIB8 run concurrently, a duplicate changes nothing,
	// a count of 0 in SIB8 means until cancelled, and PWS Cancel works. A request without
	// Notification Information, or that no cell takes, gets an Error Indication.
	Standard
)

// MaxOCUDUMessage is the most octets that OCUDU reads of an SCTP message.
const MaxOCUDUMessage = 9100

// Spacing is the subcarrier spacing of every cell, so a slot is a millisecond.
const Spacing rrc.SubcarrierSpacing = 15

// windowFrames is the length of an SI window.
const windowFrames rrc.Frames = 2

// Config describes a DU. Only CU has to be set.
type Config struct {
	// CU is where to connect. With Memory set, that is the DU's own host.
	CU   endpoint.F1
	Kind Kind
	ID   f1ap.DUID
	// Name defaults to "odu0" for OCUDU, and otherwise to "du".
	Name string
	// Profile is the layout in which a Standard DU reads and sends SIBs.
	Profile rrc.Profile
	// Cells defaults to the one of DefaultCGI.
	Cells []Cell

	// TimeScaling is how many seconds it takes for one of its own, by default 1.
	TimeScaling float64
	// NoTimeReports has it ignore the requests for its time.
	NoTimeReports bool
	// Terse has a Standard DU say no more than it must: no completed cells, and 0 for every count.
	Terse bool
	// Unreached are the UEs that its responses name as needing dedicated delivery.
	Unreached []f1ap.UEInCell
}

// A Cell describes one of a DU's cells. Each zero field takes its default.
type Cell struct {
	CGI rrc.CGI
	// TAC defaults to 1.
	TAC rrc.TAC
	// SIBs are the warning SIBs that have an SI message, by default all three. The
	// cell is left out of the answer to a request for another.
	SIBs []rrc.SIBType
	// Periodicity is that of each SI message, and defaults to 16 frames.
	Periodicity rrc.Frames
	// PagingCycle defaults to 128 frames. Every frame has a paging occasion.
	PagingCycle rrc.Frames
	// MaxSIOctets limits an SI message, and defaults to the full 372.
	MaxSIOctets int
}

// DefaultCGI returns the cell that OCUDU has by default in the network 208/93.
func DefaultCGI() rrc.CGI { return CGI(0x66c000) }

// CGI returns a cell of the network 208/93.
func CGI(id rrc.CellIdentity) rrc.CGI {
	return rrc.CGI{RAT: rrc.NR, PLMN: rrc.PLMN{MCC: "208", MNC: "93"}, Cell: id}
}

func (c Config) withDefaults() Config {
	name := "odu0"
	if c.Kind == Standard {
		name = "du"
	}
	c.Name = cmp.Or(c.Name, name)
	c.TimeScaling = cmp.Or(c.TimeScaling, 1)
	if c.Cells == nil {
		c.Cells = []Cell{{}}
	}
	return c
}

func (c Cell) withDefaults() Cell {
	c.CGI = cmp.Or(c.CGI, DefaultCGI())
	c.TAC = cmp.Or(c.TAC, 1)
	c.Periodicity = cmp.Or(c.Periodicity, 16)
	c.PagingCycle = cmp.Or(c.PagingCycle, 128)
	c.MaxSIOctets = cmp.Or(c.MaxSIOctets, rrc.MaxSIBits/8)
	if c.SIBs == nil {
		all := rrc.WarningSIBs()
		c.SIBs = all[:]
	}
	return c
}

const band = 3

// sib1Listing returns the cell's SIB1 as a BCCH message that lists these SIBs, without value tags.
func (c Cell) sib1Listing(sibs []rrc.SIBType) ([]byte, error) {
	sib1 := rrc.SIB1{
		PLMN:         c.CGI.PLMN,
		TAC:          rrc.Some(c.TAC),
		CellIdentity: c.CGI.Cell,
		ServingCell: &rrc.ServingCellConfig{
			Band:              band,
			SubcarrierSpacing: Spacing,
			BCCH:              rrc.BCCHConfig{ModificationPeriodCoeff: 4},
			PCCH:              rrc.PCCHConfig{DefaultPagingCycle: c.PagingCycle, FrameSpacing: 1, Ns: 1},
		},
	}
	if len(sibs) > 0 {
		sib1.Scheduling = &rrc.SISchedulingInfo{WindowLength: Spacing.SlotsIn(windowFrames)}
	}
	for _, sib := range sibs {
		message := rrc.SchedulingInfo{Periodicity: c.Periodicity, SIBs: []rrc.SIBTypeInfo{{Type: sib}}}
		sib1.Scheduling.Messages = append(sib1.Scheduling.Messages, message)
	}
	return sib1.Append(nil)
}

// served returns the cell as F1AP describes it.
func (c *cell) served() f1ap.ServedCell {
	carrier := func(arfcn int) f1ap.Carrier {
		return f1ap.Carrier{ARFCN: arfcn, Bands: []int{band}, SpacingKHz: int(Spacing), ResourceBlocks: 52}
	}
	uplink := carrier(348564)
	return f1ap.ServedCell{
		CGI:      c.CGI,
		PCI:      1,
		TAC:      rrc.Some(c.TAC),
		Networks: []f1ap.Network{{PLMN: c.CGI.PLMN, Slices: []plugin.Slice{{SST: 1}}}},
		Downlink: carrier(367564),
		Uplink:   &uplink,
		// These two are the least that is well-formed, and no phone here reads them.
		MeasurementTiming: rrc.Octets{0},
		MIB:               rrc.Octets{0, 0, 0x08},
		SIB1:              withoutEnvelope(c.idleSIB1),
	}
}

// withoutEnvelope takes away the two bits that make a SIB1 a BCCH message.
func withoutEnvelope(message []byte) []byte {
	const envelopeBits = 2
	bare := make([]byte, len(message))
	for i := range message {
		bare[i] = message[i] << envelopeBits
		if i+1 < len(message) {
			bare[i] |= message[i+1] >> (8 - envelopeBits)
		}
	}
	return bare
}
