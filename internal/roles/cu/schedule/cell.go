package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// A driver gets the notifications of one cell on the air, in the way that its DU needs.
type driver interface {
	// step asks the DU for what is due.
	step(now time.Duration)
}

// A cell has the warnings of one cell. It is kept after its DU has left, as that may still be broadcasting them.
type cell struct {
	config   *Config
	identity plugin.CellIdentity
	listings []*listing // the oldest first
	warnings *pws.Cell
	driver   driver // nil while no DU broadcasts its warnings
	entries  []*entry

	failed   bool
	deleted  bool
	restarts int
	changed  time.Duration // when it last got or lost a DU
}

// owner returns the latest listing, whose DU is given the cell's warnings, or nil.
func (c *cell) owner() *listing {
	if len(c.listings) == 0 {
		return nil
	}
	return c.listings[len(c.listings)-1]
}

func (c *cell) removeListing(du *DU) {
	c.listings = slices.DeleteFunc(c.listings, func(held *listing) bool { return held.du == du })
}

func (c *cell) fault(err error) { c.config.OnFault(c.identity.CGI, err) }

// adoptNotifications makes an entry for each notification that pws has started.
func (c *cell) adoptNotifications(now time.Duration) {
	for n := range c.warnings.Notifications() {
		if !slices.ContainsFunc(c.entries, func(e *entry) bool { return e.Notification == n }) {
			c.entries = append(c.entries, newEntry(now, n, &c.owner().du.clock, c.config.PrimaryDuration))
		}
	}
}

func (c *cell) step(now time.Duration) {
	c.entries = slices.DeleteFunc(c.entries, func(e *entry) bool { return !e.Running() && !e.mayBeOnAir(now) })
	if c.driver == nil {
		return
	}
	for _, e := range c.entries {
		if e.isPastHope(now) {
			c.warnings.Drop(clock.Slots(now), e.Notification)
		}
	}
	c.driver.step(now)

	// A cell that recovers is reported as restarted. The core then asks again, and so learns what is on the air.
	failed := slices.ContainsFunc(c.entries, func(e *entry) bool { return e.Running() && e.isFailing(now) })
	if c.failed && !failed {
		c.restarts++
	}
	c.failed = failed
}

// resumeLostClocks restarts the clocks of DUs that have left, once another DU has the cell. Their broadcasts can
// then run out, and cancels be confirmed.
func (c *cell) resumeLostClocks(now time.Duration) {
	if c.owner() == nil {
		return
	}
	for _, e := range c.entries {
		e.clock.resume(now)
	}
}

// noteSilent notes that the DU broadcasts none of the cell's warnings.
func (c *cell) noteSilent() {
	for _, e := range c.entries {
		e.onAirUntil = 0
	}
}

// running returns the entries of a warning that should be on the air.
func (c *cell) running(key cbs.Key) []*entry {
	var entries []*entry
	for _, e := range c.entries {
		if e.Running() && e.Key == key {
			entries = append(entries, e)
		}
	}
	return entries
}
