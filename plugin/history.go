package plugin

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// History is the value tags that UEs may hold, by cell. It can be stored as JSON.
type History map[rrc.CellIdentity]sibbuilder.TagHistory

// History returns what the node needs in [Config.History] after a restart. Take it
// after the last transmission: an earlier one lacks tags that UEs hold, so with that
// the host has to set [Config.HistoryLost].
//
// The tags of SIBs other than warnings count even then. They change only after a Short
// Message with systemInfoModification, so a host that stores the history at its start
// and on each of those keeps them across a crash.
func (n *Node) History(now rrc.Slot) History {
	history := make(History, len(n.cells))
	for id, cell := range n.cells {
		history[id] = cell.builder.History(now)
	}
	return history
}

// historyOf returns the history with which a cell starts, or nil for a new cell.
func (c *Config) historyOf(id rrc.CellIdentity) *sibbuilder.TagHistory {
	history, known := c.History[id]
	if !known && !c.HistoryLost {
		return nil
	}
	history.Lost = history.Lost || c.HistoryLost
	return &history
}
