package cbc

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/plural"
)

// String is for a terminal. Whatever came from outside is quoted.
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

func (a *Alert) String() string {
	var text strings.Builder
	if a.ID == 0 {
		text.WriteString("dry run: nothing is sent")
	} else {
		fmt.Fprintf(&text, "alert %d: %s", a.ID, a.State)
	}
	if a.Name != "" {
		fmt.Fprintf(&text, ", CAP %q", a.Name)
	}
	text.WriteString("\n")
	for _, w := range a.Warnings {
		w.print(&text)
	}
	for _, note := range a.Notes {
		fmt.Fprintf(&text, "  note: %s\n", note)
	}
	for _, problem := range a.Problems {
		fmt.Fprintf(&text, "  problem: %s\n", problem)
	}
	return text.String()
}

func (w *Warning) print(text *strings.Builder) {
	fmt.Fprintf(text, "  %s %s", w.Key, w.Class)
	if w.Language != "" {
		fmt.Fprintf(text, ", in %q", w.Language)
	}
	if w.Text == "" {
		text.WriteString("\n    an alarm without a text")
	} else {
		fmt.Fprintf(text, ": %q\n    %s, %s, %s; every %d s", w.Text, w.Alphabet, plural.Of(w.Pages, "page"), plural.Of(w.Segments, "segment"), w.PeriodSeconds)
	}
	fmt.Fprintf(text, " until %s\n    for %s\n", w.Expires.Format(time.RFC3339), w.where())
	for _, name := range slices.Sorted(maps.Keys(w.Nodes)) {
		status := w.Nodes[name]
		if len(status.Cells) == 0 {
			fmt.Fprintf(text, "    %s: %s\n", name, status.State)
		}
		for _, cell := range status.Cells {
			if fmt.Fprintf(text, "    %s, cell %s: %s", name, cell.Cell, status.State); status.State == Stopped {
				text.WriteString(" after " + plural.Of(cell.Broadcasts, "broadcast"))
			}
			text.WriteString("\n")
		}
	}
	for _, pdu := range w.NGAP {
		fmt.Fprintf(text, "    ngap %x\n", []byte(pdu))
	}
}

func (w *Warning) where() string {
	var places []string
	if w.TAIs != nil {
		places = append(places, plural.Of(len(w.TAIs), "tracking area"))
	}
	if w.Cells != nil {
		places = append(places, plural.Of(len(w.Cells), "cell"))
	}
	where := strings.Join(places, " and ")
	if where == "" {
		where = "all cells"
	}
	if w.Shapes != nil {
		where += fmt.Sprintf(", fenced by %s, %s", plural.Of(len(w.Shapes), "shape"), geo.Growth{Before: 1, After: 1 + w.Growth})
	}
	return where
}
