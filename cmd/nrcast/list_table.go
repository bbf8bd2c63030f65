package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/text/plural"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
)

// printAlertTable gives each alert one line of a terminal.
func printAlertTable(out io.Writer, screen terminal.Screen, alerts []*cbc.Alert) error {
	var table strings.Builder
	columns := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	fmt.Fprintf(columns, "ID\tSTATE\tSENT\tON AIR\tALERT\n")
	styles := []terminal.Style{terminal.Heading}
	for _, a := range alerts {
		sent := shortTime(a.Received, time.Now())
		fmt.Fprintf(columns, "%d\t%s\t%s\t%s\t%s\n", a.ID, a.State, sent, describeReach(a), describeContent(a))
		style := terminal.Plain
		if len(a.Problems) > 0 {
			style = terminal.Problem
		}
		styles = append(styles, style)
	}
	if err := columns.Flush(); err != nil {
		return err
	}

	lines := strings.Split(table.String(), "\n")
	for i, style := range styles {
		if _, err := fmt.Fprintln(out, screen.Paint(style, screen.Fit(lines[i]))); err != nil {
			return err
		}
	}
	return nil
}

// shortTime gives the local time of day, or the date if that is not today.
func shortTime(at, now time.Time) string {
	at = at.In(now.Location())
	if date := at.Format(time.DateOnly); date != now.Format(time.DateOnly) {
		return date
	}
	return at.Format(time.TimeOnly)
}

// describeReach says in how many cells an alert is on the air, and the worst that is to be said of the rest.
func describeReach(a *cbc.Alert) string {
	var parts []string
	if cells := countCellsOnAir(a); cells > 0 {
		parts = append(parts, plural.Of(cells, "cell"))
	}
	switch {
	case len(a.Problems) > 0:
		parts = append(parts, plural.Of(len(a.Problems), "problem"))
	case a.WaitsForBeam():
		parts = append(parts, string(cbc.WaitingForBeam))
	case a.IsUnconfirmed():
		parts = append(parts, "cells not reported")
	case parts == nil:
		return "-"
	}
	return strings.Join(parts, ", ")
}

func countCellsOnAir(a *cbc.Alert) int {
	cells := make(map[rrc.CGI]bool)
	for _, w := range a.Warnings {
		for _, status := range w.Nodes {
			if status.State != cbc.OnAir {
				continue
			}
			for _, cell := range status.Cells {
				cells[cell.CGI] = true
			}
		}
	}
	return len(cells)
}

// describeContent gives the class and the text of an alert's first warning.
func describeContent(a *cbc.Alert) string {
	if len(a.Warnings) == 0 {
		return ""
	}
	class := a.Warnings[0].Class
	if text := textInOneLine(a); text != "" {
		return class + ": " + text
	}
	return class
}

// textInOneLine returns the text of an alert's first warning.
func textInOneLine(a *cbc.Alert) string {
	if len(a.Warnings) == 0 {
		return ""
	}
	words := strings.FieldsFunc(a.Warnings[0].Text, func(r rune) bool { return !strconv.IsPrint(r) || r == ' ' })
	return strings.Join(words, " ")
}
