package alert

import (
	"errors"
	"fmt"
	"slices"
	"time"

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
// have the same class and the same text.
type capMessage struct {
	id      cbs.MessageIdentifier
	text    cbs.Text
	expires time.Time
	areas   []cap.Area
}

// readMessages returns at least one message. An <info> that is not for broadcast is left
// out with a note. If all are, the document is withheld for the reason of the first.
func (p *capPlanner) readMessages() ([]capMessage, error) {
	if len(p.document.Infos) == 0 {
		return nil, p.withhold(errors.New("it has no <info>"))
	}

	var messages []capMessage
	var firstReason error
	leftOut := 0
	var over []int
	hasDanger := slices.ContainsFunc(p.document.Infos, func(info cap.Info) bool { return !isOver(&info) })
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
			if firstReason == nil {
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

// isOver reports whether an <info> says that the danger has passed.
func isOver(info *cap.Info) bool {
	isAllClear := slices.ContainsFunc(info.ResponseTypes, func(response cap.Text) bool { return response.Is("AllClear") })
	return isAllClear || info.Urgency.Is("Past")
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

// mergeMessage appends a message to the list. If one with the same class and text is
// there, that one gets its areas and the later of the two expiry times instead.
func mergeMessage(messages []capMessage, message capMessage) []capMessage {
	for i := range messages {
		same := &messages[i]
		if same.id != message.id || same.text != message.text {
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

// readInfo returns the message of one <info>, or the reason why it is not for broadcast.
func (p *capPlanner) readInfo(info *cap.Info) (capMessage, error) {
	for _, channel := range info.Parameter("BLOCKCHANNEL") {
		if channel.Is("CMAS", "WEA") {
			return capMessage{}, errors.New("BLOCKCHANNEL=CMAS keeps it from cell broadcast")
		}
	}
	id, err := p.identifierOf(info)
	if err != nil {
		return capMessage{}, err
	}
	expires, err := p.expiryOf(info)
	if err != nil {
		return capMessage{}, err
	}

	if p.now.After(expires) {
		return capMessage{}, fmt.Errorf("it expired at %s", expires.Format(time.RFC3339))
	}
	if latest := p.now.Add(MaxDuration); expires.After(latest) {
		const day = 24 * time.Hour
		expires = latest
		p.plan.notef("it ends after %d days, before its expiry", int(MaxDuration/day))
	}
	return capMessage{id: id, text: p.textOf(info), expires: expires, areas: slices.Clone(info.Areas)}, nil
}

// expiryOf returns the time in <expires>. Without one, the alert's duration counts from
// <sent> rather than from now, so that an old file does not become a live alert.
func (p *capPlanner) expiryOf(info *cap.Info) (time.Time, error) {
	expires, err := info.Expires.Time()
	if err != nil {
		return time.Time{}, fmt.Errorf("<expires>: %w", err)
	}
	if !expires.IsZero() {
		return expires, nil
	}

	sent, err := p.document.Sent.Time()
	if err != nil {
		return time.Time{}, fmt.Errorf("<sent>: %w", err)
	}
	if sent.IsZero() {
		sent = p.now
	}
	return sent.Add(p.options.duration()), nil
}
