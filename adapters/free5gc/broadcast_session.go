package free5gc

import (
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// The IEs that free5gc/ngap has no constant for.
const (
	idSetupRequestTransfer        = 315
	idModificationRequestTransfer = 349
	idIntendedServiceAreaList     = 449
)

// A SessionID is an MBS Session ID (§9.3.1.206).
type SessionID struct {
	TMGI rrc.TMGI `json:"tmgi"`
	// NID has 44 bits, and is for a private network. It is echoed, never broadcast.
	NID rrc.Optional[uint64] `json:"nid,omitzero"`
}

// Session lets a caller treat all messages about a session alike.
func (id SessionID) Session() SessionID { return id }

// BroadcastSessionSetupRequest starts an MBS broadcast session (§9.2.16.1).
type BroadcastSessionSetupRequest struct {
	SessionID
	Slice plugin.Slice `json:"slice"`
	Area  ServiceArea  `json:"serviceArea"`
	// Transfer is about the user plane, and is not read. See [DefaultTransfer].
	Transfer rrc.Octets `json:"transfer"`
}

// BroadcastSessionModificationRequest changes what it has, of a session (§9.2.16.4).
type BroadcastSessionModificationRequest struct {
	SessionID
	Area     ServiceArea `json:"serviceArea,omitzero"`
	Transfer rrc.Octets  `json:"transfer,omitzero"`
}

// BroadcastSessionReleaseRequest ends a session (§9.2.16.7).
type BroadcastSessionReleaseRequest struct {
	SessionID
	Cause Cause `json:"cause"`
}

// A SessionOutcome is what every answer about a session has. Only a failure has a Cause.
type SessionOutcome struct {
	SessionID
	Cause       Cause        `json:"cause,omitzero"`
	Diagnostics *Diagnostics `json:"criticalityDiagnostics,omitzero"`
}

// A SessionAnswer is any of the five answers.
type SessionAnswer interface {
	Message
	Outcome() *SessionOutcome
}

// Outcome is part of [SessionAnswer].
func (m *SessionOutcome) Outcome() *SessionOutcome { return m }

// The answers (§9.2.16).
type (
	// BroadcastSessionSetupResponse says that at least one cell carries the session.
	BroadcastSessionSetupResponse struct{ SessionOutcome }
	// BroadcastSessionSetupFailure says that none does.
	BroadcastSessionSetupFailure struct{ SessionOutcome }
	// BroadcastSessionModificationResponse says that the change is made.
	BroadcastSessionModificationResponse struct{ SessionOutcome }
	// BroadcastSessionModificationFailure says that the session is as it was.
	BroadcastSessionModificationFailure struct{ SessionOutcome }
	// BroadcastSessionReleaseResponse says that the session is gone.
	BroadcastSessionReleaseResponse struct{ SessionOutcome }
)

// Header returns the message's header.
func (*BroadcastSessionSetupRequest) Header() Header {
	return Header{Initiating, message.ProcedureCodeBroadcastSessionSetup, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionSetupResponse) Header() Header {
	return Header{Successful, message.ProcedureCodeBroadcastSessionSetup, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionSetupFailure) Header() Header {
	return Header{Unsuccessful, message.ProcedureCodeBroadcastSessionSetup, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionModificationRequest) Header() Header {
	return Header{Initiating, message.ProcedureCodeBroadcastSessionModification, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionModificationResponse) Header() Header {
	return Header{Successful, message.ProcedureCodeBroadcastSessionModification, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionModificationFailure) Header() Header {
	return Header{Unsuccessful, message.ProcedureCodeBroadcastSessionModification, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionReleaseRequest) Header() Header {
	return Header{Initiating, message.ProcedureCodeBroadcastSessionRelease, Reject}
}

// Header returns the message's header.
func (*BroadcastSessionReleaseResponse) Header() Header {
	return Header{Successful, message.ProcedureCodeBroadcastSessionRelease, Reject}
}

func (m *BroadcastSessionSetupRequest) fields() []field {
	return []field{
		m.field(),
		mandatory(ie.ProtocolIEIDSNSSAI, Reject, func(c *codec) { codeSlice(c, &m.Slice) }),
		mandatory(ie.ProtocolIEIDMBSServiceArea, Reject, m.Area.code),
		mandatory(idSetupRequestTransfer, Reject, func(c *codec) { codeOctets(c, &m.Transfer) }),
	}
}

func (m *BroadcastSessionModificationRequest) fields() []field {
	return []field{
		m.field(),
		optional(ie.ProtocolIEIDMBSServiceArea, Reject, m.Area != nil, m.Area.code),
		optional(idModificationRequestTransfer, Reject, m.Transfer != nil, func(c *codec) { codeOctets(c, &m.Transfer) }),
	}
}

func (m *BroadcastSessionReleaseRequest) fields() []field {
	return []field{m.field(), mandatory(ie.ProtocolIEIDCause, Ignore, m.Cause.code)}
}

func (m *SessionOutcome) fields() []field {
	const setupResponse, modificationResponse = 316, 350 // transfers, the only ones marked reject
	return []field{
		m.field(), unused(setupResponse), unused(modificationResponse),
		optional(ie.ProtocolIEIDCause, Ignore, m.Cause != Cause{}, m.Cause.code),
		diagnosticsField(&m.Diagnostics),
	}
}

func (id *SessionID) field() field {
	return mandatory(ie.ProtocolIEIDMBSSessionID, Reject, func(c *codec) {
		c.sequence(func() {
			bitString(c, &id.TMGI.Service, 24)
			if codePLMN(c, &id.TMGI.PLMN); id.NID.Present {
				bitString(c, &id.NID.Value, 44)
			}
		}, &id.NID.Present)
	})
}

// DefaultTransfer returns a request transfer (§9.3.5.3) for a sender that has no
// user plane: one QoS flow of 5QI 9, and no tunnel.
func DefaultTransfer() []byte {
	transfer, _ := encode(func(c *codec) { // every value is a constant within its range
		c.container([]field{mandatory(ie.ProtocolIEIDMBSQoSFlowsToBeSetupModList, Reject, func(c *codec) {
			list(c, &[]int{1}, 64, codeDefaultFlow)
		})})
	})
	return transfer
}

func codeDefaultFlow(c *codec, id *int) {
	absent, fiveQI, priority := new(bool), 9, 8
	c.sequence(func() {
		extensibleInteger(c, id, 63)
		c.sequence(func() {
			choice(c, new(int), 2) // nonDynamic5QI
			c.sequence(func() { extensibleInteger(c, &fiveQI, 255) }, absent, absent, absent)
			c.sequence(func() { // neither pre-empts nor can be pre-empted
				integer(c, &priority, 1, 15)
				enumerated(c, new(int), 2)
				enumerated(c, new(int), 2)
			})
		}, absent, absent, absent)
	})
}
