package cbc

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
)

// String describes the result for a terminal.
func (r Result) String() string {
	var text strings.Builder
	for _, a := range r.Ended {
		text.WriteString(a.String())
	}
	if r.Note != "" {
		text.WriteString(r.Note + "\n")
	}
	if r.Duplicate {
		text.WriteString("This alert was sent before, and is not sent again.\n")
	}
	if r.Alert != nil {
		text.WriteString(r.Alert.String())
	}
	return text.String()
}

// String describes the alert for a terminal. Text from the sender is quoted, so
// that its control characters have no effect.
func (a *Alert) String() string {
	var text strings.Builder
	if a.ID == noAlert {
		text.WriteString("dry run: nothing is sent")
	} else {
		fmt.Fprintf(&text, "alert %d: %s", a.ID, a.State)
	}
	if a.Name != "" {
		fmt.Fprintf(&text, ", CAP %q", a.Name)
	}
	text.WriteString("\n")

	if a.State == Scheduled {
		a.printSchedule(&text)
	}
	for _, w := range a.Warnings {
		a.printWarning(&text, w)
	}
	for _, note := range a.Notes {
		fmt.Fprintf(&text, "  note: %s\n", note)
	}
	for _, problem := range a.Problems {
		fmt.Fprintf(&text, "  problem: %s\n", problem)
	}
	return text.String()
}

func (a *Alert) printSchedule(text *strings.Builder) {
	fmt.Fprintf(text, "  scheduled for %s, and not on the air before\n", a.starts().Format(time.RFC3339))
	for _, id := range a.WillReplace {
		fmt.Fprintf(text, "  replaces alert %d then\n", id)
	}
}

func (a *Alert) printWarning(text *strings.Builder, w *Warning) {
	fmt.Fprintf(text, "  %s %s", w.Key, w.Class)
	if w.Language != "" {
		fmt.Fprintf(text, ", in %q", w.Language)
	}
	if w.Text == "" {
		text.WriteString("\n    an alarm without a text")
	} else {
		pages := plural.Of(w.Pages, "page")
		segments := plural.Of(w.Segments, "segment")
		fmt.Fprintf(text, ": %q\n    %s, %s, %s", w.Text, w.Alphabet, pages, segments)
	}
	text.WriteString(a.describeTimes(w) + "\n")
	fmt.Fprintf(text, "    for %s\n", w.describeArea())
	if !a.hasEnded() {
		w.printRecheck(text)
	}

	for _, name := range w.nodeNames() {
		w.printStatus(text, name, w.Nodes[name])
	}
	for _, pdu := range w.NGAP {
		fmt.Fprintf(text, "    ngap %x\n", []byte(pdu))
	}
}

// describeTimes says when a warning is broadcast, or when that has ended.
func (a *Alert) describeTimes(w *Warning) string {
	switch {
	case a.hasEnded() && w.NotStarted:
		return "; never started"
	case a.hasEnded():
		end := slices.MinFunc([]time.Time{a.Ended, w.Expires}, time.Time.Compare)
		return "; ended at " + end.Format(time.RFC3339)
	}

	var times string
	if w.Text != "" {
		times = fmt.Sprintf("; every %d s", w.PeriodSeconds)
	}
	if w.NotStarted {
		times += " from " + w.Effective.Format(time.RFC3339)
	}
	return times + " until " + w.Expires.Format(time.RFC3339)
}

// printRecheck writes one line, however many triggers there have been.
func (w *Warning) printRecheck(text *strings.Builder) {
	if w.RecheckSeconds == 0 {
		return
	}
	fmt.Fprintf(text, "    recheck every %d s", w.RecheckSeconds)
	switch t := w.Trigger; {
	case t == nil:
		text.WriteString("\n")
	case t.NGAP == nil:
		fmt.Fprintf(text, "; trigger %s at %s, in %s\n", t.Key, t.At.Format(time.RFC3339), plural.Of(t.Cells, "cell"))
	default:
		fmt.Fprintf(text, ", from %s, by triggers such as %s\n", t.At.Format(time.RFC3339), t.Key)
		for _, pdu := range t.NGAP {
			fmt.Fprintf(text, "      trigger %x\n", []byte(pdu))
		}
	}
}

// printStatus writes a line for each cell, or one for the node if it has reported no cell.
func (w *Warning) printStatus(text *strings.Builder, node string, s NodeStatus) {
	if len(s.Cells) == 0 && len(s.Displaced) == 0 && len(s.Waiting) == 0 {
		fmt.Fprintf(text, "    %s: %s\n", node, s.State)
	}
	for _, cell := range s.Cells {
		fmt.Fprintf(text, "    %s, cell %s: %s", node, cell.Cell, s.State)
		if s.State == Stopped && w.Contents != nil { // an alarm stays on the air, and is not counted
			text.WriteString(" after " + plural.Of(cell.Broadcasts, "broadcast"))
		}
		text.WriteString("\n")
	}
	for _, cell := range s.Waiting {
		fmt.Fprintf(text, "    %s, cell %s: %s\n", node, cell.Cell, WaitingForBeam)
	}
	for _, cell := range s.Displaced {
		fmt.Fprintf(text, "    %s, cell %s: %s\n", node, cell.Cell, Displaced)
	}
}

func (w *Warning) describeArea() string {
	var lists []string
	if w.TAIs != nil {
		lists = append(lists, plural.Of(len(w.TAIs), "tracking area"))
	}
	if w.Cells != nil {
		lists = append(lists, plural.Of(len(w.Cells), "cell"))
	}

	area := "all cells"
	if len(lists) > 0 {
		area = strings.Join(lists, " and ")
	}
	if w.Shapes != nil {
		growth := geo.Growth{Before: 1, After: 1 + w.Growth}
		area += fmt.Sprintf(", fenced by %s, %s", plural.Of(len(w.Shapes), "shape"), growth)
	}
	if w.MaxWaitSeconds.Present {
		area += fmt.Sprintf("; a phone has %d s to find its position", w.MaxWaitSeconds.Value)
	}
	return area
}
