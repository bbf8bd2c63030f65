package free5gc

import (
	"fmt"
	"time"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// The bounds of a warning's IEs (§9.4.5).
const (
	maxRepetitionSeconds = 131071
	maxBroadcasts        = 65535
	securityInfoOctets   = 50
	maxContentsOctets    = 9600
	maxCoordinatesOctets = 1024
)

// WriteReplaceWarningRequest starts a warning (§9.2.8.1).
type WriteReplaceWarningRequest struct{ pws.WriteReplace }

// WriteReplaceWarningResponse says where it is broadcast (§9.2.8.2).
type WriteReplaceWarningResponse struct {
	cbs.Key
	Completed   pws.Report   `json:"broadcastCompletedAreaList,omitzero"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// Header returns the message's header.
func (*WriteReplaceWarningRequest) Header() Header {
	return initiatingMessage(message.ProcedureCodeWriteReplaceWarning, Reject)
}

// Header returns the message's header.
func (*WriteReplaceWarningResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodeWriteReplaceWarning)
}

func (m *WriteReplaceWarningRequest) ies() []aper.IE {
	return []aper.IE{
		messageIdentifierIE(&m.ID),
		serialNumberIE(&m.Serial),
		warningAreaListIE(&m.Area),
		aper.Mandatory(idRepetitionPeriod, aper.Reject, func(c *aper.Codec) {
			codeRepetitionPeriod(c, &m.RepetitionPeriod)
		}),
		aper.Mandatory(idNumberOfBroadcastsRequested, aper.Reject, func(c *aper.Codec) {
			aper.Integer(c, &m.Broadcasts, 0, maxBroadcasts)
		}),
		optionalBitsIE(idWarningType, &m.WarningType, 16),
		aper.Optional(idWarningSecurityInfo, aper.Ignore, m.SecurityInformation != nil, func(c *aper.Codec) {
			aper.OctetString(c, &m.SecurityInformation, securityInfoOctets, securityInfoOctets)
		}),
		optionalBitsIE(idDataCodingScheme, &m.CodingScheme, 8),
		aper.Optional(idWarningMessageContents, aper.Ignore, len(m.Contents) > 0, func(c *aper.Codec) {
			aper.OctetString(c, &m.Contents, 1, maxContentsOctets)
		}),
		indicatorIE(idConcurrentWarningMessageInd, &m.Concurrent),
		aper.Optional(idWarningAreaCoordinates, aper.Ignore, len(m.Coordinates) > 0, func(c *aper.Codec) {
			aper.OctetString(c, &m.Coordinates, 1, maxCoordinatesOctets)
		}),
	}
}

func (m *WriteReplaceWarningResponse) ies() []aper.IE {
	return []aper.IE{
		messageIdentifierIE(&m.ID),
		serialNumberIE(&m.Serial),
		completedAreaList.ie(&m.Completed),
		diagnosticsIE(&m.Diagnostics),
	}
}

func messageIdentifierIE(id *cbs.MessageIdentifier) aper.IE {
	return aper.Mandatory(idMessageIdentifier, aper.Reject, func(c *aper.Codec) { aper.BitString(c, id, 16) })
}

func serialNumberIE(serial *cbs.SerialNumber) aper.IE {
	return aper.Mandatory(idSerialNumber, aper.Reject, func(c *aper.Codec) { aper.BitString(c, serial, 16) })
}

// optionalBitsIE is an optional IE, marked ignore, that is a string of n bits.
func optionalBitsIE[T aper.Number](id aper.ID, v *rrc.Optional[T], n int) aper.IE {
	return aper.Optional(id, aper.Ignore, v.Present, func(c *aper.Codec) {
		aper.BitString(c, &v.Value, n)
		if c.Reading() {
			v.Present = true
		}
	})
}

// indicatorIE is an optional IE, marked reject, of the type ENUMERATED {true, ...}.
func indicatorIE(id aper.ID, v *bool) aper.IE {
	return aper.Optional(id, aper.Reject, *v, func(c *aper.Codec) { aper.OneOf(c, v, true) })
}

func codeRepetitionPeriod(c *aper.Codec, period *time.Duration) {
	if *period%time.Second != 0 {
		c.Fail(fmt.Errorf("a repetition period of %v is not whole seconds", *period))
	}

	seconds := int64(*period / time.Second)
	aper.Integer(c, &seconds, 0, maxRepetitionSeconds)
	if c.Reading() {
		*period = time.Duration(seconds) * time.Second
	}
}
