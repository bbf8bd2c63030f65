package check

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/plural"
)

func (e *cellEntry) lines() []string {
	head := e.Cell
	if e.Spacing != 0 {
		head += fmt.Sprintf(", %d kHz", e.Spacing)
	}
	head += ": " + plural.Of(e.SIB1s, "SIB1")
	if e.WarningPagings.Present {
		head += " and " + plural.Of(e.WarningPagings.Value, "paging") + " for a warning"
	}
	lines := []string{fmt.Sprintf("%s (format: %s)", head, e.Format)}
	if e.DraftLayouts {
		lines = append(lines, "read with the layouts of the profile draft, which a real phone does not know")
	}
	if p := e.Paging; p != nil {
		lines = append(lines, fmt.Sprintf("paging: a cycle of %v, with %s every %v",
			p.DefaultPagingCycle.Duration(), plural.Of(p.Ns, "occasion"), p.FrameSpacing.Duration()))
	}
	for _, row := range e.Scheduling {
		lines = append(lines, row.String())
	}
	switch {
	case e.MoreScheduling:
		lines = append(lines, "and more that is not listed")
	case e.SIB1s > 0 && len(e.Scheduling) == 0:
		lines = append(lines, "no SIB is scheduled")
	}
	return lines
}

func (r schedulingRow) String() string {
	length := fmt.Sprintf("%d slots", r.WindowLength)
	if r.WindowLength == 0 {
		length = "no window length,"
	}
	text := fmt.Sprintf("%s: SI window %d, %s every %v, first listed in frame %d",
		r.Type, r.Position, length, r.Periodicity.Duration(), r.FirstFrame)
	if r.NotBroadcasting {
		text += ", on demand"
	}
	if len(r.ValueTags) > 0 {
		text += ", value tag " + strings.Trim(fmt.Sprint(r.ValueTags), "[]")
	}
	return text
}

func (e *warningEntry) lines() []string {
	lines := []string{fmt.Sprintf("warning %s in %s of %s: %s", e.Key, e.SIB, e.Cell, e.Class)}
	switch {
	case !e.Complete:
		lines = append(lines, "incomplete")
	case e.WarningType != "":
		lines = append(lines, "type: "+e.WarningType)
	case e.Trigger != nil:
		lines = append(lines, fmt.Sprint("for: ", e.Trigger.Warnings))
	case e.Language != "":
		lines = append(lines, fmt.Sprintf("text (%s): %s", e.Language, strconv.QuoteToGraphic(e.Text)))
	case e.Text != "":
		lines = append(lines, "text: "+strconv.QuoteToGraphic(e.Text))
	}

	for _, shape := range e.Shapes {
		lines = append(lines, "area: "+describeShape(shape))
	}
	if e.Complete && len(e.Shapes) == 0 && len(e.Unreadable) == 0 {
		lines = append(lines, "area: the whole cell")
	}
	if e.MaxWait.Present {
		lines = append(lines, fmt.Sprintf("wait for a position: %d s", e.MaxWait.Value))
	}
	for _, reason := range e.Unreadable {
		lines = append(lines, "unreadable: "+reason)
	}
	return append(lines,
		fmt.Sprintf("sent: %s, in %s of %s",
			plural.Of(e.Segments, "segment"), plural.Of(e.Frames, "frame"), plural.Of(e.Broadcasts, "broadcast")),
		fmt.Sprintf("from %s to %s", e.First, e.Last))
}

func (s sighting) String() string {
	return fmt.Sprintf("%s (frame %d)", s.Time.Format("2006-01-02T15:04:05.000Z"), s.Frame)
}

func describeShape(shape describe.Shape) string {
	if circle := shape.Circle; circle != nil {
		return fmt.Sprintf("circle %s,%.0fm", circle.Centre, circle.Radius)
	}
	return "polygon " + strings.Trim(fmt.Sprint(shape.Polygon), "[]")
}

func (e *findingEntry) lines() []string {
	subject := e.Message
	if e.Key != nil {
		subject += fmt.Sprintf(" with %s", e.Key)
	}
	subject += " in " + e.Cell
	if e.AndOthers {
		subject += ", and others"
	}
	where := fmt.Sprintf("frame %d", e.Frame)
	if e.Count > 1 {
		where += fmt.Sprintf(" (%d frames in all)", e.Count)
	}
	return []string{fmt.Sprintf("finding %s, %s: %s", e.Rule, where, subject), e.Text + ".", e.Clause}
}

func (e *unjudgedEntry) lines() []string {
	text := fmt.Sprintf("not judged: %s: %s", e.What, e.Why)
	if e.Frame > 0 {
		text += fmt.Sprintf(" (frame %d)", e.Frame)
	}
	return []string{text}
}

func (e *summaryEntry) lines() []string {
	text := fmt.Sprintf("%s, %d of them broadcast: %s, %s, %s", plural.Of(e.Frames, "frame"), e.Broadcasts,
		plural.Of(e.Cells, "cell"), plural.Of(e.Warnings, "warning"), plural.Of(e.Findings, "finding"))
	if len(e.Unread) > 0 {
		text += ", but a warning may be in what could not be read: " + strings.Join(e.Unread, ", ")
	}
	return []string{text}
}
