package alert

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
)

// A Plan is what a request results in: the warnings to broadcast, and the earlier
// alerts to end.
type Plan struct {
	// Name identifies a CAP document, by its sender and identifier. Sent is its <sent>.
	Name string `json:"capName,omitzero"`
	Sent string `json:"capSent,omitzero"`
	// References has the names of the alerts that a CAP Update or Cancel ends.
	References []string `json:"capReferences,omitzero"`
	// Rehearsal is set for the CAP statuses Test and Exercise. A rehearsal can end only
	// other rehearsals.
	Rehearsal bool `json:"rehearsal,omitzero"`
	// Replay is set for a CAP document that is sent again with its times moved. It refers only to other replays.
	Replay bool `json:"replay,omitzero"`

	Warnings []Warning `json:"warnings"`
	Replace  bool      `json:"replace,omitzero"`
	// Notes says what was enlarged, left out or decided on the sender's behalf.
	Notes []string `json:"notes,omitzero"`
}

// notef adds a note, unless the plan has the same one already.
func (p *Plan) notef(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if !slices.Contains(p.Notes, note) {
		p.Notes = append(p.Notes, note)
	}
}

func (p *Plan) addNotes(notes []string) {
	for _, note := range notes {
		p.notef("%s", note)
	}
}

// A WithheldError is the error for a CAP document that has nothing to broadcast, but still
// ends the alerts in its References: a Cancel, or an Update that is not for broadcast
// itself. If it ends no alert, the caller refuses it with Reason.
type WithheldError struct {
	Plan
	Reason error
	// OnlyBlocked says that the danger goes on, and only BLOCKCHANNEL or WirelessImmediate
	// keeps the document from broadcast. It then ends nothing.
	OnlyBlocked bool
}

func (w *WithheldError) Error() string { return w.Reason.Error() }
func (w *WithheldError) Unwrap() error { return w.Reason }

// Plan works out the warnings for a request. Their serial numbers are left at 0, for
// the caller to allocate. The error may be a [*WithheldError].
func (n *Network) Plan(request Request, now time.Time) (Plan, error) {
	if err := request.checkTiming(); err != nil {
		return Plan{}, err
	}
	planWarnings := n.planText
	if request.CAP != nil {
		planWarnings = n.planCAP
	} else if request.Pick != "" || request.Replay {
		return Plan{}, errors.New("pick and replay are for a CAP document")
	}
	plan, err := planWarnings(request, now)
	if err != nil {
		return plan, err
	}
	plan.Notes = append(plan.Notes, n.CellAdvice(request.Cells)...)
	err = fencePlanner{Request: request, plan: &plan, defaultRecheck: n.Recheck, mcc: n.PLMN.MCC, now: now}.apply()
	return plan, err
}

// planText makes the one warning of a typed text.
func (n *Network) planText(request Request, now time.Time) (Plan, error) {
	id, given, err := request.identifier()
	if err != nil {
		return Plan{}, err
	}
	if !given {
		return Plan{}, fmt.Errorf("give the alert a type or an identifier; the types are %s", typeList())
	}

	plan := Plan{Replace: request.Replace}
	text := cbs.Text{Body: plan.typedText(request.Text), Language: request.Language}
	expires := now.Add(request.duration())
	warning, err := newWarning(id, text, request.period(), expires)
	if err != nil {
		return Plan{}, err
	}

	area, notes, err := request.Read(n.PLMN)
	if err != nil {
		return Plan{}, err
	}
	if area.IsEmpty() && !request.Everywhere {
		return Plan{}, errors.New("the alert has no area; give it one, or send it to all cells with --everywhere")
	}

	plan.addNotes(notes)
	if err := n.setArea(&warning, area, &plan); err != nil {
		return Plan{}, err
	}
	plan.Warnings = []Warning{warning}
	return plan, nil
}
