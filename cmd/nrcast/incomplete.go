package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

// checkComplete says what a send or a cancel has left undone, for each of its alerts that has a problem.
// An alert may be nil.
func checkComplete(alerts ...*cbc.Alert) error {
	var notReached, notStopped, notStored []string
	for _, a := range alerts {
		if a == nil {
			continue
		}
		id := strconv.FormatUint(a.ID, 10)
		switch {
		case a.HasNetworkProblems() && a.State == cbc.Live:
			notReached = append(notReached, id)
		case a.HasNetworkProblems():
			notStopped = append(notStopped, id)
		}
		if a.HasUnstoredEnd() {
			notStored = append(notStored, id)
		}
	}
	return errors.Join(
		incompleteError(notReached, "stored, but not confirmed on the air in the whole area"),
		incompleteError(notStopped, "ended, but not yet stopped at every node"),
		incompleteError(notStored, "ended, but the end is not stored and a restart would undo it"),
	)
}

// incompleteError is nil without ids.
func incompleteError(ids []string, what string) error {
	if len(ids) == 0 {
		return nil
	}
	subject := "alert " + ids[0] + " is"
	if len(ids) > 1 {
		subject = "alerts " + strings.Join(ids, ", ") + " are"
	}
	return fmt.Errorf("%s %s; the server keeps trying", subject, what)
}
