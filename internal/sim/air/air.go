// Package air carries a node's transmissions to UEs, on a simulated clock.
package air

import (
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// Air is one node and the phones in its cells.
type Air struct {
	Node *plugin.Node
	// Now is the first slot that has not been transmitted.
	Now    rrc.Slot
	Phones []*Phone

	// OnAir and OnEvent are optional observers.
	OnAir   func(plugin.Transmission)
	OnEvent func(*Phone, ue.Event)
}

// A Phone is a UE and the cell that it hears.
type Phone struct {
	*ue.UE
	Name string
	// Config is what the UE was switched on with.
	Config ue.Config
	Cell   rrc.CGI
	// Misses, if set, says which transmissions do not reach the phone.
	Misses func(plugin.Transmission) bool
	// Shown has its alerts so far.
	Shown []ue.Event
}

// Add switches on a phone in the node's first cell.
func (a *Air) Add(name string, config ue.Config) *Phone {
	phone := &Phone{UE: ue.New(config), Name: name, Config: config}
	a.Phones = append(a.Phones, phone)
	a.Enter(phone, 0)
	return phone
}

// Enter takes a phone to a cell, given by its index in the node's list.
func (a *Air) Enter(phone *Phone, cell int) {
	phone.Cell = a.Node.Identity().Cells[cell].CGI
	phone.EnterCell(a.Now)
}

// Elapsed returns the time of a slot.
func (a *Air) Elapsed(slot rrc.Slot) time.Duration { return a.Node.SubcarrierSpacing().Duration(slot) }

// Run lets time pass, and delivers what the node sends in it. Idle slots are skipped.
func (a *Air) Run(d time.Duration) {
	end := a.Now + a.Node.SubcarrierSpacing().Slots(d)
	for a.Now < end {
		for tx := range a.Node.Transmissions(a.Now) {
			a.deliver(tx)
		}
		a.Now = min(a.Node.Next(), end)
	}
}

func (a *Air) deliver(tx plugin.Transmission) {
	if a.OnAir != nil {
		a.OnAir(tx)
	}
	for _, phone := range a.Phones {
		if phone.hears(&tx) {
			events := phone.Receive(tx.Slot, tx.Channel, tx.Payload)
			a.Report(phone, events)
		}
	}
}

func (p *Phone) hears(tx *plugin.Transmission) bool {
	if p.Cell != tx.Cell {
		return false
	}
	return p.Misses == nil || !p.Misses(*tx)
}

// Report records a phone's events and passes them to OnEvent. It stands in for the
// uplink too, by giving the node the phone's requests for on-demand SIBs.
func (a *Air) Report(phone *Phone, events []ue.Event) {
	for _, event := range events {
		if event.Kind == ue.Shown {
			phone.Shown = append(phone.Shown, event)
		}
		if event.Kind == ue.SIBRequested {
			// This fails if the cell has dropped the SIB, and on the air such a request goes unanswered too.
			_ = a.Node.RequestSIB(a.Now, phone.Cell.Cell, event.SIB)
		}
		if a.OnEvent != nil {
			a.OnEvent(phone, event)
		}
	}
}
