package check

import (
	"slices"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

// maxCells is the most cells that NGAP lets a gNB have.
const maxCells = 16384

// A judge gives each record of a capture to its cell.
type judge struct {
	profile rrc.Optional[rrc.Profile]
	report  *report
	parsed  siCache

	cells      map[rrc.Optional[rrc.CGI]]*cell
	inOrder    []*cell
	broadcasts int
}

// unnamed is the cell of the records that do not say which cell sent them.
var unnamed rrc.Optional[rrc.CGI]

func newJudge(profile rrc.Optional[rrc.Profile], out *printer) *judge {
	return &judge{
		profile: profile,
		report:  newReport(out),
		parsed:  make(siCache),
		cells:   make(map[rrc.Optional[rrc.CGI]]*cell),
	}
}

func (j *judge) hear(record *pcap.Record) {
	j.broadcasts++
	c := j.cellOf(record)
	if c == nil {
		j.report.leaveUnread(tooManyCells, record.Frame)
		return
	}
	c.hear(record)
}

// cellOf returns nil for a cell beyond maxCells.
func (j *judge) cellOf(record *pcap.Record) *cell {
	if c := j.cells[record.Cell]; c != nil {
		return c
	}
	if len(j.cells) >= maxCells {
		return nil
	}

	// What came before the first SIB1 is from the cell which that SIB1 names, unless a phone has moved on.
	shows := record.Format.Shows()
	if c := j.cells[unnamed]; c != nil && len(j.cells) == 1 && !shows.Cells && !shows.PhoneLog {
		delete(j.cells, unnamed)
		c.cgi = record.Cell
		j.cells[c.cgi] = c
		return c
	}

	c := newCell(record, j.profile, j.report, j.parsed)
	switch {
	case record.Cell.Present:
	case shows.PhoneLog:
		c.standsForSeveral = true
	case len(j.cells) > 1:
		j.stopTellingCellsApart(c, record.Frame)
	}
	j.cells[c.cgi] = c
	j.inOrder = append(j.inOrder, c)
	return c
}

// stopTellingCellsApart is for a capture of several cells in which only SIB1 names its cell.
func (j *judge) stopTellingCellsApart(all *cell, frame int) {
	all.standsForSeveral = true
	j.report.leaveUnjudged(cellsNotToldApart, frame)
	for _, c := range j.inOrder {
		if !c.shows.Cells {
			c.interrupt()
		}
	}
}

// finish prints the rest of the report, and returns the number of findings.
func (j *judge) finish(frames int) int {
	cells := slices.DeleteFunc(j.inOrder, (*cell).isOnlyLeftovers)
	for _, c := range cells {
		c.finish()
	}
	return j.report.finish(summaryEntry{Frames: frames, Broadcasts: j.broadcasts, Cells: len(cells)})
}
