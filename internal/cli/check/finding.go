package check

import (
	"fmt"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A rule is one reason why a phone might not show a warning, with its clause in NR and,
// where that differs, in LTE.
type rule struct{ name, clause, lteClause string }

var (
	notInSIB1      = rule{"not-in-sib1", "TS 38.331 §5.2.2.2.2", "TS 36.331 §5.2.2.4"}
	noSearchSpace  = rule{"no-search-space", "TS 38.331 §6.3.2 PDCCH-ConfigCommon", ""}
	outsideWindow  = rule{"outside-window", "TS 38.331 §5.2.2.3.2", "TS 36.331 §5.2.3"}
	noWindowLength = rule{"no-window-length", "TS 38.331 §5.2.2.3.2", ""}
	neverSent      = rule{"never-sent", "TS 38.331 §5.2.2.2.2", "TS 36.331 §5.2.1.4, §5.2.1.5"}
	notPaged       = rule{"not-paged", "TS 38.331 §5.2.2.2.2", "TS 36.331 §5.2.1.4, §5.2.1.5"}
	partlyPaged    = rule{"partly-paged", "TS 38.331 §5.2.2.2.2, TS 38.304 §7.1", "TS 36.304 §7.1"}

	illFormed = rule{"ill-formed", "TS 38.331 §10.2", "TS 36.331 §5.7.2"}
	tooLarge  = rule{"too-large", "TS 38.331 §5.2.1", "TS 36.331 §5.2.1.1"}

	segmentMissing      = rule{"segment-missing", "TS 38.331 §5.2.2.4.8, §5.2.2.4.9", "TS 36.331 §5.2.2.18, §5.2.2.19"}
	segmentsInterleaved = rule{"segments-interleaved", "TS 38.331 §5.2.2.4.8", "TS 36.331 §5.2.2.18"}
	codingSchemeMissing = rule{"coding-scheme-missing", "TS 38.331 §6.3.1", "TS 36.331 §6.3.1"}

	textTooLarge     = rule{"text-too-large", "TS 23.041 §8.1", ""}
	badPages         = rule{"bad-pages", "TS 23.041 §9.4.2.2.5", ""}
	badCoordinates   = rule{"bad-coordinates", "TS 23.041 §9.3.63", ""}
	serialNumberKept = rule{"serial-number-kept", "TS 23.041 §8.2", ""}
	secondaryFirst   = rule{"sib7-before-sib6", "TS 23.041 §9.1.3.5.4", ""}
	tagKept          = rule{"tag-kept", "TS 38.331 §5.2.2.2.1, as proposed for warnings", ""}
)

func (r rule) clauseIn(rat rrc.RAT) string {
	if rat == rrc.EUTRA && r.lteClause != "" {
		return r.lteClause
	}
	return r.clause
}

// A fault is a rule and what breaks it. However often that happens, it is one finding.
type fault struct {
	rule rule
	cell *cell
	what string // a SIB, or a kind of message
	key  rrc.Optional[cbs.Key]
}

func (w *warning) fault(broken rule) fault {
	return fault{rule: broken, what: w.sibType.String(), key: rrc.Some(w.key)}
}

// findAt reports a fault of one transmission.
func (c *cell) findAt(record *pcap.Record, sib *warningSIB, broken rule, format string, args ...any) {
	c.find(fault{rule: broken, what: sib.sibType.String(), key: rrc.Some(sib.key)}, record.Frame, 1, format, args...)
}

// findIn reports a fault that concerns all the transmissions of a warning.
func (c *cell) findIn(w *warning, broken rule, frame int, format string, args ...any) {
	c.find(w.fault(broken), frame, w.frames, format, args...)
}

// find reports a fault that shows first in a frame, and concerns so many frames.
func (c *cell) find(f fault, frame, count int, format string, args ...any) {
	f.cell = c
	finding, isNew := c.report.findingOf(f)
	finding.Count += count
	if isNew {
		finding.Frame = frame
		finding.Clause = f.rule.clauseIn(c.rat)
		finding.Text = fmt.Sprintf(format, args...)
	}
}
