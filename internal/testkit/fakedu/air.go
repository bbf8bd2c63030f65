package fakedu

import (
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// Now returns the present slot. Slots count from when the DU was made, through any restart.
func (d *DU) Now() rrc.Slot {
	d.lock()
	defer d.mu.Unlock()
	return d.clock.now()
}

// Air returns what a cell has sent from a slot until now: SIB1, Short Messages and SI messages.
func (d *DU) Air(cgi rrc.CGI, from rrc.Slot) []plugin.Transmission {
	d.lock()
	defer d.mu.Unlock()
	var sent []plugin.Transmission
	for _, tx := range d.air {
		if tx.Cell == cgi && tx.Slot >= from {
			sent = append(sent, tx)
		}
	}
	return sent
}

// Shown returns the alerts of a phone that was switched on in a cell at a slot, and has listened since.
func (d *DU) Shown(cgi rrc.CGI, from rrc.Slot, config ue.Config) []ue.Event {
	phone := ue.New(config)
	phone.EnterCell(from)
	var shown []ue.Event
	for _, tx := range d.Air(cgi, from) {
		for _, event := range phone.Receive(tx.Slot, tx.Channel, tx.Payload) {
			if event.Kind == ue.Shown {
				shown = append(shown, event)
			}
		}
	}
	return shown
}
