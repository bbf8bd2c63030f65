package deliverysim

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A node is a gNB or an ng-eNB.
type node struct {
	process
	trouble
	freezer
	world  *world
	name   string
	config plugin.Config
	host   *memnet.Host
	cells  []*cell

	// A mute node ignores warning requests and cancels. One that loses answers carries them out.
	mute, losesAnswers atomic.Bool
	// lastLoss is when it last lost an answer, in Unix nanoseconds.
	lastLoss atomic.Int64
	// vanishedAt is when it last died without a word.
	vanishedAt time.Time
	// requests counts the warning requests and cancels that have reached the node.
	requests atomic.Int64
	// lastRequest is when the latest came, in Unix nanoseconds.
	lastRequest atomic.Int64
	// text is that of the request which the node has read last. Its events give only the key.
	text atomic.Pointer[string]
	// named has the warnings that it names, if it is a geo-fencing trigger.
	named atomic.Pointer[[]cbs.Key]
}

func newNode(w *world, index int, config plugin.Config) *node {
	n := &node{world: w, name: fmt.Sprintf("node %d", index+1), config: config}
	n.host = w.n2.NewHost(netip.AddrFrom4([4]byte{127, 0, 2, byte(index + 1)}))
	n.host.Latency = w.dice.UpTo(w.layout.latency)
	n.host.Inbound = n.receives
	n.host.Outbound = n.sends
	for _, c := range config.Cells {
		cgi := rrc.CGI{RAT: config.RAT, PLMN: config.PLMN, Cell: c.ID}
		n.cells = append(n.cells, newCell(n, cgi, c.TAC))
		w.transcript.printf("%s has id %d, and %s in TAC %d", n, config.ID, cgi, c.TAC)
	}
	return n
}

func (n *node) String() string { return n.name }

func (n *node) start() {
	w := n.world
	config := gnb.Config{
		Node:   n.config,
		AMFs:   []endpoint.N2{{Host: endpoint.HostOf(gatewayN2), Memory: n.host}},
		Jitter: chance.New(w.dice.Uint64(), 0).UpTo,
	}
	config.Node.OnEvent = n.onEvent
	running, err := gnb.New(context.Background(), config, w.transcript.surroundings(n.name, logrus.ErrorLevel))
	w.must(err)
	running.Watch(func(tx plugin.Transmission) { n.cell(tx.Cell).transmit(tx) })

	n.host.PlugIn()
	n.launch(func(ctx context.Context) {
		_ = running.Run(ctx) // it has neither a radio nor a file to close
	})
}

func (n *node) crash() {
	n.host.Unplug()
	n.stop()
	for _, c := range n.cells {
		c.goDark()
	}
}

// halfOpenFor is how long SCTP takes to find a peer dead.
const halfOpenFor = 12 * time.Second

func (n *node) vanish() {
	n.vanishedAt = time.Now()
	n.host.Vanish(halfOpenFor)
	n.crash()
}

func (n *node) cell(cgi rrc.CGI) *cell {
	for _, c := range n.cells {
		if c.cgi == cgi {
			return c
		}
	}
	return nil
}

func (n *node) receives(pdu []byte) bool {
	n.pass()
	if !isAboutWarning(pdu) {
		return true
	}
	n.requests.Add(1)
	n.lastRequest.Store(time.Now().UnixNano())
	message, _ := free5gc.Parse(pdu) // the node reports what it cannot read
	if request, ok := message.(*free5gc.WriteReplaceWarningRequest); ok {
		text, _ := cbs.Decode(cbs.Message{Scheme: request.CodingScheme.Value, Contents: request.Contents})
		var trigger cbs.Trigger
		if request.ID == cbs.GeoFencingTrigger {
			trigger, _ = cbs.DecodeTrigger(request.Contents) // the referee objects if it names nothing
			text.Body = fmt.Sprint("trigger for ", trigger.Warnings)
		}
		n.text.Store(&text.Body)
		n.named.Store(&trigger.Warnings)
	}
	return !n.mute.Load() && !n.flooded()
}

// flooded reports whether the node has had more requests than any seed has reason for. It then
// goes mute, which ends the loop that must be behind them.
func (n *node) flooded() bool { return n.requests.Load() > 1000 }

func (n *node) sends(pdu []byte) bool {
	if isAboutWarning(pdu) && n.losesAnswers.Load() {
		n.lastLoss.Store(time.Now().UnixNano())
		return false
	}
	return true
}

func (w *world) hasAskedSince(t time.Time) bool {
	return slices.ContainsFunc(w.nodes, func(n *node) bool { return n.lastRequest.Load() > t.UnixNano() })
}

func (n *node) lostAnswerSince(t time.Time) bool { return n.lastLoss.Load() > t.UnixNano() }

// isAboutWarning reports whether a PDU is a warning request, a cancel or the response to one.
func isAboutWarning(pdu []byte) bool {
	header, _ := free5gc.ParseHeader(pdu)
	return header.Procedure == new(free5gc.WriteReplaceWarningRequest).Header().Procedure ||
		header.Procedure == new(free5gc.PWSCancelRequest).Header().Procedure
}

func (n *node) onEvent(e pws.Event) {
	c := n.cell(e.Cell)
	switch e.Kind {
	case pws.Started:
		c.start(e, *n.text.Load(), *n.named.Load())
	case pws.Replaced, pws.Finished, pws.Cancelled, pws.Lost:
		c.end(e)
	case pws.Duplicate, pws.Refused: // the air stays as it is
	case pws.Waiting, pws.Left: // these nodes have no beams
	}
}
