package scenario

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/orbit"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// tick is how often whatever moves gets its new position.
const tick = time.Second

// Options says how to run a scenario. Each field may be left out.
type Options struct {
	// Seed replaces that of the file.
	Seed rrc.Optional[uint64]
	// Cores is the most that the run may use, which is all if it is 0. It has no effect on the result.
	Cores   int
	Capture *pcap.Writer
	// OnEntry is given the timeline.
	OnEntry func(Entry)
	// OnProgress is told the simulated time, once in each second of it.
	OnProgress func(time.Duration)
	// Lenient has an expectation that cannot be judged fail, where it would end the run with an error.
	Lenient bool

	neverSleep bool // gives each phone every transmission, to test that sleep changes nothing
}

// A run is the state of one pass through a scenario.
type run struct {
	*Scenario
	Options
	stop    <-chan struct{} // is closed when the result is no longer wanted
	profile rrc.Profile
	air     air.Air
	centre  centre
	agenda  []action // in order of time

	cells      []*cell
	cellsByID  map[rrc.CellIdentity]*cell
	mapped     []*cell    // the ground that the CBC names in place of beams
	sky        *orbit.Sky // nil without satellites
	atlas      *atlas
	phones     []*phone
	members    map[*group][]*phone
	decoders   []*ue.Decoder // one for each core
	inLockstep bool          // the phones are given each transmission as it is sent, on one core

	deliveries []*delivery
	verdicts   []Verdict
	refusals   []string
}

type action struct {
	at time.Duration
	do func() error
}

// Run plays the scenario. An expectation that fails is in the summary, and is no error.
// A run changes nothing in the scenario, so several may go on at once.
func (s *Scenario) Run(ctx context.Context, options Options) (*Result, error) {
	if !options.Seed.Present {
		options.Seed = rrc.Some(s.seed)
	}
	r := &run{Scenario: s, Options: options, stop: ctx.Done()}
	r.startListening()
	if err := r.startNode(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.document.Name, err)
	}
	if err := r.switchOnPhones(); err != nil {
		return nil, err
	}
	r.scheduleSteps()
	r.scheduleExpectations()
	r.scheduleTick(tick)

	for len(r.agenda) > 0 && r.agenda[0].at <= s.duration && !r.isStopped() {
		next := r.agenda[0]
		r.agenda = r.agenda[1:]
		r.air.Run(next.at - r.now())
		if err := next.do(); err != nil {
			return nil, err
		}
	}
	if !r.isStopped() {
		r.air.Run(s.duration - r.now())
		r.catchUp()
	}
	if r.isStopped() {
		return nil, fmt.Errorf("stopped at %s of %s: %w", r.now(), s.duration, ctx.Err())
	}
	return &Result{Summary: r.summarize(), run: r}, nil
}

func (r *run) isStopped() bool {
	select {
	case <-r.stop:
		return true
	default:
		return false
	}
}

func (r *run) startNode() error {
	config := r.gnb.Node
	config.OnEvent = r.warningEvent
	config.OnSession = func(event mbsarea.Event) {
		r.nodeEvent(event.Slot, event.Cell, event, event.Kind == mbsarea.Refused)
	}
	node, err := plugin.New(config)
	if err != nil {
		return err
	}
	r.profile = config.Profile
	r.air = air.Air{Node: node, OnAir: r.transmit}
	if err := r.startCBC(); err != nil {
		return err
	}

	r.listCells(node.Identity())
	r.atlas = newAtlas(r.cells)
	return r.launch()
}

func (r *run) listCells(node plugin.Identity) {
	coverage := make(map[rrc.CGI]*geo.Circle)
	for _, c := range r.network.Cells {
		coverage[c.CGI] = c.Coverage
	}
	r.cellsByID = make(map[rrc.CellIdentity]*cell)
	for _, identity := range node.Cells {
		c := newCell(identity.CGI, identity.TAC, coverage[identity.CGI])
		if identity.Satellite {
			c.isBeam = true
			c.isEverywhere = false
			c.isOff = true // until it first moves
		}
		r.cells = append(r.cells, c)
		r.cellsByID[c.cgi.Cell] = c
	}
	for _, identity := range node.MappedCells {
		r.mapped = append(r.mapped, newCell(identity.CGI, identity.TAC, coverage[identity.CGI]))
	}
}

func (r *run) scheduleSteps() {
	for i := range r.steps {
		t := &r.steps[i]
		if t.send != nil {
			r.deliveries = append(r.deliveries, &delivery{message: t.send, audience: newAudience(len(r.phones))})
		}
		r.schedule(t.at, func() error {
			if err := r.take(t); err != nil {
				return r.errorAt(t.line, err)
			}
			return nil
		})
	}
}

// scheduleTick has everything move, and then the phones that are affected look for a cell.
func (r *run) scheduleTick(at time.Duration) {
	r.schedule(at, func() error {
		if at%maxLead == 0 {
			r.catchUp()
		}
		for i := range r.groups {
			if g := &r.groups[i]; g.track != nil {
				r.travel(g)
			}
		}
		if r.OnProgress != nil {
			r.OnProgress(at)
		}
		r.scheduleTick(at + tick)
		return nil
	})
}

// schedule puts an action after all others of its time.
func (r *run) schedule(at time.Duration, do func() error) {
	i := sort.Search(len(r.agenda), func(i int) bool { return r.agenda[i].at > at })
	r.agenda = slices.Insert(r.agenda, i, action{at: at, do: do})
}

func (r *run) now() time.Duration { return r.air.Elapsed(r.air.Now) }

func (r *run) date() time.Time { return r.start.Add(r.now()) }
