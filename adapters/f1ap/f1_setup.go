package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// F1SetupRequest introduces a DU to a CU (§9.2.1.4).
type F1SetupRequest struct {
	Transaction TransactionID
	DU          DUID
	Name        string
	Cells       []ServedCell
	RRCVersion  RRCVersion
}

// F1SetupResponse accepts the DU, and says which of its cells are to start (§9.2.1.5).
type F1SetupResponse struct {
	Transaction TransactionID
	Name        string
	Activate    []rrc.CGI
	RRCVersion  RRCVersion
}

// F1SetupFailure turns the DU away (§9.2.1.6).
type F1SetupFailure Failure

// Header returns the message's header.
func (*F1SetupRequest) Header() Header { return request(ProcedureF1Setup) }

// Header returns the message's header.
func (*F1SetupResponse) Header() Header { return success(ProcedureF1Setup) }

// Header returns the message's header.
func (*F1SetupFailure) Header() Header { return failure(ProcedureF1Setup) }

func (m *F1SetupRequest) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		aper.Mandatory(idDUID, Reject, m.DU.code),
		nameIE(idDUName, &m.Name),
		listIE(servedCells, &m.Cells, codeServedCellItem),
		aper.Mandatory(idDURRCVersion, Reject, m.RRCVersion.code),
		aper.Skipped(idRRCTerminatingIABDonorID),
	}
}

func (m *F1SetupResponse) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		nameIE(idCUName, &m.Name),
		activateIE(&m.Activate),
		aper.Mandatory(idCURRCVersion, Reject, m.RRCVersion.code),
		aper.Skipped(idULBHNonUPTrafficMapping),
		aper.Skipped(idNCGIToBeUpdatedList),
	}
}

func (m *F1SetupFailure) ies() []aper.IE { return (*Failure)(m).table() }

// A DUID names a DU within its CU (§9.3.1.9). It has 36 bits.
type DUID uint64

func (id *DUID) code(c *aper.Codec) { aper.Integer(c, id, 0, 1<<36-1) }

// An RRCVersion is the three bits of Latest RRC Version, which a receiver ignores (§9.3.1.70).
type RRCVersion uint8

func (v *RRCVersion) code(c *aper.Codec) {
	c.SequenceWith(noMarker, func() { aper.BitString(c.Component("latest-RRC-Version"), v, 3) })
}

func nameIE(id aper.ID, name *string) aper.IE {
	return aper.Optional(id, Ignore, *name != "", func(c *aper.Codec) { aper.NodeName(c, name) })
}
