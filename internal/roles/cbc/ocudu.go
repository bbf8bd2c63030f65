package cbc

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

// This file has what a status says of nodes that are OCUDU, which names no cells.

// isNeverReported reports whether a node that names no cells answers for this one. The caller holds c.mu.
func (c *CBC) isNeverReported(cell rrc.CGI) bool {
	return slices.ContainsFunc(c.known.Nodes, func(node *delivery.Node) bool { return node.AnswersFor(cell) })
}

// ocuduNotes says what the states of a live warning at OCUDU's nodes leave open.
func (w *Warning) ocuduNotes() []string {
	var notes []string
	for _, name := range w.nodeNames() {
		status := w.Nodes[name]
		if status.State == Accepted {
			notes = append(notes, fmt.Sprintf("%s is OCUDU, which does not say whether a cell broadcasts. "+
				"It drops coordinates, and takes a list of tracking areas for all its cells", name))
		}
		if status.Widened != "" {
			notes = append(notes, fmt.Sprintf("%s reaches further than asked through %s: %s",
				w.Key, name, status.Widened))
		}
	}
	return notes
}

// IsUnconfirmed reports whether a node has accepted the alert without naming a cell. It is false for a nil alert.
func (a *Alert) IsUnconfirmed() bool {
	return a != nil && slices.ContainsFunc(a.Warnings, func(w *Warning) bool { return w.hasNodeIn(Accepted) })
}
