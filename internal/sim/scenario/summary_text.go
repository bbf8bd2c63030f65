package scenario

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
)

func (s *Summary) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s for %.10g s, profile %s\n", plural.Of(s.Phones, "phone"), s.Seconds, s.Profile)
	if s.Uncovered > 0 {
		fmt.Fprintf(&b, "  without a cell at the end: %d\n", s.Uncovered)
	}
	fmt.Fprintf(&b, "  SI reads per phone: %.1f, and %.1f of SIB1\n", s.SIReads, s.SIB1Reads)
	if s.SparedReads > 0 {
		fmt.Fprintf(&b, "  readings spared by value tags: %.1f per phone\n", s.SparedReads)
	}
	var rows []string
	for _, g := range s.Groups {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%d\t%.1f\t%.1f\t%.1f",
			g.Name, g.Phones, g.Uncovered, g.SIReads, g.SIB1Reads, g.SparedReads))
	}
	b.WriteString(groupTable(len(s.Groups), "phones\tno cell\tSI reads\tSIB1 reads\tspared", rows))

	for _, alert := range s.Alerts {
		b.WriteString(alert.String())
	}
	for _, session := range s.Sessions {
		b.WriteString(session.String())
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
	var b strings.Builder
	fmt.Fprintf(&b, "alert %s\n", a.Name)
	if a.Inside > 0 {
		b.WriteString(a.lines("in the area", "time to alert"))
	}
	if a.Later.Inside > 0 {
		b.WriteString(a.Later.lines("that came in later", "time from entry"))
	}
	if a.Inside+a.Later.Inside == 0 {
		b.WriteString("  no phone was in the area\n")
	}
	fmt.Fprintf(&b, "  shown outside the area: %d", a.Outside)
	if a.FurthestOutside > 0 {
		fmt.Fprintf(&b, ", up to %s from it (US rules allow 0.1 mile, %s)",
			distance(a.FurthestOutside), distance(AllowedOvershoot))
	}
	b.WriteString("\n")

	var rows []string
	for _, g := range a.Groups {
		rows = append(rows, g.rows()...)
	}
	return b.String() + groupTable(len(a.Groups), "reached\t50%\t95%\t100%\tshown outside", rows)
}

func (r Reach) lines(who, time string) string {
	tenths := 1000 * r.Reached / r.Inside // rounded down, so that 100% means all
	return fmt.Sprintf("  reached %d of %d %s (%.1f%%)\n  %s: 50%% %s, 95%% %s, 100%% %s\n",
		r.Reached, r.Inside, who, float64(tenths)/10, time, after(r.To50), after(r.To95), after(r.To100))
}

func (r Reach) columns() string {
	if r.Inside == 0 {
		return "none inside\t-\t-\t-"
	}
	return fmt.Sprintf("%d of %d\t%s\t%s\t%s", r.Reached, r.Inside, after(r.To50), after(r.To95), after(r.To100))
}

// rows gives the phones that came in later one of their own.
func (g GroupAlert) rows() []string {
	outside := fmt.Sprint(g.Outside)
	if g.FurthestOutside > 0 {
		outside += ", up to " + distance(g.FurthestOutside)
	}
	atStart := g.Name + "\t" + g.columns()
	later := g.Name + ", from entry\t" + g.Later.columns()
	switch {
	case g.Later.Inside == 0:
		return []string{atStart + "\t" + outside}
	case g.Inside == 0:
		return []string{later + "\t" + outside}
	}
	return []string{atStart + "\t" + outside, later + "\t-"}
}

func (s SessionSummary) String() string {
	var rows []string
	for _, g := range s.Groups {
		if g.Wanted > 0 {
			rows = append(rows, fmt.Sprintf("%s\t%d of %d\t%.1f s", g.Name, g.Received, g.Wanted, g.Seconds))
		}
	}
	return fmt.Sprintf("session %s\n  received by %d of %d that want it, for %.1f s each\n%s",
		s.TMGI, s.Received, s.Wanted, s.Seconds, groupTable(len(rows), "received\teach for", rows))
}

// groupTable aligns rows whose columns are parted by tabs. It is empty for one group, which the totals describe.
func groupTable(groups int, headings string, rows []string) string {
	if groups < 2 {
		return ""
	}
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "    group\t%s\n", headings)
	for _, row := range rows {
		fmt.Fprintf(table, "    %s\n", row)
	}
	_ = table.Flush() // a Builder takes everything
	return b.String()
}

func after(seconds *float64) string {
	if seconds == nil {
		return "never"
	}
	return fmt.Sprintf("in %.2f s", *seconds)
}

func distance(d geo.Metres) string {
	const kilometre = 1000
	if d < kilometre {
		return fmt.Sprintf("%.0f m", d)
	}
	return fmt.Sprintf("%.1f km", d/kilometre)
}
