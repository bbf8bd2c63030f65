package check

import (
	"bytes"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// maxWarnings is how many warnings of a cell are followed at once. Beyond it, the one
// that has been off the air the longest is judged, printed and forgotten.
const maxWarnings = 256

// A warningID tells a cell's warnings apart. The role is SIB6, SIB7 or SIB8, also in LTE.
type warningID struct {
	role rrc.SIBType
	key  cbs.Key
}

// A warning is all the transmissions of one message in one cell.
type warning struct {
	warningID
	assembly
	sibType rrc.SIBType
	reach   reach

	first, last sighting
	lastSent    time.Duration
	frames      int
	broadcasts  int
	// earlier is what the key stood for before its segments changed, or nil.
	earlier *content
	// differsByCell says that its segments may be a mixture, from cells that cannot be told apart.
	differsByCell bool
}

// A sighting is a place in the capture.
type sighting struct {
	Frame int       `json:"frame"`
	Time  time.Time `json:"time"`
}

// warningOf returns the warning that a segment is part of. Other bytes under a known key begin a new one.
func (c *cell) warningOf(record *pcap.Record, sib *warningSIB) *warning {
	known := c.warnings[sib.warningID]
	if known != nil && !known.contradicts(sib) {
		return known
	}
	if known != nil && c.standsForSeveral {
		known.differsByCell = true
		return known
	}

	w := &warning{warningID: sib.warningID, sibType: sib.sibType}
	w.first = sighting{Frame: record.Frame, Time: record.Time.UTC()}
	switch {
	case known != nil:
		w.earlier = known.earlier
		if known.whole != nil {
			w.earlier = known.whole
		}
		c.retire(known)
	case len(c.warnings) >= maxWarnings:
		c.retire(c.longestOffTheAir())
	}
	c.warnings[w.warningID] = w
	return w
}

func (c *cell) longestOffTheAir() *warning {
	var oldest *warning
	for _, w := range c.warnings {
		if oldest == nil || w.last.Frame < oldest.last.Frame {
			oldest = w
		}
	}
	return oldest
}

func (w *warning) count(record *pcap.Record, now time.Duration) {
	w.frames++
	w.last = sighting{Frame: record.Frame, Time: record.Time.UTC()}
	w.lastSent = now
}

// retire lists a warning, and applies the rules that need all of its transmissions.
func (c *cell) retire(w *warning) {
	delete(c.warnings, w.warningID)
	c.report.list(newWarningEntry(c.name(), w))
	if w.differsByCell {
		c.report.leaveUnjudged(mixedSegments, w.first.Frame)
		return
	}

	c.judgePaging(w)
	c.judgeSegments(w)
	c.judgeInterleaving(w)
	c.judgeCodingScheme(w)
	if w.whole != nil {
		c.judgeLength(w)
		c.judgePages(w)
		c.judgeCoordinates(w)
		c.judgeSerialNumber(w)
	}
}

// content is a whole warning, as a phone's RRC passes it up.
type content struct {
	warningType cbs.WarningType
	scheme      rrc.Optional[uint8]
	pages       []byte
	coordinates []byte

	frame int // that completed it
	at    time.Duration
}

func (a *content) equals(b *content) bool {
	return a.warningType == b.warningType && a.scheme == b.scheme &&
		bytes.Equal(a.pages, b.pages) && bytes.Equal(a.coordinates, b.coordinates)
}

func (a *content) message() cbs.Message {
	return cbs.Message{Scheme: cbs.CodingScheme(a.scheme.Value), Contents: a.pages}
}
