package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// DUConfigurationUpdate tells the CU how a DU's cells have changed (§9.2.1.7).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type DUConfigurationUpdate struct {
	Transaction TransactionID
	Add         []ServedCell
	Modify      []ModifiedCell
	Delete      []rrc.CGI
	Status      []CellStatus
	DU          rrc.Optional[DUID]
	Name        string
}

// A ModifiedCell replaces the cell that had the identity Old.
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type ModifiedCell struct {
	Old  rrc.CGI
	Cell ServedCell
}

// A CellStatus says whether an active cell is on the air (§9.3.1.68).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type CellStatus struct {
	CGI          rrc.CGI
	InService    bool
	SwitchingOff bool
}

// DUConfigurationUpdateAcknowledge accepts the update (§9.2.1.8).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type DUConfigurationUpdateAcknowledge struct {
	Transaction TransactionID
	Activate    []rrc.CGI
	Deactivate  []rrc.CGI
	Diagnostics *Diagnostics
}

// DUConfigurationUpdateFailure refuses it (§9.2.1.9).
//
// Deprecated: Only nrcast's own gNB-CU needs it. A host has this procedure in its own F1AP.
type DUConfigurationUpdateFailure Failure

// Header returns the message's header.
func (*DUConfigurationUpdate) Header() Header { return request(ProcedureDUConfigurationUpdate) }

// Header returns the message's header.
func (*DUConfigurationUpdateAcknowledge) Header() Header {
	return success(ProcedureDUConfigurationUpdate)
}

// Header returns the message's header.
func (*DUConfigurationUpdateFailure) Header() Header { return failure(ProcedureDUConfigurationUpdate) }

func (m *DUConfigurationUpdate) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		listIE(servedCellsToAdd, &m.Add, codeServedCellItem),
		listIE(servedCellsToModify, &m.Modify, func(c *aper.Codec, v *ModifiedCell) { v.Cell.codeItem(c, &v.Old) }),
		listIE(servedCellsToDelete, &m.Delete, codeCellItem),
		// This list alone may be empty, which changes how its length is coded.
		aper.Optional(cellsStatus.list, Reject, len(m.Status) > 0, func(c *aper.Codec) {
			aper.ListOfIEs(c, &m.Status, 0, MaxCells, cellsStatus.item, Reject, codeCellStatus)
		}),
		aper.Optional(idDUID, Reject, m.DU.Present, func(c *aper.Codec) {
			markPresent(c, &m.DU).code(c)
		}),
		aper.Skipped(idDUTNLAssociationToRemoveList),
		nameIE(idDUName, &m.Name),
		aper.Skipped(idRRCTerminatingIABDonorInfo),
	}
}

func (m *DUConfigurationUpdateAcknowledge) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		activateIE(&m.Activate),
		diagnosticsIE(&m.Diagnostics),
		deactivateIE(&m.Deactivate),
		aper.Skipped(idULBHNonUPTrafficMapping),
	}
}

func (m *DUConfigurationUpdateFailure) ies() []aper.IE { return (*Failure)(m).table() }

func codeCellStatus(c *aper.Codec, status *CellStatus) {
	c.Sequence(func() {
		codeNRCGI(c.Component("nRCGI"), &status.CGI)
		c.Component("service-status").Sequence(func() {
			aper.OneOf(c.Component("service-state"), &status.InService, true, false)
			if status.SwitchingOff {
				aper.OneOf(c.Component("switchingOffOngoing"), &status.SwitchingOff, true)
			}
		}, &status.SwitchingOff)
	})
}

// markPresent returns the value of an optional IE that is being coded, and so is there.
func markPresent[T comparable](c *aper.Codec, v *rrc.Optional[T]) *T {
	if c.Reading() {
		v.Present = true
	}
	return &v.Value
}
