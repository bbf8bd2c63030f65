package check

import (
	"bytes"
	"math/bits"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/rrc"
)

// A segmentSet has a bit for each segment number.
type segmentSet uint64

// segmentsBelow returns the set of the numbers from 0 to n−1.
func segmentsBelow(n int) segmentSet { return 1<<n - 1 }

func (s segmentSet) highest() int { return bits.Len64(uint64(s)) - 1 }

// An assembly collects the segments of a warning, and the signs that one of them is never sent.
type assembly struct {
	segments map[int]*heardSegment
	heard    segmentSet
	// lastNumber is that of the first segment to be marked as the last.
	lastNumber rrc.Optional[int]
	// whole is nil until every segment has been sent.
	whole *content

	previous int // the number of the segment that was sent last
	// gapFrame is the first frame that should have had a segment which had not been sent, or 0.
	gapFrame int

	// inARow has the segments since another warning was last sent in the SIB.
	inARow       segmentSet
	wholeInARow  bool
	interruption int // the frame in which the warning first came back after another
	comebacks    int
}

type heardSegment struct {
	warningSIB
	frame    int
	windows  int
	lastSent time.Duration
}

// contradicts reports whether a segment of that number has been sent with other content.
func (a *assembly) contradicts(sib *warningSIB) bool {
	known := a.segments[sib.Number]
	if known == nil {
		return false
	}
	return known.Last != sib.Last || known.warningType != sib.warningType ||
		known.DataCodingScheme != sib.DataCodingScheme ||
		!bytes.Equal(known.Contents, sib.Contents) || !bytes.Equal(known.Coordinates, sib.Coordinates)
}

// covers reports whether a set has every segment up to the last.
func (a *assembly) covers(set segmentSet) bool {
	needed := segmentsBelow(a.lastNumber.Value + 1)
	return a.lastNumber.Present && set&needed == needed
}

func (c *cell) assemble(record *pcap.Record, w *warning, sib *warningSIB, t sending) {
	segment := w.store(sib, record.Frame)
	segment.lastSent = c.now
	if t.newWindow {
		segment.windows++
	}

	// A cell that sends the same segment in each of so many windows has had time for the others.
	const enoughWindows = 3
	beginsInCapture := w.frames == 0 && !c.mayBeCutByStart(t)
	showsGap := segment.windows >= enoughWindows ||
		(t.continues && w.passesOver(sib.Number)) ||
		(beginsInCapture && sib.Number > 0)
	if showsGap && w.gapFrame == 0 {
		w.gapFrame = record.Frame
	}
	w.previous = sib.Number

	w.followRow(sib, t, record.Frame)
	if w.whole == nil && w.covers(w.heard) {
		w.whole = w.join(record.Frame, c.now)
	}
}

func (a *assembly) store(sib *warningSIB, frame int) *heardSegment {
	if known := a.segments[sib.Number]; known != nil {
		return known
	}
	if a.segments == nil {
		a.segments = make(map[int]*heardSegment)
	}
	segment := &heardSegment{warningSIB: *sib, frame: frame}
	a.segments[sib.Number] = segment
	a.heard |= 1 << sib.Number
	if sib.Last && !a.lastNumber.Present {
		a.lastNumber = rrc.Some(sib.Number)
	}
	return segment
}

// passesOver reports whether going on to a segment leaves out one that has never been sent.
func (a *assembly) passesOver(number int) bool {
	after := ^segmentsBelow(a.previous + 1)
	before := segmentsBelow(number)
	switch {
	case number >= a.previous:
		return after&before&^a.heard != 0
	case !a.lastNumber.Present:
		return true // it starts again without having come to an end
	}
	return (after|before)&segmentsBelow(a.lastNumber.Value)&^a.heard != 0
}

// followRow assembles as a phone does in SIB7, where another key discards what it has (§5.2.2.4.8).
func (w *warning) followRow(sib *warningSIB, t sending, frame int) {
	if w.frames > 0 && t.previousID != w.warningID {
		w.inARow = 0
		w.comebacks++
		if w.interruption == 0 {
			w.interruption = frame
		}
	}
	w.inARow |= 1 << sib.Number
	w.wholeInARow = w.wholeInARow || w.covers(w.inARow)
}

func (a *assembly) join(frame int, now time.Duration) *content {
	first := a.segments[0]
	whole := &content{warningType: first.warningType, scheme: first.DataCodingScheme, frame: frame, at: now}
	for number := range a.lastNumber.Value + 1 {
		whole.pages = append(whole.pages, a.segments[number].Contents...)
		whole.coordinates = append(whole.coordinates, a.segments[number].Coordinates...)
	}
	return whole
}
