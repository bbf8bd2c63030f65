package check

import (
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/rrc"
)

// judgeSegments asks that a warning have every segment up to a last one. It takes a sign
// that one was left out, as a cancel or the end of the capture can stop a broadcast anywhere.
func (c *cell) judgeSegments(w *warning) {
	switch {
	case w.whole != nil:
	case w.gapFrame == 0 || !c.showsWholeBroadcasts():
		c.report.leaveUnjudged(incomplete, w.last.Frame)
	default:
		c.findIn(w, segmentMissing, w.gapFrame,
			"%s, and a phone shows only a whole warning. Send every segment from 0 to one marked lastSegment, "+
				"and see that each fits the cell's transport block", w.describeMissing())
	}
}

func (a *assembly) describeMissing() string {
	end := a.heard.highest()
	if a.lastNumber.Present {
		end = a.lastNumber.Value
	}
	var numbers []string
	for number := range end {
		if a.segments[number] == nil {
			numbers = append(numbers, strconv.Itoa(number))
		}
	}

	var missing []string
	switch {
	case len(numbers) == 1:
		missing = append(missing, "segment "+numbers[0]+" is never sent")
	case len(numbers) > 1:
		missing = append(missing, "segments "+strings.Join(numbers, ", ")+" are never sent")
	}
	if !a.lastNumber.Present {
		missing = append(missing, "no last segment is sent after segment "+strconv.Itoa(end))
	}
	return strings.Join(missing, " and ")
}

// judgeInterleaving asks that SIB7 have one warning at a time, as a phone assembles no more.
func (c *cell) judgeInterleaving(w *warning) {
	// A warning that is displaced once and comes back may just have been cut off.
	const enoughComebacks = 2
	alternates := w.whole != nil && !w.wholeInARow && w.comebacks >= enoughComebacks
	if w.role != rrc.TypeSIB7 || !alternates || !c.showsWholeBroadcasts() {
		return
	}
	c.findIn(w, segmentsInterleaved, w.interruption,
		"its segments alternate with another warning's, and a phone discards what it has at each change. "+
			"Send all segments of one warning in a row")
}

// judgeCodingScheme asks that segment 0 say how the text is coded.
func (c *cell) judgeCodingScheme(w *warning) {
	first := w.segments[0]
	if w.role == rrc.TypeSIB6 || first == nil || first.DataCodingScheme.Present {
		return
	}
	c.find(w.fault(codingSchemeMissing), first.frame, first.windows,
		"segment 0 has no dataCodingScheme, so a phone cannot read the text. Put the request's Data Coding "+
			"Scheme in it")
}
