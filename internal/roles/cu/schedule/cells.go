package schedule

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// This file keeps track of which DU has which cell.

// cellMemory is how long a cell whose DU has gone is expected back.
const cellMemory = 24 * time.Hour

// A ServedCell is a cell as its DU describes it.
type ServedCell struct {
	plugin.CellIdentity
	// MaxOctets limits an SI message. Zero is the most that NR allows.
	MaxOctets int
	Timing    Timing
}

func (s ServedCell) equal(other ServedCell) bool {
	return s.TAC == other.TAC && s.MaxOctets == other.MaxOctets && s.Timing == other.Timing
}

// A listing is a cell as one DU has announced it. Two DUs may announce the same cell.
type listing struct {
	du     *DU
	served ServedCell
	failed bool // the DU has sent a PWS Failure Indication for it
}

// A CellState is what the core is to be told of a cell.
type CellState struct {
	plugin.CellIdentity
	// Failed says that the cell does not broadcast all that it should.
	Failed bool
	// Restarts counts the times that the core has had to ask for the cell's warnings again.
	Restarts int
	// Deleted says that its DU has removed it for good, so that its tracking area is no longer announced.
	Deleted bool
}

// Cells returns the cells that the node has, or has lately had.
func (n *Node) Cells() []CellState {
	states := make([]CellState, len(n.cells))
	for i, c := range n.cells {
		states[i] = CellState{CellIdentity: c.identity, Failed: c.failed, Restarts: c.restarts, Deleted: c.deleted}
	}
	return states
}

// AddDU adds a DU without cells.
func (n *Node) AddDU(now time.Duration, du *DU) {
	du.clock.joined = now
	n.dus = append(n.dus, du)
}

// RemoveDU takes out a DU whose association has ended. Its cells fail.
func (n *Node) RemoveDU(now time.Duration, du *DU) {
	for _, c := range n.cells {
		n.Withdraw(now, du, c.identity.CGI)
	}
	du.giveUpAll(now)
	du.clock.lose(now)
	for _, c := range n.cells {
		c.resumeLostClocks(now)
	}
	n.dus = slices.DeleteFunc(n.dus, func(other *DU) bool { return other == du })
}

// Owner returns the DU that is given a cell's warnings, or nil.
func (n *Node) Owner(cgi rrc.CGI) *DU {
	if c := n.byCGI[cgi]; c != nil && c.owner() != nil {
		return c.owner().du
	}
	return nil
}

// Serve notes that a DU has started a cell, or changed it. If two DUs have one cell, the later gets its warnings,
// because a DU that restarts is back before its old association is found dead.
func (n *Node) Serve(now time.Duration, du *DU, served ServedCell) {
	c := n.byCGI[served.CGI]
	if c == nil {
		c = &cell{config: &n.config, identity: served.CellIdentity}
		n.cells = append(n.cells, c)
		n.byCGI[served.CGI] = c
	}

	owner := c.owner()
	switch {
	case owner == nil:
	case owner.du == du && owner.served.equal(served):
		return
	case owner.du != du:
		c.fault(fmt.Errorf("%s takes the cell from %s; unless that has just restarted, give each its own cells",
			du.Name, owner.du.Name))
		if !owner.du.OCUDU {
			cancelAll(now, c, owner.du)
		}
	}
	c.removeListing(du)
	c.listings = append(c.listings, &listing{du: du, served: served})
	n.restart(now, c)
}

// Withdraw notes that a cell of a DU is out of service.
func (n *Node) Withdraw(now time.Duration, du *DU, cgi rrc.CGI) {
	c := n.byCGI[cgi]
	if c == nil {
		return
	}
	wasOwner := n.Owner(cgi) == du
	c.removeListing(du)
	if wasOwner {
		n.restart(now, c)
	}
}

// Stop is Withdraw for a cell that its DU is known to have taken off the air.
func (n *Node) Stop(now time.Duration, du *DU, cgi rrc.CGI) {
	if n.Owner(cgi) == du && !du.OCUDU {
		n.byCGI[cgi].noteSilent()
	}
	n.Withdraw(now, du, cgi)
}

// Delete is Stop for a cell that is not expected back.
func (n *Node) Delete(now time.Duration, du *DU, cgi rrc.CGI) {
	n.Stop(now, du, cgi)
	if c := n.byCGI[cgi]; c != nil && c.owner() == nil {
		c.deleted = true
	}
}

// Indicate takes a DU's PWS Failure Indication, or else its PWS Restart Indication, for one cell.
func (n *Node) Indicate(now time.Duration, du *DU, cgi rrc.CGI, failed bool) {
	if n.Owner(cgi) != du {
		return
	}
	c := n.byCGI[cgi]
	c.owner().failed = failed
	if failed {
		c.fault(errors.New("the DU reports that the cell cannot broadcast warnings"))
	}
	c.noteSilent()
	n.restart(now, c)
}

// restart drops a cell's warnings, and sets the cell up for the DU that has it now. If none does, the cell is
// marked as failed.
func (n *Node) restart(now time.Duration, c *cell) {
	slot := clock.Slots(now)
	c.driver = nil
	c.failed = true
	c.changed = now
	for _, e := range c.entries {
		e.lost = true
	}
	c.resumeLostClocks(now)
	owner := c.owner()
	if owner == nil || owner.failed {
		if c.warnings != nil {
			c.warnings.Reset(slot, true)
		}
		return
	}

	n.warnings.Remove(slot, c.identity.CGI)
	var err error
	if c.warnings, err = n.warnings.Add(n.cellConfig(owner)); err != nil {
		c.fault(err)
		return
	}
	c.identity = owner.served.CellIdentity
	c.failed = false
	c.deleted = false
	c.restarts++
	if owner.du.OCUDU {
		c.driver = newRepeater(c, owner.du, owner.served.Timing)
	} else {
		c.driver = newDelegator(now, c, owner.du)
	}
}

func (n *Node) cellConfig(owner *listing) pws.CellConfig {
	var limits pws.DU
	if owner.du.OCUDU {
		limits = limitsOf(owner.served.Timing.DU)
	}
	return pws.CellConfig{
		CGI:               owner.served.CGI,
		TAC:               owner.served.TAC,
		EmergencyAreas:    owner.served.EmergencyAreas,
		Format:            pws.Format{Profile: n.config.Profile, MaxOctets: owner.served.MaxOctets},
		SubcarrierSpacing: clock,
		PrimaryDuration:   n.config.PrimaryDuration,
		DU:                rrc.Some(limits),
	}
}

// forgetCells drops the cells that have been without a DU for cellMemory. While no cell
// has one, all stay, because NG Setup needs a tracking area.
func (n *Node) forgetCells(now time.Duration) {
	if !slices.ContainsFunc(n.cells, func(c *cell) bool { return c.owner() != nil }) {
		return
	}
	n.cells = slices.DeleteFunc(n.cells, func(c *cell) bool {
		if c.owner() != nil || now-c.changed < cellMemory {
			return false
		}
		n.warnings.Remove(clock.Slots(now), c.identity.CGI)
		delete(n.byCGI, c.identity.CGI)
		c.entries = nil
		return true
	})
}
