package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// PWSCancelRequest stops a warning (§9.2.4.3).
type PWSCancelRequest struct {
	Transaction TransactionID
	// Broadcasts has to be sent, and a DU ignores it.
	Broadcasts uint16
	// Cells are where to stop. None means all.
	Cells []rrc.CGI
	// All stops every warning, whatever the Key.
	All bool
	Key rrc.Optional[cbs.Key]
}

// PWSCancelResponse names the cells in which it has stopped (§9.2.4.4).
type PWSCancelResponse struct {
	Transaction TransactionID
	Cancelled   []CellBroadcasts
	Diagnostics *Diagnostics
}

// CellBroadcasts is how often a cell has broadcast a warning. 0 may mean that this is not known.
type CellBroadcasts struct {
	CGI        rrc.CGI
	Broadcasts uint16
}

// Header returns the message's header.
func (*PWSCancelRequest) Header() Header { return request(ProcedurePWSCancel) }

// Header returns the message's header.
func (*PWSCancelResponse) Header() Header { return success(ProcedurePWSCancel) }

func (m *PWSCancelRequest) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		broadcastsIE(&m.Broadcasts),
		listIE(broadcastToBeCancelled, &m.Cells, codeCellItem),
		aper.Optional(idCancelAllWarningMessages, Reject, m.All, func(c *aper.Codec) { aper.OneOf(c, &m.All, true) }),
		keyIE(&m.Key, Reject),
	}
}

func (m *PWSCancelResponse) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		listIE(cellsBroadcastCancelled, &m.Cancelled, codeCellBroadcasts),
		diagnosticsIE(&m.Diagnostics),
	}
}

func codeCellBroadcasts(c *aper.Codec, cell *CellBroadcasts) {
	c.Sequence(func() {
		codeNRCGI(c.Component("nRCGI"), &cell.CGI)
		codeBroadcasts(c.Component("numberOfBroadcasts"), &cell.Broadcasts)
	})
}
