package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// The notation of the layouts: the types that parsing only has to step over.
// Each is named after its ASN.1 type and lists the root fields in order.
var (
	sequence   = uper.Sequence
	extensible = uper.Extensible
	choice     = uper.Choice
	list       = uper.List
	optional   = uper.Optional
	integer    = uper.Integer
	enumerated = uper.Enumerated
	bitString  = uper.BitString
	null       = uper.Null
	flag       = uper.Present
	boolean    = uper.Enumerated(2)
)

// Types that SIB1 shares with other SIBs (§6.3.2).
var (
	qRxLevMin         = integer(-70, -22)
	qQualMin          = integer(-43, -12)
	levelOffset       = optional(integer(1, 8))
	pMax              = integer(-30, 33)
	rsrpRange         = integer(0, 127)
	arfcnValueNR      = integer(0, maxARFCN)
	subcarrierSpacing = enumerated(8)
	nsPmaxList        = list(1, 8, sequence(optional(pMax), integer(0, 7)))
	frequencyBandList = list(1, 8, sequence(optional(integer(1, 1024)), optional(nsPmaxList)))
	lateExtension     = optional(uper.OctetString)
)

// periodAndOffset is a CHOICE of periods, each holding an offset into it.
func periodAndOffset(periods ...int) uper.Layout {
	alternatives := make([]uper.Layout, len(periods))
	for i, period := range periods {
		alternatives[i] = integer(0, period-1)
	}
	return choice(alternatives...)
}

// each is a SEQUENCE of n fields of one type.
func each(n int, field uper.Layout) uper.Layout {
	fields := make([]uper.Layout, n)
	for i := range fields {
		fields[i] = field
	}
	return sequence(fields...)
}

func setupRelease(setup uper.Layout) uper.Layout { return choice(null, setup) }
