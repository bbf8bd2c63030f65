package f1ap

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

const (
	maxARFCN = 3279165
	maxBand  = 1024
	maxBands = 32
)

// A Carrier is NR Frequency Info (§9.3.1.17) with its Transmission Bandwidth (§9.3.1.15).
// A supplementary uplink is passed over.
type Carrier struct {
	ARFCN int
	Bands []int
	// SpacingKHz and ResourceBlocks are zero if the value is from after Release 18.
	SpacingKHz     int
	ResourceBlocks int
}

// An enumeration is the numbers that the values of an extensible ENUMERATED stand for.
type enumeration struct {
	// root is how many of them come before the extension marker.
	root   int
	values []int
}

var (
	spacings       = enumeration{root: 4, values: []int{15, 30, 60, 120, 480, 960}}
	resourceBlocks = enumeration{root: 29, values: []int{
		11, 18, 24, 25, 31, 32, 38, 51, 52, 65, 66, 78, 79, 93, 106, 107, 121, 132, 133, 135, 160, 162, 189, 216,
		217, 245, 264, 270, 273, 33, 62, 124, 148, 248, 44, 58, 92, 119, 188, 242, 15,
	}}
)

func (e enumeration) code(c *aper.Codec, v *int) {
	index := slices.Index(e.values, *v)
	if index < 0 && !c.Reading() {
		c.Fail(fmt.Errorf("%d is not one of %v", *v, e.values))
	}
	aper.Enumerated(c, &index, e.root)
	if c.Reading() && index >= 0 && index < len(e.values) {
		*v = e.values[index]
	}
}

// The alternatives of NR-Mode-Info.
const (
	modeFDD = iota
	modeTDD
)

func (s *ServedCell) codeMode(c *aper.Codec) {
	mode := modeTDD
	if s.Uplink != nil {
		mode = modeFDD
	}
	aper.Choice(c, &mode, []string{"fDD", "tDD"}, func() {
		if mode == modeFDD {
			s.codeFDD(c)
		} else {
			s.codeTDD(c)
		}
	})
}

func (s *ServedCell) codeFDD(c *aper.Codec) {
	if c.Reading() {
		s.Uplink = new(Carrier)
	}
	c.Sequence(func() {
		s.Uplink.codeFrequency(c.Component("uL-NRFreqInfo"))
		s.Downlink.codeFrequency(c.Component("dL-NRFreqInfo"))
		s.Uplink.codeBandwidth(c.Component("uL-Transmission-Bandwidth"))
		s.Downlink.codeBandwidth(c.Component("dL-Transmission-Bandwidth"))
	})
}

func (s *ServedCell) codeTDD(c *aper.Codec) {
	c.Sequence(func() {
		s.Downlink.codeFrequency(c.Component("nRFreqInfo"))
		s.Downlink.codeBandwidth(c.Component("transmission-Bandwidth"))
	})
}

func (carrier *Carrier) codeFrequency(c *aper.Codec) {
	hasSupplementary := false
	c.Sequence(func() {
		aper.Integer(c.Component("nRARFCN"), &carrier.ARFCN, 0, maxARFCN)
		if hasSupplementary {
			new(Carrier).codeSupplementary(c.Component("sul-Information"))
		}
		aper.List(c.Component("freqBandListNr"), &carrier.Bands, 1, maxBands, codeBandItem)
	}, &hasSupplementary)
}

func (carrier *Carrier) codeSupplementary(c *aper.Codec) {
	c.Sequence(func() {
		aper.Integer(c.Component("sUL-NRARFCN"), &carrier.ARFCN, 0, maxARFCN)
		carrier.codeBandwidth(c.Component("sUL-transmission-Bandwidth"))
	})
}

func (carrier *Carrier) codeBandwidth(c *aper.Codec) {
	c.Sequence(func() {
		spacings.code(c.Component("nRSCS"), &carrier.SpacingKHz)
		resourceBlocks.code(c.Component("nRNRB"), &carrier.ResourceBlocks)
	})
}

func codeBandItem(c *aper.Codec, band *int) {
	var supplementary []int
	c.Sequence(func() {
		codeBand(c, band)
		aper.List(c.Component("supportedSULBandList"), &supplementary, 0, maxBands, func(c *aper.Codec, band *int) {
			c.Sequence(func() { codeBand(c, band) })
		})
	})
}

func codeBand(c *aper.Codec, band *int) {
	aper.ExtensibleInteger(c.Component("freqBandIndicatorNr"), band, 1, maxBand)
}
