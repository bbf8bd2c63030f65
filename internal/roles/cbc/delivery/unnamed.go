package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Unnamed is the label of the nodes of an AMF that does not say which they are.
const Unnamed = "unnamed nodes"

// An unnamed is the strategy for an AMF without a roster, and addresses all its nodes at once. Nobody knows
// whether all have answered. So a request is repeated at each refresh, and stays confirmed if a repeat gets no
// answer.
type unnamed struct{ delegator }

// IsUnnamed reports whether this stands for all the nodes of an AMF that does not list them.
func (n *Node) IsUnnamed() bool { return n.GlobalID == Unnamed }

func (u unnamed) plan(p *planner) []Request {
	var requests []Request
	for _, w := range p.wanted.inOrder {
		r := u.records[w.Key]
		request := Request{Kind: p.need(w, r), Warning: w, Area: w.area()}
		if request.Kind == Start && w.ID.IsETWS() {
			request = p.narrowedForAll(request)
		}
		if request.Kind != nothing && u.isDue(p, request, r) {
			requests = append(requests, request)
		}
	}
	slices.SortStableFunc(requests, Request.Compare)
	return requests
}

func (u unnamed) isDue(p *planner, request Request, r *record) bool {
	if r == nil || r.phase.awaits() != request.Kind {
		return true
	}
	mayHaveFinished := request.Kind == Start && r.pending.fault == "" && request.Warning.isInLastPeriod(p.now)
	return !mayHaveFinished && p.isDue(r.pending.timeout(u.Refresh))
}

func (unnamed) asked(*record, Request, time.Time) {}

func (u unnamed) liveStatus(wanted *Wanted, w *Warning, r *record, now time.Time) (Status, bool) {
	if !r.isConfirmed() {
		return Status{}, false // the nodes that answer have their own
	}
	return u.delegator.liveStatus(wanted, w, r, now)
}

// narrowedForAll cuts the start of an ETWS warning down to the tracking areas that no warning with precedence
// names. Cells are not known here, so each node that answers is asked for the rest by itself.
func (p *planner) narrowedForAll(request Request) Request {
	w := request.Warning
	for _, other := range p.wanted.etws {
		if other == w {
			break
		}
		if !other.IsLive(p.now) || !other.MayShareCells(w.Warning) {
			continue
		}
		if w.IsEverywhere() || other.IsEverywhere() || w.Cells != nil || other.Cells != nil {
			return Request{}
		}
		isTaken := func(tai rrc.TAI) bool { return slices.Contains(other.TAIs, tai) }
		request.Area.TAIs = slices.DeleteFunc(slices.Clone(request.Area.TAIs), isTaken)
		request.Narrowed = true
		if len(request.Area.TAIs) == 0 {
			return Request{}
		}
	}
	return request
}

// SettleUnnamed ends the repeats of a cancel to all nodes, when one has answered it. They go on while a node that
// may have the warning is away.
func (k *Known) SettleUnnamed(key cbs.Key) {
	all := k.Labelled(Unnamed)
	if all == nil || !all.Knows(key) || all.records[key].phase != stopping {
		return
	}
	owes := func(n *Node) bool { return !n.IsConnected() && n.MayBroadcast(key) }
	if !slices.ContainsFunc(k.Nodes, owes) {
		all.Drop(key)
	}
}

// nameTheUnnamed drops the entry for all unnamed nodes once a roster lists some. Each listed node may have what
// was sent to all.
func (k *Known) nameTheUnnamed(wanted *Wanted) {
	unnamed := k.Labelled(Unnamed)
	if unnamed == nil || len(k.Nodes) == 1 {
		return
	}
	k.Nodes = slices.DeleteFunc(k.Nodes, (*Node).IsUnnamed)
	for _, n := range k.Nodes {
		n.TakeOver(wanted, unnamed)
	}
}
