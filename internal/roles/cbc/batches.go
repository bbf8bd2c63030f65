package cbc

import (
	"context"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

// maxBatchOctets keeps the JSON of a batch well below the limit of a body.
const maxBatchOctets = 1 << 20

// A batch is transfers that go to our gateway in one request. orders has the order of each.
type batch struct {
	transfers []namf.Transfer
	orders    []*order
	octets    int
}

func (b *batch) add(o *order, t namf.Transfer) {
	const octetsPerInstance = 32
	b.transfers = append(b.transfers, t)
	b.orders = append(b.orders, o)
	b.octets += len(t.PDU) + len(t.Instances)*octetsPerInstance
}

// nextBatch takes as many of the first orders as fit in one request.
func (c *CBC) nextBatch(gateway namf.Batcher, orders []*order) (_ amfCall, rest []*order) {
	var b batch
	for ; len(orders) > 0 && b.octets < maxBatchOctets; orders = orders[1:] {
		c.addToBatch(&b, orders[0])
	}
	send := func(ctx context.Context) error { return c.transferBatch(ctx, gateway, b) }
	return amfCall{orders: b.orders, send: send}, orders
}

func (c *CBC) addToBatch(b *batch, o *order) {
	transfers, err := o.transfers(c.now())
	if err != nil {
		c.noteNotTaken(o, refusal(err))
	}
	for _, t := range transfers {
		t.Caller = c.nfID
		b.add(o, t)
	}
}

// transferBatch sends a batch, and notes the outcome of each transfer. It returns an error only if the batch has
// failed as a whole.
func (c *CBC) transferBatch(ctx context.Context, gateway namf.Batcher, b batch) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	outcomes, err := gateway.TransferBatch(ctx, b.transfers)
	for i, outcome := range outcomes {
		if outcome.Problem != nil {
			c.noteNotTaken(b.orders[i], outcome.Problem)
		} else {
			c.noteTaken(b.orders[i], b.transfers[i], namf.TransferResult{Refused: outcome.Refused})
		}
	}
	return err
}
