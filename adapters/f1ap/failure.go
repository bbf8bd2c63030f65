package f1ap

import (
	"time"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

// Failure has the fields of the messages that refuse F1 Setup or a configuration update.
type Failure struct {
	Transaction TransactionID
	Cause       Cause
	// TimeToWait is 1, 2, 5, 10, 20 or 60 seconds, or zero for none.
	TimeToWait  time.Duration
	Diagnostics *Diagnostics
}

func (m *Failure) table() []aper.IE {
	return []aper.IE{
		m.Transaction.ie(),
		m.Cause.ie(),
		aper.Optional(idTimeToWait, Ignore, m.TimeToWait != 0, func(c *aper.Codec) {
			aper.TimeToWait(c, &m.TimeToWait)
		}),
		diagnosticsIE(&m.Diagnostics),
	}
}
