package cu

import (
	"context"
	"errors"
)

// maxUnsent is more than the gateway lets wait for one node's answers.
const maxUnsent = 16384

var errPeerDoesNotRead = errors.New("the peer does not read")

// An outbox takes PDUs without waiting, so that a slow peer holds up no other.
type outbox struct {
	unsent chan []byte
	// end ends the association.
	end context.CancelCauseFunc
}

func newOutbox(end context.CancelCauseFunc) outbox {
	return outbox{unsent: make(chan []byte, maxUnsent), end: end}
}

func (o outbox) put(pdu []byte) {
	select {
	case o.unsent <- pdu:
	default:
		o.end(errPeerDoesNotRead)
	}
}

// drain sends the PDUs in order, until that fails or the context ends.
func (o outbox) drain(ctx context.Context, send func(context.Context, []byte) error) {
	for {
		select {
		case pdu := <-o.unsent:
			if err := send(ctx, pdu); err != nil {
				o.end(err)
				return
			}
		case <-ctx.Done():
			return
		}
	}
}
