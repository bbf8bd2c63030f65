package check

import (
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
)

// judgeLength asks that a text be no longer than every phone has to take.
func (c *cell) judgeLength(w *warning) {
	const limit = 9600
	if len(w.whole.pages) > limit {
		c.findIn(w, textTooLarge, w.whole.frame,
			"its segments add up to %d octets, and a phone need not take more than %d. Shorten the text",
			len(w.whole.pages), limit)
	}
}

// judgePages asks that the joined segments be CB Data with a text, or a geo-fencing trigger.
func (c *cell) judgePages(w *warning) {
	if !w.whole.scheme.Present {
		return // a primary notification, or judgeCodingScheme has spoken
	}
	if w.key.ID == cbs.GeoFencingTrigger {
		if _, err := cbs.DecodeTrigger(w.whole.pages); err != nil {
			c.findIn(w, badPages, w.whole.frame,
				"a phone cannot tell which warnings to look at again (%v). Send one page with the trigger's type, "+
					"its length and the keys", err)
		}
		return
	}

	text, err := cbs.Decode(w.whole.message())
	switch {
	case err != nil:
		c.findIn(w, badPages, w.whole.frame,
			"its pages do not decode (%v). Send the number of pages, and then for each 82 octets and one that "+
				"says how many are text, in the alphabet of the coding scheme", err)
	case strings.TrimSpace(text.Body) == "":
		c.findIn(w, badPages, w.whole.frame,
			"its pages have no text to show. Set the octet after each page to the number of octets that are text")
	}
}

// judgeCoordinates asks that a phone can tell whether it is in the warning's area.
func (c *cell) judgeCoordinates(w *warning) {
	if _, err := geo.ParseWarningArea(w.whole.coordinates); err != nil {
		c.findIn(w, badCoordinates, w.whole.frame,
			"its area does not decode (%v), so a phone may drop it or show it anywhere. Send the request's "+
				"Warning Area Coordinates whole and unchanged", err)
	}
}

// judgeSerialNumber asks that changed content have a new key while phones remember the old.
func (c *cell) judgeSerialNumber(w *warning) {
	const duplicateDetection = 24 * time.Hour
	if w.earlier == nil || w.earlier.equals(w.whole) {
		return
	}
	if w.whole.at-w.earlier.at < duplicateDetection {
		c.findIn(w, serialNumberKept, w.whole.frame,
			"it differs from the warning with the same identifier and serial number in frame %d, and a phone "+
				"that has had that one drops it as a duplicate. Give it a new serial number", w.earlier.frame)
	}
}
