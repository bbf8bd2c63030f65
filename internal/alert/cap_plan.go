package alert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/alert/cap"
	"github.com/nrcast/nrcast/pws/cbs"
)

// maxWarnings is the most that one alert may come to, which a cell can still carry.
const maxWarnings = 32

// ErrUnknownReference is the reason for which a Cancel is [Withheld].
var ErrUnknownReference = errors.New("it is a Cancel of an alert that is not known here")

// A draft is the <info> elements that have one text in common.
type draft struct {
	id      cbs.MessageIdentifier
	text    cbs.Text
	expires time.Time
	areas   []cap.Area
}

func (n *Network) planCAP(request Request, now time.Time) (Plan, error) {
	document, err := cap.Parse(request.CAP)
	if err != nil {
		return Plan{}, fmt.Errorf("not a CAP alert: %w", err)
	}
	if _, _, err := request.identifier(); err != nil {
		return Plan{}, err
	}
	plan := Plan{Name: document.Name(), Sent: string(document.Sent), Rehearsal: document.Status.Is("Test", "Exercise"), Replace: request.Replace}
	if document.MsgType.Is("Update", "Cancel") {
		plan.References = document.Referenced()
	}
	switch {
	case !document.Status.Is("Actual", "Test", "Exercise"):
		return plan, fmt.Errorf("its status is %.20q, which is not for the public", document.Status)
	case document.MsgType.Is("Cancel"):
		return plan, &Withheld{plan, fmt.Errorf("%w: %.200q", ErrUnknownReference, document.References)}
	case !document.MsgType.Is("Alert", "Update"):
		return plan, fmt.Errorf("its msgType is %.20q, which has nothing to broadcast", document.MsgType)
	case !document.Scope.Is("Public", ""):
		return plan, &Withheld{plan, fmt.Errorf("its scope is %.20q, and a broadcast is public", document.Scope)}
	}
	drafts, err := draftsOf(document, request.Options, now, &plan)
	if err == nil {
		err = n.addWarnings(&plan, drafts, request.Options)
	}
	if errors.Is(err, errNoCell) || drafts == nil {
		return plan, &Withheld{Plan{Name: plan.Name, Sent: plan.Sent, References: plan.References, Rehearsal: plan.Rehearsal}, err}
	}
	return plan, err
}

// draftsOf leaves out, with a note, each <info> that is not for broadcast. It fails if that is all.
func draftsOf(document *cap.Alert, options Options, now time.Time, plan *Plan) (drafts []draft, reason error) {
	for i := range document.Infos {
		d, err := draftOf(document, &document.Infos[i], options, now, plan)
		same := slices.IndexFunc(drafts, func(other draft) bool { return other.id == d.id && other.text == d.text })
		switch {
		case err != nil:
			reason = cmp.Or(reason, err)
			plan.notef("<info> %d is left out: %v", i+1, err)
		case same >= 0:
			drafts[same].areas = append(drafts[same].areas, d.areas...)
			if d.expires.After(drafts[same].expires) {
				drafts[same].expires = d.expires
			}
		default:
			drafts = append(drafts, d)
		}
		if len(drafts) > maxWarnings || len(plan.Notes) > 10*maxWarnings {
			return drafts, fmt.Errorf("it has more than %d different texts", maxWarnings)
		}
	}
	if drafts == nil {
		return nil, cmp.Or(reason, errors.New("it has no <info>"))
	}
	return drafts, nil
}

func draftOf(document *cap.Alert, info *cap.Info, options Options, now time.Time, plan *Plan) (d draft, err error) {
	if slices.ContainsFunc(info.Parameter("BLOCKCHANNEL"), func(channel cap.Text) bool { return channel.Is("CMAS", "WEA") }) {
		return d, errors.New("BLOCKCHANNEL=CMAS keeps it from cell broadcast")
	}
	if d.id, err = classOf(document, info, options, plan); err != nil {
		return d, err
	}
	if d.expires, err = info.Expires.Time(); err != nil {
		return d, fmt.Errorf("<expires>: %w", err)
	}
	if d.expires.IsZero() { // counted from its sending, so that an old file does not come alive
		sent, err := document.Sent.Time()
		if err != nil {
			return d, fmt.Errorf("<sent>: %w", err)
		}
		d.expires = cmp.Or(sent, now).Add(options.duration())
	}
	if now.After(d.expires) {
		return d, fmt.Errorf("it expired at %s", d.expires.Format(time.RFC3339))
	}
	if latest := now.Add(MaxDuration); d.expires.After(latest) {
		d.expires = latest
		plan.notef("it ends after %d days, before its expiry", int(MaxDuration.Hours()/24))
	}
	d.text, d.areas = textOf(info), slices.Clone(info.Areas)
	return d, nil
}

var handlings = map[string]cbs.MessageIdentifier{
	"presidential": cbs.National, "national": cbs.National, "amber": cbs.ChildAbduction, "public safety": cbs.PublicSafety, "wea test": cbs.LocalTest,
}

func classOf(document *cap.Alert, info *cap.Info, options Options, plan *Plan) (cbs.MessageIdentifier, error) {
	id, chosen, _ := options.identifier()
	if !chosen {
		for _, handling := range info.Parameter("WEAHandling") {
			id, chosen = handlings[strings.ToLower(string(handling))]
		}
	}
	switch {
	case plan.Rehearsal && !isRehearsal(id):
		rehearsal := cbs.LocalTest
		if id.IsETWS() {
			rehearsal = cbs.ETWSTest
		} else if document.Status.Is("Exercise") {
			rehearsal = cbs.Exercise
		}
		plan.notef("its status is %s, so its class is %s", document.Status, rehearsal.Name())
		return rehearsal, nil
	case chosen:
		return id, nil
	}
	return imminentThreat(info)
}

// imminentThreat follows the order of identifiers 4371 to 4378 (TS 23.041 §9.4.1.2.2).
func imminentThreat(info *cap.Info) (cbs.MessageIdentifier, error) {
	var offset cbs.MessageIdentifier
	var faults []string
	for _, scale := range []struct {
		name          string
		value         cap.Text
		first, second string
	}{{"severity", info.Severity, "Extreme", "Severe"}, {"urgency", info.Urgency, "Immediate", "Expected"}, {"certainty", info.Certainty, "Observed", "Likely"}} {
		if offset *= 2; scale.value.Is(scale.second, "Very "+scale.second) { // CAP 1.0 had Very Likely
			offset++
		} else if !scale.value.Is(scale.first) {
			faults = append(faults, fmt.Sprintf("its %s is %.20q, and not %s or %s", scale.name, scale.value, scale.first, scale.second))
		}
	}
	if faults != nil {
		return 0, fmt.Errorf("it is not eligible: %s; --type or --id sends it all the same", strings.Join(faults, "; "))
	}
	return cbs.ExtremeImmediateObserved + offset, nil
}

func textOf(info *cap.Info) cbs.Text {
	candidates := slices.Concat(info.Parameter("CMAMlongtext"), info.Parameter("CMAMtext"))
	candidates = append(candidates, cap.Text(strings.TrimSpace(string(info.Headline+"\n"+info.Instruction))), info.Description, info.Event)
	return cbs.Text{Body: string(cmp.Or(candidates...)), Language: string(cmp.Or(info.Language, "en-US"))}
}

// addWarnings gives the first language the identifier itself, and the others that
// for additional languages.
func (n *Network) addWarnings(plan *Plan, drafts []draft, options Options) (unreached error) {
	areas := capAreas{Network: n, plan: plan, everywhere: options.Everywhere}
	for _, d := range drafts {
		if d.id.IsETWS() && len(plan.Warnings) > 0 {
			plan.notef("only the first text goes out, as a cell carries one ETWS warning")
			continue
		}
		language := d.text.Language
		if additional, ok := d.id.AdditionalLanguage(); ok && !strings.EqualFold(language, drafts[0].text.Language) {
			d.id = additional
		}
		if code, _, _ := strings.Cut(strings.ReplaceAll(language, "_", "-"), "-"); len(code) == 2 {
			d.text.Language = code
		} else {
			d.text.Language = "" // pages can name only those of ISO 639-1
		}
		warning, err := newWarning(d.id, d.text, options, d.expires)
		if warning.Language = language; err != nil {
			return fmt.Errorf("in %.20q: %w", language, err)
		}
		switch err := areas.aim(&warning, d.areas); {
		case errors.Is(err, errNoCell):
			unreached = err
			plan.notef("a text in %.20q is left out: %v", language, err)
		case err != nil:
			return err
		default:
			plan.Warnings = append(plan.Warnings, warning)
		}
	}
	if plan.Warnings == nil {
		return unreached
	}
	return nil
}
