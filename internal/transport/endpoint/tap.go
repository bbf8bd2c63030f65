package endpoint

import (
	"context"

	"github.com/nrcast/nrcast/adapters/sctp"
)

// A Tap shows the PDUs of a connection to an observer, if there is one.
type Tap struct {
	Conn    *sctp.Conn
	Observe func(pdu []byte, sent bool)
}

// Send shows a PDU, and sends it.
func (t Tap) Send(ctx context.Context, pdu []byte) error {
	if t.Observe != nil {
		t.Observe(pdu, true)
	}
	return t.Conn.Send(ctx, pdu)
}

// Receive reads the next PDU, and shows it.
func (t Tap) Receive(ctx context.Context) ([]byte, error) {
	pdu, err := t.Conn.Receive(ctx)
	if err == nil && t.Observe != nil {
		t.Observe(pdu, false)
	}
	return pdu, err
}
