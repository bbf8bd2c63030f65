package scenario

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/rrc"
)

// A Summary is the result of a run.
type Summary struct {
	Seconds float64     `json:"seconds"`
	Profile rrc.Profile `json:"profile"`
	Phones  int         `json:"phones"`
	// Uncovered counts the phones that have no cell at the end.
	Uncovered int `json:"uncovered"`
	// SIReads and SIB1Reads are the mean numbers of SI messages and SIB1s that a phone has decoded.
	SIReads   float64 `json:"siReadsPerPhone"`
	SIB1Reads float64 `json:"sib1ReadsPerPhone"`

	Alerts   []AlertSummary   `json:"alerts,omitzero"`
	Sessions []SessionSummary `json:"sessions,omitzero"`
	Refusals []string         `json:"refusals,omitzero"`
	Verdicts []Verdict        `json:"expectations"`
}

// An AlertSummary says whom an alert has reached, and when.
type AlertSummary struct {
	Name string `json:"name"`
	// Inside counts the phones that were in the area when it went on the air, and Reached those that showed it.
	Inside  int `json:"inside"`
	Reached int `json:"reached"`
	// These are the seconds until so many percent of Inside had shown it, or nil if they never had.
	To50  *float64 `json:"secondsTo50"`
	To95  *float64 `json:"secondsTo95"`
	To100 *float64 `json:"secondsTo100"`
	// Outside counts the phones that showed it while they were outside the area.
	Outside int `json:"shownOutside"`
}

// A SessionSummary says how an MBS session was received by the phones that want it.
type SessionSummary struct {
	TMGI     rrc.TMGI `json:"tmgi"`
	Wanted   int      `json:"wanted"`
	Received int      `json:"received"`
	// Seconds is the mean time of reception among Received.
	Seconds float64 `json:"secondsPerPhone"`
}

// seconds divides once, so that a time prints with no more digits than it has.
func seconds(d time.Duration) float64 { return float64(d) / float64(time.Second) }

func (r *run) summarize() *Summary {
	s := &Summary{
		Seconds:  seconds(r.duration),
		Profile:  r.profile,
		Phones:   len(r.phones),
		Refusals: r.refusals,
		Verdicts: r.verdicts,
	}
	for _, p := range r.phones {
		s.SIReads += float64(p.Counters().SIWindows)
		s.SIB1Reads += float64(p.Counters().SIB1s)
		if p.cell == nil {
			s.Uncovered++
		}
	}
	s.SIReads /= float64(max(1, s.Phones))
	s.SIB1Reads /= float64(max(1, s.Phones))

	for _, d := range r.deliveries {
		if len(d.plan.Warnings) > 0 {
			s.Alerts = append(s.Alerts, d.summarize())
		}
	}
	for i, t := range r.steps {
		if t.mbs != nil && !startsSession(r.steps[:i], t.mbs.TMGI) {
			s.Sessions = append(s.Sessions, r.summarizeSession(t.mbs.TMGI))
		}
	}
	return s
}

func (d *delivery) summarize() AlertSummary {
	s := AlertSummary{Name: d.name, Outside: len(d.strays)}
	var delays []time.Duration
	for i, isInside := range d.inside {
		if !isInside {
			continue
		}
		s.Inside++
		if len(d.shown[i]) > 0 {
			delays = append(delays, d.shown[i][0].at-d.onAir)
		}
	}
	slices.Sort(delays)
	s.Reached = len(delays)

	timeTo := func(percent int) *float64 {
		needed := (s.Inside*percent + 99) / 100
		if needed == 0 || needed > len(delays) {
			return nil
		}
		return new(seconds(delays[needed-1]))
	}
	s.To50 = timeTo(50)
	s.To95 = timeTo(95)
	s.To100 = timeTo(100)
	return s
}

func (r *run) summarizeSession(tmgi rrc.TMGI) SessionSummary {
	s := SessionSummary{TMGI: tmgi}
	for _, p := range r.phones {
		if slices.Contains(p.group.services, tmgi) {
			s.Wanted++
		}
		if b := p.bearers[tmgi]; b != nil {
			s.Received++
			s.Seconds += seconds(b.total(r.duration))
		}
	}
	s.Seconds /= float64(max(1, s.Received))
	return s
}

// Failed returns the expectations that were not met.
func (s *Summary) Failed() []Verdict {
	return slices.DeleteFunc(slices.Clone(s.Verdicts), func(v Verdict) bool { return v.Met })
}

func (s *Summary) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s for %.10g s, profile %s\n", plural.Of(s.Phones, "phone"), s.Seconds, s.Profile)
	if s.Uncovered > 0 {
		fmt.Fprintf(&b, "  without a cell at the end: %d\n", s.Uncovered)
	}
	fmt.Fprintf(&b, "  SI reads per phone: %.1f, and %.1f of SIB1\n", s.SIReads, s.SIB1Reads)
	for _, alert := range s.Alerts {
		b.WriteString(alert.String())
	}
	for _, session := range s.Sessions {
		fmt.Fprintf(&b, "session %s\n  received by %d of %d that want it, for %.1f s each\n",
			session.TMGI, session.Received, session.Wanted, session.Seconds)
	}
	for _, refusal := range s.Refusals {
		b.WriteString(refusal + "\n")
	}
	for _, verdict := range s.Verdicts {
		b.WriteString(verdict.String())
	}
	return b.String()
}

func (a AlertSummary) String() string {
	reach := "  no phone was in the area\n"
	if a.Inside > 0 {
		tenths := 1000 * a.Reached / a.Inside // rounded down, so that 100% means all
		reach = fmt.Sprintf("  reached %d of %d in the area (%.1f%%)\n  time to alert: 50%% %s, 95%% %s, 100%% %s\n",
			a.Reached, a.Inside, float64(tenths)/10, after(a.To50), after(a.To95), after(a.To100))
	}
	return fmt.Sprintf("alert %s\n%s  shown outside the area: %d\n", a.Name, reach, a.Outside)
}

func after(seconds *float64) string {
	if seconds == nil {
		return "never"
	}
	return fmt.Sprintf("in %.2f s", *seconds)
}
