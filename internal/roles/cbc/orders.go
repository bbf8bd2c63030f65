package cbc

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

const callTimeout = 5 * time.Second

// An order is one request for all the nodes that need it alike.
type order struct {
	delivery.Request
	round delivery.Round
	nodes []*delivery.Node
	// The nodes are of one RAT, and are addressed by instance or by id. With neither, the order is for all nodes.
	rat       rrc.RAT
	instances []namf.Instance
	ids       []free5gc.NodeID
}

// An orderList joins the requests of one round into orders.
type orderList struct {
	round  delivery.Round
	orders []*order
	shared map[sharedOrder]*order
}

type sharedOrder struct {
	kind delivery.Kind
	key  cbs.Key
	rat  rrc.RAT
}

func (l *orderList) add(node *delivery.Node, request delivery.Request) {
	name := sharedOrder{kind: request.Kind, key: request.Warning.Key, rat: node.ID.RAT()}
	canShare := !request.Narrowed && !node.IsUnnamed()
	o := l.shared[name]
	if o == nil || !canShare {
		o = &order{Request: request, round: l.round, rat: name.rat}
		l.orders = append(l.orders, o)
	}
	if canShare {
		if l.shared == nil {
			l.shared = make(map[sharedOrder]*order)
		}
		l.shared[name] = o
	}

	o.nodes = append(o.nodes, node)
	if node.Instance != "" {
		o.instances = append(o.instances, node.Instance)
	} else if !node.IsUnnamed() {
		o.ids = append(o.ids, node.ID)
	}
}

// sorted returns the orders in the order in which each node's plan has them.
func (l *orderList) sorted() []*order {
	slices.SortStableFunc(l.orders, func(a, b *order) int { return a.Compare(b.Request) })
	return l.orders
}

func (o *order) isForAll() bool { return o.instances == nil && o.ids == nil }

func (o *order) reply() delivery.Reply { return delivery.Reply{Key: o.Warning.Key, Round: o.round} }

// transfers returns the order as Namf transfers.
func (o *order) transfers(now time.Time) ([]namf.Transfer, error) {
	transfers := o.Warning.Stops()
	if o.Kind == delivery.Start {
		w := *o.Warning.Warning
		w.TAIs = o.Area.TAIs
		w.Cells = o.Area.Cells
		if o.Once {
			w.Expires = now // a warning that expires at once is asked for with one broadcast
		}
		var err error
		if transfers, err = w.Starts(now); err != nil {
			return nil, err
		}
	}
	if o.isForAll() {
		return transfers, nil
	}

	transfers = slices.DeleteFunc(transfers, func(t namf.Transfer) bool { return t.RAT.Value != o.rat })
	for part := range transfers {
		t := &transfers[part]
		t.TAIs = nil
		t.Nodes = o.ids
		t.Instances = o.instances
		if o.instances != nil {
			t.Request = namf.RequestID(o.round)*delivery.MaxParts + namf.RequestID(part)
		}
	}
	return transfers, nil
}

// replyTo splits a notification's request id into the round and the part that [order.transfers] has put in it.
func replyTo(key cbs.Key, request namf.RequestID) delivery.Reply {
	round := delivery.Round(request / delivery.MaxParts)
	return delivery.Reply{Key: key, Round: round, Part: int(request % delivery.MaxParts)}
}

// An amfCall is one or more HTTP requests to the AMF, which fail or succeed together for some orders.
type amfCall struct {
	orders []*order
	send   func(context.Context) error
}

// carryOut sends the orders one after the other, so that each node gets them in the order of its plan.
// The AMF only queues them, so no node holds up another. Once the AMF is out of reach, the rest fail unsent.
func (c *CBC) carryOut(ctx context.Context, orders []*order) {
	var unreachable error
	for len(orders) > 0 {
		var next amfCall
		next, orders = c.nextCall(orders)
		err := unreachable
		if err == nil {
			err = next.send(ctx)
		}
		if err == nil || ctx.Err() != nil {
			continue
		}
		if !isAnswer(err) {
			unreachable = err
		}
		for _, o := range next.orders {
			c.noteNotTaken(o, err)
		}
	}
}

// nextCall takes the first order or, if the AMF is a gateway that takes batches, as many as fit in one.
func (c *CBC) nextCall(orders []*order) (_ amfCall, rest []*order) {
	gateway, canBatch := c.amf.(namf.Batcher)
	lacksInstances := func(o *order) bool { return o.instances == nil }
	if canBatch && c.currentLink().takesBatches && !slices.ContainsFunc(orders, lacksInstances) {
		return c.nextBatch(gateway, orders)
	}
	send := func(ctx context.Context) error { return c.transfer(ctx, orders[0]) }
	return amfCall{orders: orders[:1], send: send}, orders[1:]
}

func (c *CBC) transfer(ctx context.Context, o *order) error {
	transfers, err := o.transfers(c.now())
	if err != nil {
		return refusal(err)
	}
	var refused error
	for _, t := range transfers {
		t.WantAnswers = true
		t.Caller = c.nfID
		callCtx, cancel := context.WithTimeout(ctx, callTimeout)
		result, err := c.amf.Transfer(callCtx, t)
		cancel()

		switch {
		case err == nil:
			c.noteTaken(o, t, result)
		case o.isForAll() && namf.HasCause(err, namf.NoMatchingNode): // there need not be nodes of each RAT
		case !o.isForAll() || !isRefusal(err):
			return err
		case t.RAT.Value == rrc.EUTRA && transfers[0].RAT.Value == rrc.NR:
			// An AMF need not serve ng-eNBs. This is no failure, as a repeat would go to the gNBs again too.
			c.noteRefusedCopy(o, err)
		default:
			refused = err
		}
	}
	return refused
}

// isRefusal reports whether the AMF has rejected the request itself, so that a repeat would fare no better.
func isRefusal(err error) bool {
	return httpapi.HasStatus(err, http.StatusForbidden) || httpapi.HasStatus(err, http.StatusBadRequest) ||
		httpapi.HasStatus(err, http.StatusNotImplemented)
}

func (c *CBC) noteRefusedCopy(o *order, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if w := c.warningOf(o); w != nil {
		w.refusedCopies = []string{fmt.Sprintf("the AMF refuses %s for ng-eNBs, so no LTE cell has it: %v", w.Key, err)}
	}
}

// warningOf returns the warning that an order is about. It is nil for a trigger, and if the alert has been closed
// since. The caller holds c.mu.
func (c *CBC) warningOf(o *order) *Warning {
	if a := c.open[o.Warning.Alert]; a != nil {
		return a.warning(o.Warning.Key)
	}
	return nil
}

// isAnswer reports whether an error is the AMF's own answer.
func isAnswer(err error) bool {
	_, answered := errors.AsType[*httpapi.ProblemError](err)
	return answered
}

// noteTaken takes the AMF's answer to a transfer.
func (c *CBC) noteTaken(o *order, t namf.Transfer, result namf.TransferResult) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, refusal := range result.Refused {
		if i := slices.Index(o.instances, refusal.Instance); i >= 0 {
			c.noteFailed(o.nodes[i], o.reply(), string(refusal.Reason), false)
		}
	}
	if result.NotSubscribed && c.link.isBlind && c.link.isSubscribed {
		c.link.isSubscribed = false // the AMF has restarted
		signal(c.askAgain)
	}
	w := c.warningOf(o)
	if w == nil || !o.isForAll() {
		return
	}
	if t.TAIs != nil {
		w.UnknownTAIs = result.UnknownTAIs
	}
	if t.RAT.Value == rrc.EUTRA {
		w.refusedCopies = nil
	}
}

// noteNotTaken takes the failure of an order.
func (c *CBC) noteNotTaken(o *order, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if namf.HasCause(err, namf.KeyInUse) && o.Kind == delivery.Start && c.giveUpKey(o.Warning.Key) {
		return
	}
	for _, node := range o.nodes {
		c.noteFailed(node, o.reply(), notTaken+err.Error(), false)
	}
	if c.link.isBlind && !isAnswer(err) {
		c.link.isSubscribed = false // the AMF may come back without it
		signal(c.askAgain)
	}
}

// notTaken begins the fault of a request that has not got past the AMF.
const notTaken = "the AMF has not taken it: "
