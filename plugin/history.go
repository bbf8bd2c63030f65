package plugin

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// History is the value tags that UEs may hold, by cell. It can be stored as JSON.
type History map[rrc.CellIdentity]sibbuilder.TagHistory

// History returns what a node that follows this one needs in [Config.History].
// Take it after the last transmission: an earlier one is worse than none.
func (n *Node) History(now rrc.Slot) History {
	history := make(History, len(n.byID))
	for id, c := range n.byID {
		history[id] = c.builder.History(now)
	}
	return history
}

func (c *Config) historyOf(id rrc.CellIdentity) *sibbuilder.TagHistory {
	history, known := c.History[id]
	if !known && !c.HistoryLost {
		return nil
	}
	history.Lost = history.Lost || c.HistoryLost
	return &history
}
