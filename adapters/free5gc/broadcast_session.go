package free5gc

import (
	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A SessionID is an MBS Session ID (§9.3.1.206).
type SessionID struct {
	TMGI rrc.TMGI `json:"tmgi"`
	// NID has 44 bits, and is for a private network. With another NID, a TMGI is another
	// session. The NID is not broadcast, so a node refuses the second of two such sessions.
	NID rrc.Optional[uint64] `json:"nid,omitzero"`
}

// Session returns the id. Every message about a session embeds a SessionID, so
// callers can reach it through an interface with this method.
func (id SessionID) Session() SessionID { return id }

// BroadcastSessionSetupRequest starts an MBS broadcast session (§9.2.16.1).
type BroadcastSessionSetupRequest struct {
	SessionID
	Slice plugin.Slice `json:"slice"`
	Area  ServiceArea  `json:"serviceArea"`
	// Transfer describes the user plane, and is kept as it is encoded. See [DefaultTransfer].
	Transfer rrc.Octets `json:"transfer"`
}

// BroadcastSessionModificationRequest changes a session (§9.2.16.4). What it
// leaves out stays as it is.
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

// A SessionAnswer is any of the five responses and failures below.
//
// Deprecated: Only nrcast's own gateway needs it.
type SessionAnswer interface {
	Message
	Outcome() *SessionOutcome
}

// Outcome is part of [SessionAnswer].
//
// Deprecated: Only nrcast's own gateway needs it.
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
	return initiatingMessage(message.ProcedureCodeBroadcastSessionSetup, Reject)
}

// Header returns the message's header.
func (*BroadcastSessionSetupResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodeBroadcastSessionSetup)
}

// Header returns the message's header.
func (*BroadcastSessionSetupFailure) Header() Header {
	return unsuccessfulOutcome(message.ProcedureCodeBroadcastSessionSetup)
}

// Header returns the message's header.
func (*BroadcastSessionModificationRequest) Header() Header {
	return initiatingMessage(message.ProcedureCodeBroadcastSessionModification, Reject)
}

// Header returns the message's header.
func (*BroadcastSessionModificationResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodeBroadcastSessionModification)
}

// Header returns the message's header.
func (*BroadcastSessionModificationFailure) Header() Header {
	return unsuccessfulOutcome(message.ProcedureCodeBroadcastSessionModification)
}

// Header returns the message's header.
func (*BroadcastSessionReleaseRequest) Header() Header {
	return initiatingMessage(message.ProcedureCodeBroadcastSessionRelease, Reject)
}

// Header returns the message's header.
func (*BroadcastSessionReleaseResponse) Header() Header {
	return successfulOutcome(message.ProcedureCodeBroadcastSessionRelease)
}

func (m *BroadcastSessionSetupRequest) ies() []aper.IE {
	return []aper.IE{
		sessionIDIE(&m.SessionID),
		aper.Mandatory(idSNSSAI, aper.Reject, func(c *aper.Codec) { codeSNSSAI(c, &m.Slice) }),
		aper.Mandatory(idMBSServiceArea, aper.Reject, m.Area.code),
		aper.Mandatory(idSetupRequestTransfer, aper.Reject, func(c *aper.Codec) {
			aper.UnboundedOctetString(c, &m.Transfer)
		}),
	}
}

func (m *BroadcastSessionModificationRequest) ies() []aper.IE {
	return []aper.IE{
		sessionIDIE(&m.SessionID),
		aper.Optional(idMBSServiceArea, aper.Reject, m.Area != nil, m.Area.code),
		aper.Optional(idModificationRequestTransfer, aper.Reject, m.Transfer != nil, func(c *aper.Codec) {
			aper.UnboundedOctetString(c, &m.Transfer)
		}),
	}
}

func (m *BroadcastSessionReleaseRequest) ies() []aper.IE {
	return []aper.IE{
		sessionIDIE(&m.SessionID),
		aper.Mandatory(idCause, aper.Ignore, m.Cause.code),
	}
}

// ies serves all five answers. Their other transfer IEs are marked ignore, and so
// need no row.
func (m *SessionOutcome) ies() []aper.IE {
	return []aper.IE{
		sessionIDIE(&m.SessionID),
		aper.Skipped(idSetupResponseTransfer),
		aper.Skipped(idModificationResponseTransfer),
		aper.Optional(idCause, aper.Ignore, m.Cause != Cause{}, m.Cause.code),
		diagnosticsIE(&m.Diagnostics),
	}
}

func sessionIDIE(id *SessionID) aper.IE {
	return aper.Mandatory(idMBSSessionID, aper.Reject, func(c *aper.Codec) {
		c.Sequence(func() {
			codeTMGI(c.Component("tMGI"), &id.TMGI)
			if id.NID.Present {
				aper.BitString(c.Component("nID"), &id.NID.Value, 44)
			}
		}, &id.NID.Present)
	})
}

// codeTMGI codes six octets: three of MBS service id, and then the PLMN.
func codeTMGI(c *aper.Codec, tmgi *rrc.TMGI) {
	aper.BitString(c, &tmgi.Service, 24)
	codePLMN(c, &tmgi.PLMN)
}
