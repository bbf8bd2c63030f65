package free5gc

import (
	"time"

	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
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
	return Header{Initiating, message.ProcedureCodeWriteReplaceWarning, Reject}
}

// Header returns the message's header.
func (*WriteReplaceWarningResponse) Header() Header {
	return Header{Successful, message.ProcedureCodeWriteReplaceWarning, Reject}
}

func (m *WriteReplaceWarningRequest) fields() []field {
	return keyFields(&m.Key,
		areaField(&m.Area),
		mandatory(ie.ProtocolIEIDRepetitionPeriod, Reject, m.codePeriod),
		mandatory(ie.ProtocolIEIDNumberOfBroadcastsRequested, Reject, func(c *codec) { integer(c, &m.Broadcasts, 0, 65535) }),
		optionalBits(ie.ProtocolIEIDWarningType, &m.WarningType, 16),
		optional(ie.ProtocolIEIDWarningSecurityInfo, Ignore, m.SecurityInformation != nil, func(c *codec) { c.octets(&m.SecurityInformation, 50, 50) }),
		optionalBits(ie.ProtocolIEIDDataCodingScheme, &m.CodingScheme, 8),
		optional(ie.ProtocolIEIDWarningMessageContents, Ignore, len(m.Contents) > 0, func(c *codec) { c.octets(&m.Contents, 1, 9600) }),
		indicator(ie.ProtocolIEIDConcurrentWarningMessageInd, &m.Concurrent),
		optional(ie.ProtocolIEIDWarningAreaCoordinates, Ignore, len(m.Coordinates) > 0, func(c *codec) { c.octets(&m.Coordinates, 1, 1024) }),
	)
}

func (m *WriteReplaceWarningRequest) codePeriod(c *codec) {
	if m.RepetitionPeriod%time.Second != 0 {
		c.failf("a repetition period of %v is not whole seconds", m.RepetitionPeriod)
	}
	seconds := m.RepetitionPeriod / time.Second
	if integer(c, &seconds, 0, 131071); c.reading {
		m.RepetitionPeriod = seconds * time.Second
	}
}

func (m *WriteReplaceWarningResponse) fields() []field {
	return keyFields(&m.Key,
		reportField(ie.ProtocolIEIDBroadcastCompletedAreaList, &m.Completed),
		diagnosticsField(&m.Diagnostics),
	)
}

// keyFields puts the two IEs that name a warning before the rest.
func keyFields(key *cbs.Key, rest ...field) []field {
	return append([]field{
		mandatory(ie.ProtocolIEIDMessageIdentifier, Reject, func(c *codec) { bitString(c, &key.ID, 16) }),
		mandatory(ie.ProtocolIEIDSerialNumber, Reject, func(c *codec) { bitString(c, &key.Serial, 16) }),
	}, rest...)
}
