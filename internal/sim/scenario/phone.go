package scenario

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A phone is a UE in a run.
type phone struct {
	*ue.UE
	group  *group
	number int    // in its group, from 1
	index  int    // in the run's list
	id     uint64 // sets its paging occasion, and which transmissions it loses
	spot
	patch *patch

	cell  *cell // nil while none covers it
	place int   // among the cell's phones
	sleep sleep

	spared   int // the readings of a warning SIB that value tags have saved it
	bearers  map[rrc.TMGI]*bearer
	silences map[string]bool // that the timeline has had since it entered its cell
}

func (p *phone) name() string {
	if p.group.count == 1 {
		return p.group.name
	}
	return fmt.Sprintf("%s %d", p.group.name, p.number)
}

func (p *phone) model() ue.Model { return p.group.models[(p.number-1)%len(p.group.models)] }

func (p *phone) reads() Reads {
	counters := p.Counters()
	return Reads{SI: counters.SIWindows, SIB1: counters.SIB1s, MCCH: counters.MCCHs, Spared: p.spared}
}

func (p *phone) positionAt(at time.Duration) geo.Point {
	if p.group.track == nil {
		return p.position
	}
	return p.group.track.At(p.group.speed * geo.Metres(at.Truncate(tick).Seconds()))
}

// A bearer is how long a phone has received an MBS session.
type bearer struct {
	receiving bool
	since     time.Duration
	earlier   time.Duration
}

func (b *bearer) total(now time.Duration) time.Duration {
	if b.receiving {
		return b.earlier + now - b.since
	}
	return b.earlier
}

func (r *run) switchOnPhones() error {
	r.phones = make([]*phone, 0, r.Phones())
	r.members = make(map[*group][]*phone)
	for i := range r.groups {
		if err := r.switchOn(&r.groups[i]); err != nil {
			return r.errorAt(r.groups[i].line, err)
		}
	}
	return nil
}

// switchOn draws from the seed and the group's name, so that a change to one group leaves the others alone.
func (r *run) switchOn(g *group) error {
	name := fnv.New64a()
	_, _ = name.Write([]byte(g.name)) // a hash takes everything
	random := rand.New(rand.NewPCG(r.Options.Seed.Value, name.Sum64()))
	scatterer := newScatterer(g.shapes)

	for n := range g.count {
		p := &phone{group: g, number: n + 1, index: len(r.phones), id: random.Uint64()}
		var err error
		switch {
		case g.position != nil:
			p.position = *g.position
		case g.track != nil:
			p.position = g.track[0]
		default:
			p.position, err = scatterer.point(random)
		}
		if err != nil {
			return err
		}

		p.spot = spotAt(p.position)
		p.patch = r.atlas.patchAt(&p.spot)
		p.UE = ue.New(ue.Config{
			Model:    p.model(),
			ID:       p.id,
			Profile:  r.profile,
			Position: &p.position,
			Services: g.services,
			State:    g.state,
		})
		r.phones = append(r.phones, p)
		r.camp(p)
	}
	r.members[g] = r.phones[len(r.phones)-g.count:]
	return nil
}

// misses decides from the phone and the transmission alone, and so not from what else has happened.
func (p *phone) misses(tx *plugin.Transmission) bool {
	loss := *p.group.loss
	if loss == 0 {
		return false
	}
	const oddMultiplier = 0x9e3779b97f4a7c15 // spreads neighbouring slots over all seeds
	var random rand.PCG
	random.Seed(p.id, (uint64(tx.Slot)<<8|uint64(tx.Channel))*oddMultiplier)
	return float64(random.Uint64())/math.MaxUint64 <= loss
}

// travel takes the phones of a group that has a track to where they are by now.
func (r *run) travel(g *group) {
	r.catchUp()
	phones := r.members[g]
	here := spotAt(phones[0].positionAt(r.now()))
	patch := r.atlas.patchAt(&here)
	for _, p := range phones {
		p.spot = here
		p.patch = patch
		r.report(p, p.Move(r.air.Now, p.position))
		r.camp(p)
		r.recordEntry(p)
	}
}

// camp takes a phone to the cell that serves it.
func (r *run) camp(p *phone) {
	covers := func(c *cell) bool { return c.covers(&p.spot) }
	best := air.SelectCell(p.cell, r.atlas.cellsNear(p.patch), p.position, covers)
	if best != p.cell {
		r.enter(p, best)
	}
}

// campAfterBeams is camp for all phones when only beams have moved, which bring no better kind of cell.
func (r *run) campAfterBeams() {
	r.catchUp()
	for _, p := range r.phones {
		if p.cell == nil || !p.cell.covers(&p.spot) {
			r.camp(p)
		}
	}
}

// enter takes a phone to a cell, or out of coverage if that is nil.
func (r *run) enter(p *phone, c *cell) {
	r.report(p, p.Advance(r.air.Now))
	if p.cell != nil {
		p.cell.remove(p)
	}
	p.cell = c
	p.sleep = sleep{}
	p.silences = nil
	if c == nil {
		r.tell(p.name(), "leaves coverage")
		p.LeaveCoverage()
	} else {
		c.add(p)
		r.noteListener(c)
		p.EnterCell(r.air.Now)
	}
	r.recordEntry(p)
	r.report(p, p.Advance(r.air.Now))
}

func (r *run) handOver(name string, to *cell) error {
	g, err := r.group(name)
	if err != nil {
		return err
	}
	r.catchUp()
	r.tell("step", fmt.Sprintf("hands %s over to cell %s", name, to.cgi.Cell))
	for _, p := range r.members[g] {
		if !to.covers(&p.spot) {
			return fmt.Errorf("cell %s does not cover %s, which is at %s", to.cgi.Cell, p.name(), p.position)
		}
		r.enter(p, to)
	}
	return nil
}

// report records what a phone has done. It stands in for the uplink too.
func (r *run) report(p *phone, events []ue.Event) {
	for i := range events {
		event := &events[i]
		switch event.Kind {
		case ue.Shown:
			r.recordShown(p, event)
		case ue.Silent:
			if event.Reason == ue.TagUnchanged {
				p.spared++
			}
		case ue.BearerEstablished, ue.BearerReleased:
			r.recordBearer(p, event)
		case ue.SIBRequested:
			// This fails if the cell has dropped the SIB, and on the air such a request goes unanswered too.
			_ = r.air.Node.RequestSIB(r.air.Now, p.cell.cgi.Cell, event.SIB)
		default:
		}
		r.phoneEvent(p, event)
	}
}

func (r *run) recordBearer(p *phone, event *ue.Event) {
	if p.bearers == nil {
		p.bearers = make(map[rrc.TMGI]*bearer)
	}
	tmgi := event.Session.In(r.network.PLMN)
	at := r.air.Elapsed(event.Slot)
	next := &bearer{receiving: event.Kind == ue.BearerEstablished, since: at}
	if before := p.bearers[tmgi]; before != nil {
		next.earlier = before.total(at)
	}
	p.bearers[tmgi] = next
}
