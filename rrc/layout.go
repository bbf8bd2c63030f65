package rrc

import (
	"strconv"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A layout describes a type that parsing only has to step over. It is named after
// its ASN.1 type, and lists the root fields in order, under the names that errors
// give them. This is the notation that the layout files use.
var (
	sequence   = uper.Sequence
	extensible = uper.Extensible // a SEQUENCE with "..."
	choice     = uper.Choice
	list       = uper.List
	field      = uper.Field
	optional   = uper.Optional
	integer    = uper.Integer
	enumerated = uper.Enumerated
	bitString  = uper.BitString
	boolean    = uper.Boolean
	null       = uper.Null
)

// flag is an optional field with only one value, such as ENUMERATED {true}, so
// that its presence bit is all there is to it.
func flag(name string) uper.Component { return optional(name, null) }

// setupRelease is SetupRelease {setup} (§6.3.0).
func setupRelease(setup uper.Layout) uper.Layout {
	return choice(
		field("release", null),
		field("setup", setup),
	)
}

// periodAndOffset is a CHOICE of periods, each holding an offset into it. The
// alternatives are named by unit and period, as in ms10 or sl20.
func periodAndOffset(unit string, periods ...int) uper.Layout {
	alternatives := make([]uper.Component, len(periods))
	for i, period := range periods {
		alternatives[i] = field(unit+strconv.Itoa(period), integer(0, period-1))
	}
	return choice(alternatives...)
}

// Bounds that several types share (§6.3.2, §6.4).
const (
	maxARFCN                = 3279165
	maxPhysCellID           = 1007
	maxFrequencyBands       = 8
	maxFrequencyBand        = 1024
	maxOffsetToCarrier      = 2199
	maxResourceBlocks       = 275
	maxLocationAndBandwidth = 37949
	maxPLMN                 = 12
)

// Types that SIB1 shares with other SIBs (§6.3.2).
var (
	qRxLevMin         = integer(-70, -22)
	qQualMin          = integer(-43, -12)
	levelOffset       = integer(1, 8)
	pMax              = integer(-30, 33)
	rsrpRange         = integer(0, 127)
	arfcnValueNR      = integer(0, maxARFCN)
	subcarrierSpacing = enumerated(8)

	nsPmaxList = list(1, 8, sequence(
		optional("additionalPmax", pMax),
		field("additionalSpectrumEmission", integer(0, 7)),
	))
	frequencyBandList = list(1, maxFrequencyBands, sequence(
		optional("freqBandIndicatorNR", integer(1, maxFrequencyBand)),
		optional("nr-NS-PmaxList", nsPmaxList),
	))
	lateNonCriticalExtension = optional("lateNonCriticalExtension", uper.OctetString)
)
