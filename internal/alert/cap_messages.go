package alert

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

const (
	// maxWarnings is the most warnings that one alert may have. A cell can carry that many at once.
	maxWarnings = 32
	// maxLeftOutNotes is how many <info> elements that are left out get a note of their own.
	maxLeftOutNotes = 32
)

// A capMessage is what becomes one warning: all the <info> elements of a document that
// have the same class, the same text and the same start.
type capMessage struct {
	id   cbs.MessageIdentifier
	text cbs.Text
	lifetime
	areas []cap.Area
}

// readMessages returns at least one message. An <info> that is not for broadcast is left
// out with a note. If all are, the document is withheld for the reason of the first, or
// of the first that is only blocked.
func (p *capPlanner) readMessages() ([]capMessage, error) {
	if len(p.document.Infos) == 0 {
		return nil, p.withhold(errors.New("it has no <info>"))
	}

	var messages []capMessage
	var firstReason error
	leftOut := 0
	var over []int
	hasDanger := p.hasDanger()
	for i := range p.document.Infos {
		info := &p.document.Infos[i]
		if hasDanger && isOver(info) {
			over = append(over, i+1)
			continue
		}

		message, reason := p.readInfo(info)
		if reason == nil {
			messages = mergeMessage(messages, message)
		} else {
			leftOut++
			if leftOut <= maxLeftOutNotes {
				p.plan.notef("<info> %d is left out: %v", i+1, reason)
			}
			if firstReason == nil || (isOnlyBlocked(reason) && !isOnlyBlocked(firstReason)) {
				firstReason = reason
			}
		}

		if len(messages) > maxWarnings {
			return nil, fmt.Errorf("it has more than %d different texts", maxWarnings)
		}
	}

	if messages == nil {
		return nil, p.withhold(firstReason)
	}
	if leftOut > maxLeftOutNotes {
		p.plan.notef("in all, %d <info> elements are left out", leftOut)
	}
	p.noteOver(over)
	return messages, nil
}

// hasDanger reports whether any <info> is a warning that goes on.
func (p *capPlanner) hasDanger() bool {
	return slices.ContainsFunc(p.document.Infos, func(info cap.Info) bool { return !isOver(&info) })
}

// isOver reports whether an <info> says that the danger has passed.
func isOver(info *cap.Info) bool {
	isAllClear := func(response cap.Text) bool { return response.Is("AllClear") }
	return slices.ContainsFunc(info.ResponseTypes, isAllClear) || info.Urgency.Is("Past")
}

// noteOver takes the numbers of the <info> elements that are left out because their danger has passed.
func (p *capPlanner) noteOver(numbers []int) {
	switch {
	case len(numbers) == 1:
		p.plan.notef("<info> %d is left out: it is all-clear or past, so its area is not warned", numbers[0])
	case len(numbers) > 1:
		p.plan.notef("<info> %d and %d more are left out: they are all-clear or past, so their areas are not warned",
			numbers[0], len(numbers)-1)
	}
}

// mergeMessage appends a message to the list. If one with the same class, text and start
// is there, that one gets its areas and the later of the two expiry times instead.
func mergeMessage(messages []capMessage, message capMessage) []capMessage {
	for i := range messages {
		same := &messages[i]
		if same.id != message.id || same.text != message.text || !same.effective.Equal(message.effective) {
			continue
		}
		same.areas = append(same.areas, message.areas...)
		if message.expires.After(same.expires) {
			same.expires = message.expires
		}
		return messages
	}
	return append(messages, message)
}

// distinctAreas keeps each place once. Merged <info> elements often repeat theirs, and
// the copies would use up the few shapes that a warning may have.
func distinctAreas(areas []cap.Area) []cap.Area {
	var kept []cap.Area
	seen := make(map[string]bool)
	for _, area := range areas {
		place := fmt.Sprintf("%q %q %q", area.Polygons, area.Circles, area.Geocodes)
		if !seen[place] {
			kept = append(kept, area)
			seen[place] = true
		}
	}
	return kept
}

// readInfo returns the message of one <info>, or the reason why it is not for broadcast.
func (p *capPlanner) readInfo(info *cap.Info) (capMessage, error) {
	if p.blockOf(info) != nil {
		return capMessage{}, p.whyBlocked(info)
	}
	id, err := p.identifierOf(info)
	if err != nil {
		return capMessage{}, err
	}
	lifetime, err := p.lifetimeOf(info)
	if err != nil {
		return capMessage{}, err
	}
	return capMessage{id: id, text: p.textOf(info), lifetime: lifetime, areas: slices.Clone(info.Areas)}, nil
}
