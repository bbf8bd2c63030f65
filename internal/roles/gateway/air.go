package gateway

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// primaryDuration is how long a node is taken to broadcast an ETWS primary notification
// that has no text. NGAP gives it no count, and this is the default of our own nodes.
const primaryDuration = time.Minute

// An air is what the gateway has seen happen to the warnings of one instance. Each
// method that notes something reports whether the roster has changed.
type air struct {
	// losses counts the events that may have taken warnings off the air.
	losses uint64
	// caused has, by caller, how many of those were its own doing.
	caused map[string]uint64
	// missed has, by caller, how many messages of the node that concern it were lost.
	missed map[string]uint64
	// etws is the oldest first. Rosters share its lists of cells, so they are replaced and never changed.
	etws []namf.ETWSWarning
}

func (a *air) lossesOf(caller string) uint64 {
	return a.losses - a.caused[caller] + a.missed[caller]
}

// noteLoss counts a loss for every caller but the one that has caused it, which may be empty.
func (a *air) noteLoss(cause string) bool {
	a.losses++
	if cause != "" {
		a.caused = increment(a.caused, cause)
	}
	return true
}

func (a *air) noteMissed(caller string) bool {
	a.missed = increment(a.missed, caller)
	return true
}

func increment(counts map[string]uint64, caller string) map[string]uint64 {
	if counts == nil {
		counts = make(map[string]uint64)
	}
	counts[caller]++
	return counts
}

// noteCellsLost takes a PWS Restart or Failure Indication.
func (a *air) noteCellsLost(cells []rrc.CGI) bool {
	a.takeCells(cells, anyKey)
	return a.noteLoss("")
}

// noteStarted takes the cells in which the node has confirmed an ETWS warning, or one that replaces all others.
func (a *air) noteStarted(w *warningRequest, cells []rrc.CGI, now time.Time) bool {
	if len(cells) == 0 {
		return false
	}
	a.etws = a.runningETWS(now)
	displaced := a.takeCells(cells, func(key cbs.Key) bool { return key != w.key })
	if !w.isETWS {
		return displaced
	}

	confirmed := namf.ETWSWarning{Caller: w.caller, Key: w.key, Cells: cells, Since: now}
	if w.duration.Present {
		confirmed.Until = now.Add(w.duration.Value)
	}
	i := slices.IndexFunc(a.etws, func(e namf.ETWSWarning) bool { return e.Key == w.key })
	if i < 0 {
		a.etws = append(a.etws, confirmed)
		return true
	}
	// A request with a running key restarts nothing (TS 38.413 §8.9.1.2), but may add cells.
	added := without(cells, cellSet(a.etws[i].Cells))
	a.etws[i].Cells = slices.Concat(a.etws[i].Cells, added)
	if w.isAlarmOnly {
		a.etws[i].Until = confirmed.Until // such a request prolongs it
	}
	return displaced || len(added) > 0
}

// noteUnanswered takes an ETWS warning that the node has not answered, and may have started all
// the same. Which of the other callers' warnings still have their cells is then not known.
func (a *air) noteUnanswered(w *warningRequest) bool {
	isOthers := func(e namf.ETWSWarning) bool { return e.Caller != w.caller }
	for _, e := range a.etws {
		if isOthers(e) {
			a.noteMissed(e.Caller)
		}
	}
	before := len(a.etws)
	a.etws = slices.DeleteFunc(a.etws, isOthers)
	return len(a.etws) < before
}

// noteCancelled takes the cells that the node names in its response to a cancel.
func (a *air) noteCancelled(w *warningRequest, cells []rrc.CGI) bool {
	isCancelled := func(key cbs.Key) bool { return w.endsOthers || key == w.key }
	if w.hasArea {
		return a.takeCells(cells, isCancelled)
	}
	before := len(a.etws)
	a.etws = slices.DeleteFunc(a.etws, func(e namf.ETWSWarning) bool { return isCancelled(e.Key) })
	return len(a.etws) < before
}

func anyKey(cbs.Key) bool { return true }

// takeCells takes cells from the ETWS warnings whose keys match, and reports whether any had one.
func (a *air) takeCells(cells []rrc.CGI, matches func(cbs.Key) bool) bool {
	if len(a.etws) == 0 {
		return false
	}
	taken := cellSet(cells)
	changed := false
	for i, e := range a.etws {
		if matches(e.Key) {
			a.etws[i].Cells = without(e.Cells, taken)
			changed = changed || len(a.etws[i].Cells) < len(e.Cells)
		}
	}
	a.etws = slices.DeleteFunc(a.etws, func(e namf.ETWSWarning) bool { return len(e.Cells) == 0 })
	return changed
}

// runningETWS returns a copy of the ETWS warnings whose broadcasts have not run out.
func (a *air) runningETWS(now time.Time) []namf.ETWSWarning {
	isOver := func(e namf.ETWSWarning) bool { return !e.Until.IsZero() && !now.Before(e.Until) }
	return slices.DeleteFunc(slices.Clone(a.etws), isOver)
}

func cellSet(cells []rrc.CGI) map[rrc.CGI]bool {
	set := make(map[rrc.CGI]bool, len(cells))
	for _, cell := range cells {
		set[cell] = true
	}
	return set
}

func without(cells []rrc.CGI, unwanted map[rrc.CGI]bool) []rrc.CGI {
	return slices.DeleteFunc(slices.Clone(cells), func(cell rrc.CGI) bool { return unwanted[cell] })
}

// cellsOf names each cell of a report once, though a cell can be in several of its areas.
func cellsOf(report pws.Report) []rrc.CGI {
	var cells []rrc.CGI
	seen := make(map[rrc.CGI]bool)
	for _, cell := range report.AllCells() {
		if !seen[cell.CGI] {
			seen[cell.CGI] = true
			cells = append(cells, cell.CGI)
		}
	}
	return cells
}
