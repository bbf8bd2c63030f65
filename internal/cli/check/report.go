package check

import (
	"slices"
)

// maxFindings keeps memory flat. Beyond it, each rule has one more finding for all its further faults.
const maxFindings = 1000

// A report prints warnings as they are done with, and keeps the verdicts for the end.
type report struct {
	out      *printer
	warnings int

	findings map[fault]*findingEntry
	faults   []fault // in the order in which they were found
	unjudged []unjudgedEntry
	// blindSpots names the unjudged parts that may hold a warning.
	blindSpots []string
	// lacksMessages says that SI messages could not be read, so that a warning may have been sent unseen.
	lacksMessages bool
}

func newReport(out *printer) *report {
	return &report{out: out, findings: make(map[fault]*findingEntry)}
}

func (r *report) list(warning *warningEntry) {
	r.warnings++
	r.out.print(warning)
}

// findingOf returns the finding that counts a fault.
func (r *report) findingOf(f fault) (finding *findingEntry, isNew bool) {
	if known := r.findings[f]; known != nil {
		return known, false
	}
	counted := f
	isBeyondLimit := len(r.findings) >= maxFindings
	if isBeyondLimit {
		counted = fault{rule: f.rule}
		if known := r.findings[counted]; known != nil {
			return known, false
		}
	}

	finding = &findingEntry{Rule: f.rule.name, Message: f.what, AndOthers: isBeyondLimit, cell: f.cell}
	if f.key.Present {
		finding.Key = new(f.key.Value)
	}
	r.findings[counted] = finding
	r.faults = append(r.faults, counted)
	return finding, true
}

// leaveUnjudged names something once, with the first frame that it concerns, or 0.
func (r *report) leaveUnjudged(u unjudged, frame int) {
	for i := range r.unjudged {
		if known := &r.unjudged[i]; known.What == u.what && known.Why == u.why {
			known.Frame = min(known.Frame, frame)
			return
		}
	}
	r.unjudged = append(r.unjudged, unjudgedEntry{What: u.what, Why: u.why, Frame: frame})
}

// leaveUnread is leaveUnjudged for a part that may hold a warning.
func (r *report) leaveUnread(spot blindSpot, frame int) {
	r.leaveUnjudged(unjudged(spot), frame)
	if !slices.Contains(r.blindSpots, spot.what) {
		r.blindSpots = append(r.blindSpots, spot.what)
	}
}

// finish prints the verdicts, and returns the number of findings.
func (r *report) finish(summary summaryEntry) int {
	slices.SortStableFunc(r.faults, func(a, b fault) int { return r.findings[a].Frame - r.findings[b].Frame })
	for _, f := range r.faults {
		finding := r.findings[f]
		finding.Cell = finding.cell.name() // a SIB1 may have named it since
		r.out.print(finding)
	}
	for i := range r.unjudged {
		r.out.print(&r.unjudged[i])
	}

	summary.Warnings = r.warnings
	summary.Findings = len(r.faults)
	summary.Unread = r.blindSpots
	r.out.print(&summary)
	return summary.Findings
}
