package alert

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

// weaHandlings maps the WEAHandling parameter of US alerts, in lower case, to a class.
// "Imminent Threat" is absent, as its class follows from severity, urgency and certainty.
var weaHandlings = map[string]cbs.MessageIdentifier{
	"presidential":  cbs.National,
	"national":      cbs.National,
	"amber":         cbs.ChildAbduction,
	"public safety": cbs.PublicSafety,
	"wea test":      cbs.LocalTest,
}

// identifierOf picks the message identifier of an <info>: from the options, or else from
// WEAHandling or the event code, or else from severity, urgency and certainty. A Test or an Exercise never
// goes out in the class of a real alert.
func (p *capPlanner) identifierOf(info *cap.Info) (cbs.MessageIdentifier, error) {
	id, given, err := p.options.identifier()
	if err != nil {
		return 0, err
	}
	if !given {
		id, given = namedClassOf(info)
	}

	if p.plan.Rehearsal && !isTestOrExercise(id) {
		id = rehearsalIdentifier(id, p.document.Status)
		p.plan.notef("its status is %s, so its class is %s", p.document.Status, id.Name())
		return id, nil
	}
	if given {
		return id, nil
	}
	return imminentThreatIdentifier(info)
}

// isNotForWireless reports whether a Canadian alert says that it is not for phones.
func isNotForWireless(info *cap.Info) bool {
	values := info.Parameter("layer:SOREM:2.0:WirelessImmediate")
	return slices.ContainsFunc(values, func(value cap.Text) bool { return value.Is("No") })
}

// isChildAbduction reports whether an event code is SAME's Child Abduction Emergency.
func isChildAbduction(code cap.Pair) bool { return code.Name.Is("SAME") && code.Value.Is("CAE") }

// namedClassOf returns the class that the last WEAHandling parameter names, or without
// one the event code, if any.
func namedClassOf(info *cap.Info) (cbs.MessageIdentifier, bool) {
	handlings := info.Parameter("WEAHandling")
	if len(handlings) == 0 {
		if slices.ContainsFunc(info.EventCodes, isChildAbduction) {
			return cbs.ChildAbduction, true
		}
		return 0, false
	}
	last := string(handlings[len(handlings)-1])
	id, known := weaHandlings[strings.ToLower(last)]
	return id, known
}

// rehearsalIdentifier returns the class that stands in for id under the status Test or Exercise.
func rehearsalIdentifier(id cbs.MessageIdentifier, status cap.Text) cbs.MessageIdentifier {
	switch {
	case id.IsETWS():
		return cbs.ETWSTest
	case status.Is("Exercise"):
		return cbs.Exercise
	}
	return cbs.LocalTest
}

// imminentThreatIdentifier returns one of the CMAS identifiers 4371 to 4378. They stand
// for the eight combinations of the top two values of severity, urgency and certainty
// (TS 23.041 §9.4.1.2.2). An alert with any lower value is not eligible.
func imminentThreatIdentifier(info *cap.Info) (cbs.MessageIdentifier, error) {
	scales := []struct {
		name        string
		value       cap.Text
		top, second string
		step        cbs.MessageIdentifier // what the second value adds to the identifier
	}{
		{name: "severity", value: info.Severity, top: "Extreme", second: "Severe", step: 4},
		{name: "urgency", value: info.Urgency, top: "Immediate", second: "Expected", step: 2},
		{name: "certainty", value: info.Certainty, top: "Observed", second: "Likely", step: 1},
	}

	id := cbs.ExtremeImmediateObserved
	var reasons []string
	for _, scale := range scales {
		if scale.value.Is(scale.second, "Very "+scale.second) { // CAP 1.0 had "Very Likely"
			id += scale.step
		} else if !scale.value.Is(scale.top) {
			reason := fmt.Sprintf("its %s is %.20q, and not %s or %s", scale.name, scale.value, scale.top, scale.second)
			reasons = append(reasons, reason)
		}
	}
	if reasons != nil {
		return 0, notEligible(strings.Join(reasons, "; "))
	}
	return id, nil
}

func notEligible(why string) error {
	return fmt.Errorf("it is not eligible: %s; --type or --id sends it all the same", why)
}
