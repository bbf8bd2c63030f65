package f1ap

import (
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/rrc"
)

// PWSRestartIndication names cells that can broadcast again, and have lost their warnings (§9.2.4.5).
type PWSRestartIndication struct {
	Transaction TransactionID
	Cells       []rrc.CGI
}

// PWSFailureIndication names cells that cannot broadcast. It may name none (§9.2.4.6).
type PWSFailureIndication struct {
	Transaction TransactionID
	Cells       []CellBroadcasts
}

// Header returns the message's header.
func (*PWSRestartIndication) Header() Header { return indication(ProcedurePWSRestartIndication) }

// Header returns the message's header.
func (*PWSFailureIndication) Header() Header { return indication(ProcedurePWSFailureIndication) }

func (m *PWSRestartIndication) ies() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		aper.Mandatory(cellsForRestart.list, Reject, func(c *aper.Codec) {
			aper.ListOfIEs(c, &m.Cells, 1, MaxCells, cellsForRestart.item, Reject, codeCellItem)
		}),
	}
}

func (m *PWSFailureIndication) ies() []aper.IE {
	return []aper.IE{m.Transaction.ie(), listIE(pwsFailedCells, &m.Cells, codeCellBroadcasts)}
}
