package gateway

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const dialTimeout = 5 * time.Second

// An association is a node's, and the one to the AMF that goes with it.
type association struct {
	gateway  *Gateway
	log      logrus.FieldLogger
	toNode   side
	toAMF    side // without a connection if there is no AMF
	requests requests
	node     *node // under the gateway's lock

	mu sync.Mutex
	// proposed is what the node has asked to be, and accepted what the AMF has agreed to.
	proposed, accepted free5gc.NGSetupRequest
}

type side struct {
	*sctp.Conn
	streams int
}

// forward keeps the stream where the peer has it. One that it lacks is folded
// onto another for UE signalling, which still keeps each UE's PDUs in order.
func (s side) forward(ctx context.Context, m sctp.Message) error {
	if int(m.Stream) >= s.streams {
		m.Stream = uint16(min(s.streams-1, 1+int(m.Stream)%max(1, s.streams-1)))
	}
	return s.Write(ctx, m)
}

func (g *Gateway) serve(ctx context.Context, conn *sctp.Conn) {
	defer conn.Close()
	a := &association{gateway: g, log: g.Log.WithField("peer", conn.Remote().String()), toNode: side{conn, conn.Streams()}}
	a.requests.queue = make(chan []byte, maxUnanswered)
	if g.config.AMF != nil {
		dialing, cancel := context.WithTimeout(ctx, dialTimeout)
		amf, err := g.config.AMF.Dial(dialing, a.log)
		if cancel(); err != nil {
			a.log.WithError(err).Warn("closing a node's association, as the AMF cannot be reached")
			return
		}
		defer amf.Close()
		a.toAMF = side{amf, amf.Streams()}
	}
	if err := a.run(ctx); ctx.Err() == nil {
		a.log.WithError(err).Info("an association has ended")
	}
	g.leave(a)
	a.requests.abandon()
}

// run ends all directions when one of them ends.
func (a *association) run(ctx context.Context) error {
	ctx, end := context.WithCancelCause(ctx)
	// Closing ends the relay's calls, and costs each PDU less than a context that can.
	defer context.AfterFunc(ctx, func() {
		if a.toAMF.Conn != nil {
			go a.toAMF.Close() // it is closed again, and waited for, in serve
		}
		_ = a.toNode.Close()
	})()
	relaying := context.WithoutCancel(ctx)
	var directions sync.WaitGroup
	directions.Go(func() { end(fmt.Errorf("the node: %w", pump(relaying, a.toNode, a.fromNode))) })
	if a.toAMF.Conn != nil {
		directions.Go(func() { end(fmt.Errorf("the AMF: %w", pump(relaying, a.toAMF, a.fromAMF))) })
	}
	end(a.sendRequests(ctx))
	directions.Wait()
	return context.Cause(ctx)
}

func pump(ctx context.Context, from side, take func(context.Context, sctp.Message) error) error {
	for {
		m, err := from.Read(ctx)
		if err == nil {
			err = take(ctx, m)
		}
		if err != nil {
			return err
		}
	}
}

func (a *association) fromNode(ctx context.Context, m sctp.Message) error {
	a.gateway.Record(m.Data)
	header, _ := free5gc.ParseHeader(m.Data)
	var message free5gc.Message
	if concernsUs(header) {
		message, _ = free5gc.Parse(m.Data) // what we cannot read is the AMF's to judge
	}
	if message != nil && a.observe(message, m.Data) {
		return nil
	}
	if a.toAMF.Conn != nil {
		return a.toAMF.forward(ctx, m)
	}
	if m.Data = standIn(message, m.Data); m.Data == nil {
		return nil
	}
	return a.fromAMF(ctx, m)
}

var observed = func() (procedures [256]bool) {
	for _, m := range []free5gc.Message{
		new(free5gc.NGSetupRequest), new(free5gc.RANConfigurationUpdate), new(free5gc.NGReset),
		new(free5gc.PWSRestartIndication), new(free5gc.PWSFailureIndication), new(free5gc.ErrorIndication),
	} {
		procedures[m.Header().Procedure] = true
	}
	return procedures
}()

func concernsUs(header free5gc.Header) bool {
	return observed[header.Procedure] || header.IsBroadcastProcedure()
}

// observe reports whether the message answers one of our own requests.
func (a *association) observe(message free5gc.Message, pdu []byte) (ours bool) {
	a.mu.Lock()
	switch m := message.(type) {
	case *free5gc.NGSetupRequest:
		a.proposed = *m
	case *free5gc.RANConfigurationUpdate:
		a.proposed = a.accepted
		if a.proposed.Node, a.proposed.Name = cmp.Or(m.Node, a.accepted.Node), cmp.Or(m.Name, a.accepted.Name); m.TrackingAreas != nil {
			a.proposed.TrackingAreas = m.TrackingAreas
		}
	case *free5gc.PWSRestartIndication:
		a.gateway.subscribers.notify(namf.Notification{Node: m.Node, Message: m, PDU: pdu})
	case *free5gc.PWSFailureIndication:
		a.gateway.subscribers.notify(namf.Notification{Node: m.Node, Message: m, PDU: pdu})
	}
	a.mu.Unlock()
	return a.answered(message, pdu)
}

// fromAMF holds the lock while an acceptance goes out, so that the node has
// joined before anything that it says next is passed on.
func (a *association) fromAMF(ctx context.Context, m sctp.Message) error {
	a.gateway.Record(m.Data)
	header, _ := free5gc.ParseHeader(m.Data)
	if !header.Is(new(free5gc.NGSetupResponse)) && !header.Is(new(free5gc.RANConfigurationUpdateAcknowledge)) {
		return a.toNode.forward(ctx, m)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	err := a.toNode.forward(ctx, m)
	if a.accepted = a.proposed; err == nil && a.accepted.TrackingAreas != nil {
		a.gateway.join(a, a.accepted)
	}
	return err
}

// standIn answers for an AMF that is not there.
func standIn(message free5gc.Message, pdu []byte) []byte {
	var answer free5gc.Message
	switch m := message.(type) {
	case *free5gc.NGSetupRequest:
		answer = m.Welcome("nrcast-gateway")
	case *free5gc.RANConfigurationUpdate:
		answer = new(free5gc.RANConfigurationUpdateAcknowledge)
	case *free5gc.NGReset:
		answer = &free5gc.NGResetAcknowledge{Connections: m.Connections}
	default:
		return free5gc.Decline(pdu)
	}
	reply, err := free5gc.Marshal(answer)
	if err != nil { // a PLMN that was read and cannot be written
		reply, _ = free5gc.Marshal(&free5gc.NGSetupFailure{Cause: free5gc.UnknownPLMN})
	}
	return reply
}
