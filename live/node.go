// Package live runs a [plugin.Node] in real time inside a gNB, with phones that receive it.
// All of it is safe for concurrent use.
//
// Most users need these names:
//
//   - [Start] starts a [Node] from a [Config], and [Node.Handle] takes each PDU from the AMF.
//   - [NewPhone] makes a [Phone] for a UE of the host. [Phone.Enter] takes it to a node of the
//     same process, and [Phone.Tune] to one on the radio link.
package live

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A Node broadcasts from [Start] until [Node.Close], in a goroutine of its own.
type Node struct {
	config Config
	// link is nil without a LinkIP. station has all the cells on it.
	link    *ueransim.Link
	station *ueransim.Station

	changed chan struct{} // wakes run
	stop    context.CancelFunc
	tasks   sync.WaitGroup

	// mu comes before the lock of a phone.
	mu       sync.Mutex
	node     *plugin.Node
	clock    slotClock
	phones   map[*Phone]rrc.CellIdentity
	isClosed bool
}

// Start returns a running node, or says what is wrong with the configuration.
func Start(config Config) (*Node, error) {
	node, err := config.newNode()
	if err != nil {
		return nil, err
	}
	n := &Node{
		config:  config,
		changed: make(chan struct{}, 1),
		node:    node,
		clock:   newSlotClock(node.SubcarrierSpacing()),
		phones:  make(map[*Phone]rrc.CellIdentity),
	}
	if err := n.openLink(); err != nil {
		return nil, err
	}

	ctx, stop := context.WithCancel(context.Background())
	n.stop = stop
	untilNext := n.transmit()
	n.tasks.Go(func() { n.run(ctx, untilNext) })
	if n.link != nil {
		n.tasks.Go(func() { n.link.Serve(ctx) })
	}
	return n, nil
}

// Identity returns the node's id and its cells.
func (n *Node) Identity() plugin.Identity { return n.node.Identity() }

// SubcarrierSpacing converts between the node's slots and time.
func (n *Node) SubcarrierSpacing() rrc.SubcarrierSpacing { return n.node.SubcarrierSpacing() }

// Handle takes any PDU from the AMF. If it is a request about a warning or an MBS session, Handle
// carries it out and returns the PDU to send back. Any other stays the host's, as all do after Close.
//
// Call it in the order in which the PDUs have come, or a cancel may overtake its warning.
func (n *Node) Handle(pdu []byte) (reply []byte, handled bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.isClosed {
		return nil, false
	}
	reply, handled = n.config.NGAP.Handle(n.node, n.now().Slot, pdu)
	if handled {
		n.wake()
	}
	return reply, handled
}

// Do lets a function use the node itself, under the same rule as the functions of [Config].
func (n *Node) Do(use func(node *plugin.Node, now Instant)) {
	n.mu.Lock()
	defer n.mu.Unlock()
	use(n.node, n.now())
	n.wake()
}

// Close ends the broadcasts, and frees the radio link. The phones in its cells lose coverage.
func (n *Node) Close() {
	n.stop()
	n.tasks.Wait()

	n.mu.Lock()
	defer n.mu.Unlock()
	n.isClosed = true
	for phone := range n.phones {
		phone.loseCell()
	}
	clear(n.phones)
}

// wake has the node look again at what is due, which may now be sooner.
func (n *Node) wake() {
	select {
	case n.changed <- struct{}{}:
	default:
	}
}

func (n *Node) run(ctx context.Context, untilNext time.Duration) {
	timer := time.NewTimer(untilNext)
	defer timer.Stop()
	for {
		select {
		case <-timer.C:
		case <-n.changed:
		case <-ctx.Done():
			return
		}
		timer.Reset(n.transmit())
	}
}

// transmit sends what is due, and returns the time until more is.
func (n *Node) transmit() time.Duration {
	n.mu.Lock()
	defer n.mu.Unlock()
	now := n.now()
	nextSteering := rrc.Slot(math.MaxInt64)
	if n.config.Steer != nil {
		nextSteering = n.config.Steer(n.node, now)
	}

	var sibRequests []ue.Event
	for tx := range n.node.Transmissions(now.Slot) {
		sibRequests = append(sibRequests, n.deliver(tx)...)
	}
	for _, request := range sibRequests {
		// This fails if the cell has dropped the SIB, and on the air such a request goes unanswered too.
		_ = n.node.RequestSIB(now.Slot, request.Cell.Cell, request.SIB)
	}

	if n.config.OnSent != nil {
		n.config.OnSent(now)
	}
	return n.clock.until(min(n.node.Next(), nextSteering))
}

// deliver gives a transmission to all who hear it, and returns their requests for on-demand SIBs.
func (n *Node) deliver(tx plugin.Transmission) (sibRequests []ue.Event) {
	if n.station != nil {
		n.station.Transmit(tx)
	}
	if n.config.OnTransmission != nil {
		n.config.OnTransmission(tx)
	}

	reception := ueransim.Reception{Slot: tx.Slot, Channel: tx.Channel, Payload: tx.Payload}
	for phone, cell := range n.phones {
		if cell != tx.Cell.Cell {
			continue
		}
		for _, event := range phone.receive(reception) {
			if event.Kind == ue.SIBRequested {
				sibRequests = append(sibRequests, event)
			}
		}
	}
	return sibRequests
}

// admit puts a phone in a cell. A node that is closed leaves it without coverage.
func (n *Node) admit(phone *Phone, cell rrc.CellIdentity) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !n.isClosed {
		n.phones[phone] = cell
		phone.enterCell(n.now().Slot)
	}
}

// release returns once the phone is given nothing more.
func (n *Node) release(phone *Phone) {
	n.mu.Lock()
	defer n.mu.Unlock()
	delete(n.phones, phone)
}
