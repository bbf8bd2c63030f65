package alert

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

// ErrUnknownReference is the Reason with which a CAP Cancel is [WithheldError]. The sender
// sees it only if the Cancel ends no alert.
var ErrUnknownReference = errors.New("it is a Cancel of an alert that is not known here")

// A capPlanner makes the plan for one CAP document.
type capPlanner struct {
	network  *Network
	document *cap.Alert
	request  Request
	options  Options
	now      time.Time
	// replayOrigin is the time of the document that stands for now, in a replay.
	replayOrigin time.Time
	// ignoresExpiry is for the replay of a document that leaves no time for a broadcast.
	ignoresExpiry bool

	plan Plan // as far as it has got
	// fittedTexts has what goes out for each whole text, which many <info> elements may share.
	fittedTexts map[cbs.Text]string
	// given is the area of the request, or nil until a warning has needed it.
	given *notedArea
}

func (n *Network) planCAP(request Request, now time.Time) (Plan, error) {
	document, err := cap.Pick(request.CAP, request.Pick)
	if errors.Is(err, cap.ErrChoice) {
		return Plan{}, err
	}
	if err != nil {
		return Plan{}, fmt.Errorf("not a CAP alert: %w", err)
	}
	// A wrong type or identifier is refused whatever the document says.
	if _, _, err := request.identifier(); err != nil {
		return Plan{}, err
	}

	p := capPlanner{network: n, document: document, request: request, options: request.Options, now: now}
	p.plan = Plan{
		Name:      document.Name(),
		Sent:      string(document.Sent),
		Rehearsal: document.Status.Is("Test", "Exercise"),
		Replace:   request.Replace,
		Replay:    request.Replay,
	}
	if document.MsgType.Is("Update", "Cancel") {
		p.plan.References = document.Referenced()
	}

	if err := p.checkForBroadcast(); err != nil {
		return p.plan, err
	}
	if request.Replay {
		if err := p.beginReplay(); err != nil {
			return p.plan, err
		}
	}
	err = p.addWarnings()
	return p.plan, err
}

// checkForBroadcast returns an error unless the document is a public Alert or Update.
func (p *capPlanner) checkForBroadcast() error {
	document := p.document
	switch {
	case !document.Status.Is("Actual", "Test", "Exercise"):
		return fmt.Errorf("its status is %.20q, which is not for the public", document.Status)
	case document.MsgType.Is("Cancel"):
		reason := fmt.Errorf("%w: %.200q", ErrUnknownReference, document.References)
		return &WithheldError{Plan: p.plan, Reason: reason}
	case !document.MsgType.Is("Alert", "Update"):
		return fmt.Errorf("its msgType is %.20q, which has nothing to broadcast", document.MsgType)
	case !document.Scope.Is("Public", ""):
		reason := fmt.Errorf("its scope is %.20q, and a broadcast is public", document.Scope)
		return &WithheldError{Plan: p.plan, Reason: reason}
	}
	return nil
}

// addWarnings adds a warning for each text of the document. A text whose area no cell
// covers is left out with a note. If that leaves none, the document is withheld.
func (p *capPlanner) addWarnings() error {
	messages, err := p.readMessages()
	if err != nil {
		return err
	}

	mainLanguage := messages[0].text.Language
	var outOfCoverage error
	for _, message := range messages {
		startsWithIt := func(w Warning) bool { return w.Effective.Equal(message.effective) }
		if message.id.IsETWS() && slices.ContainsFunc(p.plan.Warnings, startsWithIt) {
			p.plan.notef("only the first text goes out, as a cell carries one ETWS warning")
			continue
		}

		warning, err := p.warningFor(message, mainLanguage)
		switch {
		case errors.Is(err, errOutOfCoverage):
			outOfCoverage = err
			p.plan.notef("a text in %.20q is left out: %v", message.text.Language, err)
		case err != nil:
			return err
		default:
			p.plan.Warnings = append(p.plan.Warnings, warning)
		}
	}

	if p.plan.Warnings == nil {
		return p.withhold(outOfCoverage)
	}
	return nil
}

// warningFor encodes a message with its area. In a language other than the main one, it
// gets the identifier that its class has for additional languages (TS 23.041 §9.4.1.2.2).
func (p *capPlanner) warningFor(message capMessage, mainLanguage string) (Warning, error) {
	id := message.id
	language := message.text.Language
	if additional, ok := id.AdditionalLanguage(); ok && !strings.EqualFold(language, mainLanguage) {
		id = additional
	}

	text := message.text
	text.Language = twoLetterCode(language)
	warning, err := newWarning(id, text, p.options.period(), message.expires)
	if err != nil {
		return Warning{}, fmt.Errorf("in %.20q: %w", language, err)
	}
	warning.Effective = message.effective
	warning.Language = language // people are shown the document's whole tag

	err = p.setArea(&warning, distinctAreas(message.areas))
	return warning, err
}

// twoLetterCode returns the ISO 639-1 code in a language tag such as de-CH, or "" if it
// has none. A CBS page can name no other language.
func twoLetterCode(tag string) string {
	tag = strings.ReplaceAll(tag, "_", "-")
	code, _, _ := strings.Cut(tag, "-")
	if len(code) != 2 {
		return ""
	}
	return code
}

// withhold returns the error for a document none of whose <info> elements goes out. It
// can end the alerts that it refers to, and no others even if Replace was asked for.
func (p *capPlanner) withhold(reason error) error {
	plan := Plan{
		Name:       p.plan.Name,
		Sent:       p.plan.Sent,
		References: p.plan.References,
		Rehearsal:  p.plan.Rehearsal,
		Replay:     p.plan.Replay,
	}
	return &WithheldError{Plan: plan, Reason: p.adviseOnExpiry(reason), OnlyBlocked: isOnlyBlocked(reason)}
}
