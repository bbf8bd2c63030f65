package deliverysim

import (
	"context"
	"net/netip"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A place is a tracking area of one cell, of which only the transmitted bytes are known.
type place struct {
	process
	trouble
	name   string
	tac    rrc.TAC
	host   *memnet.Host
	faults []fault
	// listen, if not nil, brings sightings up to date.
	listen func()
	// mayVanish says that nobody expects it back while it is away.
	mayVanish bool

	mu        sync.Mutex
	sightings map[string][]time.Time // by text
}

func newPlace(w *world, name string, tac rrc.TAC) *place {
	p := &place{name: name, tac: tac, sightings: make(map[string][]time.Time)}
	p.host = w.n2.NewHost(netip.AddrFrom4([4]byte{127, 0, 4, byte(tac)}))
	p.host.Latency = w.dice.UpTo(w.layout.latency)
	p.faults = []fault{{what: "loses its link", begin: p.host.Unplug, end: p.host.PlugIn}}
	return p
}

func (p *place) toGateway() endpoint.N2 {
	return endpoint.N2{Host: endpoint.HostOf(gatewayN2), Memory: p.host}
}

func (p *place) hearNow(tx plugin.Transmission) { p.hear(tx, time.Now()) }

// hear notes the text of a SIB8, which has to be of one segment.
func (p *place) hear(tx plugin.Transmission, at time.Time) {
	if tx.Channel != rrc.ChannelSI {
		return
	}
	message, _ := rrc.ParseSystemInformation(tx.Payload, rrc.Standard) // the referee misses what cannot be read
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, sib := range message.SIBs {
		if segment, ok := sib.(*rrc.SIB8); ok {
			scheme := cbs.CodingScheme(segment.DataCodingScheme.Value)
			text, _ := cbs.Decode(cbs.Message{Scheme: scheme, Contents: segment.Contents})
			p.sightings[text.Body] = append(p.sightings[text.Body], at)
		}
	}
}

// lastHeard returns when a text was last on the air, or zero for never.
func (p *place) lastHeard(text string) time.Time {
	if p.listen != nil {
		p.listen()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if times := p.sightings[text]; times != nil {
		return times[len(times)-1]
	}
	return time.Time{}
}

const (
	satelliteID = 5
	beamID      = 0x51
)

var (
	mappedCell = alert.MappedCell{CGI: rrc.CGI{PLMN: plugin.DefaultConfig().PLMN, Cell: 0x50}, TAC: 5, GNB: satelliteID}
	land       = geo.Circle{Radius: 50_000}
	sea        = geo.Circle{Centre: geo.Point{Longitude: -20}, Radius: 50_000}
)

// newMappedPlace returns ground under a beam. That the beam is elsewhere counts as one of its faults.
func newMappedPlace(w *world) *place {
	p := newPlace(w, "the mapped cell", mappedCell.TAC)
	config := gnb.Config{Node: nodeConfig(satelliteID, rrc.NR), AMFs: []endpoint.N2{p.toGateway()}}
	config.Node.Cells = []plugin.CellConfig{{ID: beamID, TAC: p.tac, Satellite: &plugin.Satellite{}}}
	config.Node.MappedCells = []plugin.MappedCell{{ID: mappedCell.CGI.Cell, TAC: p.tac, Ground: land}}
	config.Jitter = chance.New(w.dice.Uint64(), 0).UpTo
	running, err := gnb.New(context.Background(), config, w.transcript.surroundings(p.name, logrus.InfoLevel))
	w.must(err)
	running.Watch(p.hearNow)
	p.launch(func(ctx context.Context) { _ = running.Run(ctx) }) // it has nothing to close

	moveTo := func(footprint geo.Circle) func() {
		return func() {
			running.Do(func(node *plugin.Node, now live.Instant) {
				w.must(node.SetCoverage(now.Slot, beamID, plugin.Coverage{Footprint: footprint}))
			})
		}
	}
	moveTo(land)()
	away := fault{what: "has no beam", begin: moveTo(sea), end: moveTo(land)}
	p.faults = append(p.faults, away, away, away)
	return p
}

// newDUPlace returns the cell of a DU below our CU.
func newDUPlace(w *world) *place {
	p := newPlace(w, "the DU", 6)
	f1 := endpoint.F1{Host: endpoint.Host{Name: "127.0.6.1", Port: sctp.F1APPort}}
	config := cu.Config{F1: cu.DefaultF1(), Node: nodeConfig(6, rrc.NR)}
	config.Listen = f1
	config.Listen.Memory = w.n2.NewHost(netip.MustParseAddr(f1.Name))
	config.SIPeriod = 16
	config.N2.AMFs = []endpoint.N2{p.toGateway()}

	f1.Memory = w.n2.NewHost(netip.MustParseAddr("127.0.6.2"))
	kind := chance.OneOf(w.dice, fakedu.OCUDU, fakedu.OCUDU2610, fakedu.Standard)
	w.transcript.printf("the DU is of kind %d", kind)
	cell := fakedu.Cell{CGI: fakedu.CGI(0x60), TAC: p.tac}
	du := fakedu.New(w.tb, fakedu.Config{CU: f1, Kind: kind, Terse: w.dice.OneIn(2), Cells: []fakedu.Cell{cell}})
	began := time.Now()
	var unheard rrc.Slot
	p.listen = func() {
		for _, tx := range du.Air(cell.CGI, unheard) {
			p.hear(tx, began.Add(fakedu.Spacing.Duration(tx.Slot)))
			unheard = tx.Slot + 1
		}
	}

	start := func() {
		running, err := cu.New(context.Background(), config, w.transcript.surroundings("the CU", logrus.InfoLevel))
		w.must(err)
		p.launch(func(ctx context.Context) { _ = running.Run(ctx) }) // it can fail only to close a socket
		du.Restart()
	}
	start()
	p.faults = append(p.faults,
		fault{what: "drops out", begin: du.Drop, end: du.Restart},
		fault{what: "goes mute", begin: func() { du.Mute(true) }, end: func() { du.Mute(false) }},
		fault{what: "loses its CU", begin: p.stop, end: start})
	return p
}

const simulatorID = 7

// simulate has a place be a stock simulator, which sets up N2 and ignores all else.
func (p *place) simulate(w *world) {
	config := nodeConfig(simulatorID, rrc.NR)
	addCell(&config, p.tac)
	identity, err := plugin.New(config)
	w.must(err)
	setup := free5gc.SetupRequest(identity.Identity())
	log := w.transcript.surroundings(p.name, logrus.ErrorLevel).Log

	p.mayVanish = true
	p.launch(func(ctx context.Context) {
		for ; ctx.Err() == nil; time.Sleep(time.Second) {
			conn, err := p.toGateway().Dial(ctx, log)
			if err != nil {
				continue
			}
			_, err = free5gc.Association{Transport: conn}.Setup(ctx, setup)
			for err == nil {
				_, err = conn.Receive(ctx)
			}
			_ = conn.Close() // it has ended
		}
	})
}
