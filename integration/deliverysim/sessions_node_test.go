package deliverysim

import (
	"bytes"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// sessionHalfOpen is how long SCTP takes to find that a peer has died without a word.
const sessionHalfOpen = 12 * time.Second

// A sessionGNB is a gNB whose MCCHs are listened to.
type sessionGNB struct {
	trouble
	world   *world
	name    string
	address netip.Addr
	config  plugin.Config
	// beam is the index of the mapped cell that a satellite's cell covers, or -1.
	beam int

	run *sessionRun // nil while it is down
	// latest is the last run, for the goroutines of the gateway.
	latest atomic.Pointer[sessionRun]
	// struck is when its last fault began, and foundDead when its last half-open association ends.
	struck, foundDead time.Time
	corpses           sync.WaitGroup
}

// A sessionRun is one run of a gNB's process.
type sessionRun struct {
	process
	*gnb.GNB
	host *memnet.Host

	isDead, losesRequests, losesAnswers atomic.Bool
	// thawed is nil unless the node is frozen. It then reads nothing until the channel is closed.
	thawed atomic.Pointer[chan struct{}]

	mu   sync.Mutex
	mcch map[rrc.CellIdentity][]byte
}

func (n *sessionGNB) String() string { return n.name }

func (n *sessionGNB) id() free5gc.NodeID {
	return free5gc.NodeID{Kind: free5gc.GNB, PLMN: n.config.PLMN, ID: n.config.ID, Bits: n.config.IDBits}
}

func (n *sessionGNB) start() {
	w := n.world
	run := &sessionRun{host: w.n2.NewHost(n.address), mcch: make(map[rrc.CellIdentity][]byte)}
	run.host.Latency = w.dice.UpTo(w.layout.latency)
	run.host.Inbound = run.receives
	run.host.Outbound = run.sends
	config := gnb.Config{
		Node:   n.config,
		AMFs:   []endpoint.N2{{Host: endpoint.HostOf(gatewayN2), Memory: run.host}},
		Jitter: chance.New(w.dice.Uint64(), 0).UpTo,
	}
	var err error
	run.GNB, err = gnb.New(context.Background(), config, w.transcript.surroundings(n.name, logrus.InfoLevel))
	w.must(err)
	run.Watch(run.listen)
	n.run = run
	n.latest.Store(run)
	n.aimBeam()
	run.launch(func(ctx context.Context) {
		_ = run.Run(ctx) // it has neither a radio nor a file to close
	})
}

func (n *sessionGNB) crash() {
	if n.run != nil {
		n.run.end()
		n.run = nil
	}
}

// crashSilently leaves the association half open. The old run keeps it so, and is neither heard nor listened to.
func (n *sessionGNB) crashSilently() {
	run := n.run
	n.run = nil
	run.isDead.Store(true)
	if !run.Connected() {
		run.end()
		return
	}
	foundDead := time.Now().Add(sessionHalfOpen)
	n.foundDead = foundDead
	n.corpses.Go(func() {
		for time.Now().Before(foundDead) && run.Connected() {
			time.Sleep(50 * time.Millisecond)
		}
		run.end()
	})
}

func (n *sessionGNB) aimBeam() {
	if n.run == nil || n.config.MappedCells == nil {
		return
	}
	var coverage plugin.Coverage
	if n.beam >= 0 {
		coverage.Footprint = geo.Circle{Centre: n.config.MappedCells[n.beam].Ground.Centre, Radius: 10_000}
	}
	var err error
	n.run.Do(func(node *plugin.Node, now live.Instant) {
		err = node.SetCoverage(now.Slot, n.config.Cells[0].ID, coverage)
	})
	n.world.must(err)
}

func (r *sessionRun) end() {
	r.host.Unplug()
	r.thaw()
	r.stop()
}

func (r *sessionRun) freeze() { r.thawed.Store(new(make(chan struct{}))) }

func (r *sessionRun) thaw() {
	if thawed := r.thawed.Swap(nil); thawed != nil {
		close(*thawed)
	}
}

func (r *sessionRun) receives(pdu []byte) bool {
	if thawed := r.thawed.Load(); thawed != nil {
		<-*thawed
	}
	return r.passes(pdu, &r.losesRequests)
}

func (r *sessionRun) sends(pdu []byte) bool { return r.passes(pdu, &r.losesAnswers) }

func (r *sessionRun) passes(pdu []byte, loses *atomic.Bool) bool {
	header, _ := free5gc.ParseHeader(pdu)
	isLost := loses.Load() && header.IsBroadcastProcedure()
	return !r.isDead.Load() && !isLost
}

func (r *sessionRun) listen(tx plugin.Transmission) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if tx.Channel == rrc.ChannelMCCH {
		r.mcch[tx.Cell.Cell] = bytes.Clone(tx.Payload)
	}
}

// A sessionAir has each cell that carries a session, with the number of its intended areas there.
type sessionAir map[rrc.CellIdentity]int

// heard returns what the last MCCH of each cell says of a session.
func (n *sessionGNB) heard(tmgi rrc.TMGI) sessionAir {
	air := make(sessionAir)
	if n.run == nil {
		return air
	}
	n.run.mu.Lock()
	defer n.run.mu.Unlock()
	for cell, payload := range n.run.mcch {
		mcch, err := rrc.ParseMCCH(payload, n.config.Profile)
		n.world.must(err)
		for _, session := range mcch.Sessions {
			if session.ID.TMGI.Service == tmgi.Service {
				air[cell] = len(session.Areas)
			}
		}
	}
	return air
}

// held returns the area in which the node has a session at this instant, or nil. The MCCH follows within seconds.
func (n *sessionGNB) held(tmgi rrc.TMGI) *sessionArea {
	if n.run == nil {
		return nil
	}
	var area *sessionArea
	n.run.Do(func(node *plugin.Node, _ live.Instant) {
		if session, isRunning := node.Session(tmgi); isRunning {
			location := session.Locations[0]
			area = &sessionArea{tais: location.TAIs, cells: location.Cells, shapes: len(location.Areas)}
		}
	})
	return area
}

// airFor returns what the node's cells say of a session with that area, which is nil for one that is stopped.
func (n *sessionGNB) airFor(area *sessionArea) sessionAir {
	air := make(sessionAir)
	for _, cell := range n.config.Cells {
		isIn := area.includes(cell.ID, cell.TAC)
		if cell.Satellite != nil {
			isIn = n.beam >= 0 && area.includes(n.config.MappedCells[n.beam].ID, n.config.MappedCells[n.beam].TAC)
		}
		if isIn {
			air[cell.ID] = area.shapes
		}
	}
	return air
}

// ground returns the cells as the core names them.
func (n *sessionGNB) ground() []plugin.CellConfig {
	if n.config.MappedCells == nil {
		return n.config.Cells
	}
	var cells []plugin.CellConfig
	for _, mapped := range n.config.MappedCells {
		cells = append(cells, plugin.CellConfig{ID: mapped.ID, TAC: mapped.TAC})
	}
	return cells
}

func (n *sessionGNB) serves(area *sessionArea) bool {
	return slices.ContainsFunc(n.ground(), func(c plugin.CellConfig) bool { return area.includes(c.ID, c.TAC) })
}

// A sessionArea is a service area, with the number of its intended areas. A nil one has no cell.
type sessionArea struct {
	tais   []rrc.TAI
	cells  []rrc.CGI
	shapes int
}

func (a *sessionArea) includes(cell rrc.CellIdentity, tac rrc.TAC) bool {
	if a == nil {
		return false
	}
	return len(a.tais)+len(a.cells) == 0 ||
		slices.ContainsFunc(a.tais, func(tai rrc.TAI) bool { return tai.TAC == tac }) ||
		slices.ContainsFunc(a.cells, func(cgi rrc.CGI) bool { return cgi.Cell == cell })
}

func (a *sessionArea) String() string {
	if a == nil {
		return "nowhere"
	}
	return fmt.Sprintf("tracking areas %v and cells %v with %d shapes", a.tais, a.cells, a.shapes)
}
