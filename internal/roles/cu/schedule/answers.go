package schedule

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// This file takes the core's requests, and holds each answer back until the DUs have done what it says. NGAP
// matches an answer by its procedure and warning, so answers have to stay in order only where both are the same.

const (
	// answerWithin is when a start is answered with the cells that are confirmed so far. The gateway waits 3 s.
	answerWithin = 2400 * time.Millisecond
	// cancelPatience is how long an answer to a cancel is held. After that none is sent, and the core asks again.
	cancelPatience = 10 * time.Minute
)

// A pendingStart is a Write-Replace Warning Request that has yet to be answered.
type pendingStart struct {
	key      cbs.Key
	received time.Duration
	report   pws.Report
	entries  map[rrc.CGI][]*entry
	respond  func(pws.Report)
}

// A pendingCancel is a PWS Cancel Request that has yet to be answered.
type pendingCancel struct {
	request  pws.Cancel
	received time.Duration
	report   pws.Report
	entries  map[rrc.CGI][]*entry // those that have to leave the air
	respond  func(pws.Report)
}

// WriteReplace starts a warning. A later Step calls respond with the cells that a DU has confirmed.
func (n *Node) WriteReplace(now time.Duration, request pws.WriteReplace, respond func(pws.Report)) {
	start := &pendingStart{key: request.Key, received: now, entries: make(map[rrc.CGI][]*entry), respond: respond}
	start.report = n.warnings.WriteReplace(clock.Slots(now), request)
	for _, cgi := range n.warnings.In(request.Area) {
		c := n.byCGI[cgi]
		c.adoptNotifications(now)
		start.entries[cgi] = c.running(request.Key)
	}
	n.starts = append(n.starts, start)
}

// Cancel stops a warning. A later Step calls respond, once no cell of the area can be broadcasting it.
func (n *Node) Cancel(now time.Duration, request pws.Cancel, respond func(pws.Report)) {
	cancel := &pendingCancel{request: request, received: now, entries: make(map[rrc.CGI][]*entry), respond: respond}
	cancel.report = n.warnings.Cancel(clock.Slots(now), request)
	for _, cgi := range n.warnings.In(request.Area) {
		for _, e := range n.byCGI[cgi].entries {
			if request.All || e.Key == request.Key {
				e.countedOut = false
				e.retryAt = now
				cancel.entries[cgi] = append(cancel.entries[cgi], e)
			}
		}
	}
	n.cancels = append(n.cancels, cancel)
}

func (n *Node) answerStarts(now time.Duration) {
	held := make(map[cbs.Key]bool)
	n.starts = slices.DeleteFunc(n.starts, func(start *pendingStart) bool {
		if held[start.key] || (start.isUndecided() && now-start.received < answerWithin) {
			held[start.key] = true
			return false
		}
		start.respond(amended(start.report, func(report *pws.CellReport) bool {
			return n.confirms(now, report.CGI, start.entries[report.CGI])
		}))
		return true
	})
}

func (s *pendingStart) isUndecided() bool {
	return anyEntry(s.entries, func(e *entry) bool { return e.Running() && e.verdict == undecided })
}

// confirms reports whether the answer to a start names a cell. If the DU has yet to decide, the cell is left out
// and reported as restarted, so that the core asks again.
func (n *Node) confirms(now time.Duration, cgi rrc.CGI, entries []*entry) bool {
	c := n.byCGI[cgi]
	for _, e := range entries {
		switch {
		case e.isFailing(now) || e.lost:
			return false
		case e.verdict == confirmed || (e.queued && e.Running()):
		default:
			if e.Running() {
				c.restarts++
			}
			return false
		}
	}
	return true
}

func (n *Node) answerCancels(now time.Duration) {
	held := make(map[cbs.Key]bool)
	n.cancels = slices.DeleteFunc(n.cancels, func(cancel *pendingCancel) bool {
		key := cancel.request.Key
		if held[key] || anyEntry(cancel.entries, func(e *entry) bool { return e.mayBeOnAir(now) }) {
			held[key] = true
			return now-cancel.received >= cancelPatience
		}
		cancel.respond(amended(cancel.report, cancel.amend))
		return true
	})
}

// amend puts the DU's own number of broadcasts into a cell's report. It returns false if the DU never had the
// warning there.
func (p *pendingCancel) amend(report *pws.CellReport) bool {
	wasOnAir := false
	for _, e := range p.entries[report.CGI] {
		wasOnAir = wasOnAir || e.verdict == confirmed || e.stoppedAfter != nil
		if e.stoppedAfter != nil && *e.stoppedAfter > 0 && !p.request.All {
			report.Broadcasts = *e.stoppedAfter
		}
	}
	return wasOnAir || report.Broadcasts > 0
}

func anyEntry(entries map[rrc.CGI][]*entry, matches func(*entry) bool) bool {
	for _, ofCell := range entries {
		if slices.ContainsFunc(ofCell, matches) {
			return true
		}
	}
	return false
}

// amended returns a report with only the cells for which keep returns true. keep may also change a cell's entry.
func amended(report pws.Report, keep func(*pws.CellReport) bool) pws.Report {
	return pws.Report{
		Cells:          amendedCells(report.Cells, keep),
		TAIs:           amendedAreas(report.TAIs, keep),
		EmergencyAreas: amendedAreas(report.EmergencyAreas, keep),
	}
}

func amendedAreas[ID comparable](areas []pws.AreaReport[ID], keep func(*pws.CellReport) bool) []pws.AreaReport[ID] {
	var kept []pws.AreaReport[ID]
	for _, area := range areas {
		if cells := amendedCells(area.Cells, keep); cells != nil {
			kept = append(kept, pws.AreaReport[ID]{ID: area.ID, Cells: cells})
		}
	}
	return kept
}

func amendedCells(cells []pws.CellReport, keep func(*pws.CellReport) bool) []pws.CellReport {
	var kept []pws.CellReport
	for _, cell := range cells {
		if keep(&cell) {
			kept = append(kept, cell)
		}
	}
	return kept
}
