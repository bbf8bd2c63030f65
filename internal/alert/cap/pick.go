package cap

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ErrChoice reports that it is not clear which alert of a document is meant.
var ErrChoice = errors.New("choose one with --pick and its number or identifier")

// choose returns the alert that has the choice as its number in the list, or else as its identifier.
func choose(alerts []*Alert, choice string) (*Alert, error) {
	if choice == "" {
		if len(alerts) == 1 {
			return alerts[0], nil
		}
		return nil, fmt.Errorf("the file has %d alerts; %w:%s", len(alerts), ErrChoice, list(alerts))
	}
	if number, err := strconv.Atoi(choice); err == nil && number >= 1 && number <= len(alerts) {
		return alerts[number-1], nil
	}

	var matches []*Alert
	for _, alert := range alerts {
		if string(alert.Identifier) == choice {
			matches = append(matches, alert)
		}
	}
	if len(matches) != 1 {
		return nil, fmt.Errorf("%.80q names %d of the file's alerts; %w:%s",
			choice, len(matches), ErrChoice, list(alerts))
	}
	return matches[0], nil
}

// list gives each alert a numbered line.
func list(alerts []*Alert) string {
	const mostListed = 100
	var lines strings.Builder
	for i, alert := range alerts[:min(len(alerts), mostListed)] {
		fmt.Fprintf(&lines, "\n  %d  %.120q", i+1, alert.Identifier)
		if len(alert.Infos) > 0 {
			info := alert.Infos[0]
			fmt.Fprintf(&lines, "  %.80q", cmp.Or(info.Headline.Text(), info.Event.Text()))
		}
	}
	if len(alerts) > mostListed {
		fmt.Fprintf(&lines, "\n  and %d more", len(alerts)-mostListed)
	}
	return lines.String()
}
