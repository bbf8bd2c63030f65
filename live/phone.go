package live

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// An Alert is a [ue.Alert], for hosts that have a package ue of their own.
type Alert = ue.Alert

// PhoneConfig describes a phone. Its functions are called one at a time and in order, in a
// goroutine of the phone's. They may take their time, and call the phone or any node.
type PhoneConfig struct {
	UE ue.Config
	// OnAlert is given each alert that the phone shows.
	OnAlert func(*Alert)
	// OnEvent is told all that the phone does, the alerts included.
	OnEvent func(ue.Event)
}

// A Phone is a [ue.UE] that receives one cell at a time. It remembers its alerts from
// cell to cell, so it shows none again after a handover.
type Phone struct {
	config PhoneConfig

	// handover is held while the phone changes cell. It comes before the lock of a node.
	handover sync.Mutex
	leave    func() // ends the receptions from the present cell; nil without one

	mu   sync.Mutex
	ue   *ue.UE
	slot rrc.Slot // the latest that the UE has been told of
	// unreported has the events that the host has yet to be told of.
	unreported  []ue.Event
	isReporting bool
}

// NewPhone returns a phone that is not yet in a cell.
func NewPhone(config PhoneConfig) *Phone {
	// The radio link writes a cell's timing here, so each phone needs a copy of its own.
	assumed := cmp.Or(config.UE.Assume, new(ue.DefaultTiming()))
	config.UE.Assume = new(*assumed)
	return &Phone{config: config, ue: ue.New(config.UE)}
}

// Enter takes the phone to the first cell of a node, when it is switched on and at each handover.
func (p *Phone) Enter(node *Node) { p.enter(node, node.Identity().Cells[0].CGI.Cell) }

// EnterCell is [Phone.Enter] for a certain cell. After an error, the phone is where it was.
func (p *Phone) EnterCell(node *Node, cell rrc.CellIdentity) error {
	if !slices.Contains(node.Identity().CellIDs(), cell) {
		return fmt.Errorf("%w: %s", plugin.ErrUnknownCell, cell)
	}
	p.enter(node, cell)
	return nil
}

func (p *Phone) enter(node *Node, cell rrc.CellIdentity) {
	p.changeCell(func() (leave func()) {
		node.admit(p, cell)
		return func() { node.release(p) }
	})
}

// Leave takes the phone out of coverage. Call it when the UE ends, as its cell holds on to it until then.
func (p *Phone) Leave() {
	p.changeCell(func() (leave func()) { return nil })
}

// changeCell leaves the present cell, and then calls join, which returns the way out of the next.
func (p *Phone) changeCell(join func() (leave func())) {
	p.handover.Lock()
	defer p.handover.Unlock()
	if p.leave != nil {
		p.leave()
		p.loseCell()
	}
	p.leave = join()
}

// Move gives the phone its position, which decides about geo-fenced alerts and MBS areas.
func (p *Phone) Move(position geo.Point) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.report(p.ue.Move(p.slot, position))
}

// Status says why the phone has shown nothing, as [ue.UE.Status] does.
func (p *Phone) Status() ue.Reason {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.ue.Status()
}

func (p *Phone) enterCell(now rrc.Slot) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.slot = now
	p.ue.EnterCell(now)
}

func (p *Phone) loseCell() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ue.LeaveCoverage()
	p.report(p.ue.Advance(p.slot))
}

func (p *Phone) receive(reception ueransim.Reception) []ue.Event {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.slot = reception.Slot
	events := reception.Deliver(p.ue, p.config.UE.Assume)
	p.report(events)
	return events
}

// report queues the events that the host has asked for. The caller holds the lock.
func (p *Phone) report(events []ue.Event) {
	for _, event := range events {
		if p.config.OnEvent != nil || p.isAlertForHost(event) {
			p.unreported = append(p.unreported, event)
		}
	}
	if len(p.unreported) > 0 && !p.isReporting {
		p.isReporting = true
		go p.tellHost()
	}
}

func (p *Phone) isAlertForHost(event ue.Event) bool {
	return event.Kind == ue.Shown && p.config.OnAlert != nil
}

// tellHost empties the queue. It holds no lock meanwhile, so a slow host does not hold up the air.
func (p *Phone) tellHost() {
	for events := p.takeUnreported(); events != nil; events = p.takeUnreported() {
		for _, event := range events {
			if p.config.OnEvent != nil {
				p.config.OnEvent(event)
			}
			if p.isAlertForHost(event) {
				p.config.OnAlert(event.Alert)
			}
		}
	}
}

func (p *Phone) takeUnreported() []ue.Event {
	p.mu.Lock()
	defer p.mu.Unlock()
	events := p.unreported
	p.unreported = nil
	p.isReporting = events != nil
	return events
}
