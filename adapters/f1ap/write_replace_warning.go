package f1ap

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const (
	// MaxSegments is how many SIBs one request can carry.
	MaxSegments = 64
	// MaxPeriodSeconds is the longest Repetition Period.
	MaxPeriodSeconds = 131071
)

// WriteReplaceWarningRequest has a DU broadcast a warning (§9.2.4.1).
type WriteReplaceWarningRequest struct {
	Transaction TransactionID
	// SIBType is 6, 7 or 8.
	SIBType rrc.SIBType
	// Segments are 1 to MaxSegments SIBs, encoded without the envelope of a BCCH message.
	// The first is the SIB message, and the others are the Additional SIB Message List.
	Segments [][]byte
	// Key is the Notification Information, by which a DU tells concurrent warnings apart.
	// A request without it is a logical error (§8.5.1.4).
	Key           rrc.Optional[cbs.Key]
	PeriodSeconds int
	// Broadcasts of 0 means "until it is cancelled" in SIB8 alone (§8.5.1.2).
	Broadcasts uint16
	// Cells are where to broadcast. None means all.
	Cells []rrc.CGI
}

// WriteReplaceWarningResponse acknowledges the start of a broadcast (§9.2.4.2).
type WriteReplaceWarningResponse struct {
	Transaction TransactionID
	// Completed has the cells that broadcast it. The list is optional, so an empty one is no refusal.
	Completed   []rrc.CGI
	Diagnostics *Diagnostics
	// DedicatedSI has the UEs that cannot receive the broadcast, and need the SIB in an RRC message.
	DedicatedSI []UEInCell
}

// Header returns the message's header.
func (*WriteReplaceWarningRequest) Header() Header { return request(ProcedureWriteReplaceWarning) }

// Header returns the message's header.
func (*WriteReplaceWarningResponse) Header() Header { return success(ProcedureWriteReplaceWarning) }

func (m *WriteReplaceWarningRequest) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		aper.Mandatory(idPWSSystemInformation, Reject, m.codeSystemInformation),
		aper.Mandatory(idRepetitionPeriod, Reject, func(c *aper.Codec) {
			aper.ExtensibleInteger(c, &m.PeriodSeconds, 0, MaxPeriodSeconds)
		}),
		broadcastsIE(&m.Broadcasts),
		listIE(cellsToBeBroadcast, &m.Cells, codeCellItem),
	}
}

func (m *WriteReplaceWarningResponse) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		listIE(cellsBroadcastCompleted, &m.Completed, codeCellItem),
		diagnosticsIE(&m.Diagnostics),
		dedicatedSIIE(&m.DedicatedSI),
	}
}

// codeSystemInformation codes PWS System Information (§9.3.1.58).
func (m *WriteReplaceWarningRequest) codeSystemInformation(c *aper.Codec) {
	var first []byte
	var additional [][]byte
	if !c.Reading() {
		if len(m.Segments) < 1 || len(m.Segments) > MaxSegments {
			c.Fail(fmt.Errorf("%d segments are not 1 to %d", len(m.Segments), MaxSegments))
			return
		}
		first = m.Segments[0]
		additional = m.Segments[1:]
	}

	extensions := []aper.IE{
		keyIE(&m.Key, Ignore),
		aper.Optional(idAdditionalSIBMessageList, Reject, len(additional) > 0, func(c *aper.Codec) {
			aper.List(c, &additional, 1, MaxSegments-1, codeAdditionalSIB)
		}),
	}
	c.SequenceWith(aper.SequenceOptions{Extensions: extensions}, func() {
		aper.ExtensibleInteger(c.Component("sIBtype"), &m.SIBType, int64(rrc.TypeSIB6), int64(rrc.TypeSIB8))
		aper.UnboundedOctetString(c.Component("sIBmessage"), &first)
	})

	if c.Reading() {
		m.Segments = append([][]byte{first}, additional...)
	}
}

func codeAdditionalSIB(c *aper.Codec, sib *[]byte) {
	c.SequenceWith(noMarker, func() { aper.UnboundedOctetString(c.Component("additionalSIB"), sib) })
}

func keyIE(optional *rrc.Optional[cbs.Key], criticality Criticality) aper.IE {
	return aper.Optional(idNotificationInformation, criticality, optional.Present, func(c *aper.Codec) {
		key := markPresent(c, optional)
		c.Sequence(func() {
			aper.BitString(c.Component("message-Identifier"), &key.ID, 16)
			aper.BitString(c.Component("serialNumber"), &key.Serial, 16)
		})
	})
}

func broadcastsIE(count *uint16) aper.IE {
	return aper.Mandatory(idNumberOfBroadcastRequest, Reject, func(c *aper.Codec) { codeBroadcasts(c, count) })
}

func codeBroadcasts(c *aper.Codec, count *uint16) { aper.Integer(c, count, 0, math.MaxUint16) }
