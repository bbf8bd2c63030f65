package scenario

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/ue"
)

// A Verdict says whether an expectation was met.
type Verdict struct {
	Line        int    `json:"line"`
	Expectation string `json:"expectation"`
	Met         bool   `json:"met"`
	// Phones is how many it is about, and Failing for how many of them it does not hold.
	Phones  int `json:"phones"`
	Failing int `json:"failing"`
	// Why is about the first of those.
	Why string `json:"why,omitzero"`
}

func (v Verdict) String() string {
	if v.Met {
		return fmt.Sprintf("ok    line %d: %s\n", v.Line, v.Expectation)
	}
	return fmt.Sprintf("FAIL  line %d: %s\n      not so for %d of %d: %s\n",
		v.Line, v.Expectation, v.Failing, v.Phones, v.Why)
}

func (r *run) scheduleExpectations() {
	r.verdicts = make([]Verdict, len(r.expectations))
	for i := range r.expectations {
		e := &r.expectations[i]
		r.schedule(*e.at, func() error {
			var err error
			r.verdicts[i], err = r.judge(e)
			if err != nil && r.Lenient {
				r.verdicts[i].Why = err.Error()
				return nil
			}
			return err
		})
	}
}

func (r *run) judge(e *expectation) (Verdict, error) {
	r.catchUp()
	verdict := Verdict{Line: e.line, Expectation: e.String()}
	var d *delivery
	if e.message != nil {
		d = r.delivery(e.message)
		if d.inside == nil {
			return verdict, r.errorAt(e.line, fmt.Errorf("%s ended before it went on the air", d.name))
		}
	}

	for _, p := range r.members[e.group] {
		if e.where != "" && d.inside[p.index] != (e.where == "inside") {
			continue
		}
		verdict.Phones++
		fault := e.fault(p, d)
		if fault == "" {
			continue
		}
		verdict.Failing++
		if verdict.Why == "" {
			verdict.Why = fmt.Sprintf("%s, at %s, %s", p.name(), p.position, fault)
		}
	}
	if verdict.Phones == 0 {
		return verdict, r.errorAt(e.line, fmt.Errorf("no phone of %s is %s the area of %s", e.phones, e.where, d.name))
	}

	const rounding = 1e-9
	verdict.Met = float64(verdict.Phones-verdict.Failing) >= e.share*float64(verdict.Phones)-rounding
	return verdict, nil
}

// fault says how a phone departs from the expectation, and is empty if it does not.
func (e *expectation) fault(p *phone, d *delivery) string {
	switch {
	case e.shown != "":
		return e.faultInShowing(p, d)
	case e.silent != "":
		return e.faultInSilence(p, d)
	}
	return e.faultInReceiving(p)
}

func (e *expectation) faultInShowing(p *phone, d *delivery) string {
	shown := d.shown[p.index]
	if len(shown) == 0 {
		return "did not show it: " + p.Why(d.warnings[0].Key).String()
	}
	if delay := shown[0].at - d.onAir; delay > e.within {
		return fmt.Sprintf("showed it after %s", delay)
	}
	for i, later := range shown {
		if slices.ContainsFunc(shown[:i], later.isSamePart) {
			return fmt.Sprintf("showed it again at %s", later.at)
		}
	}
	return ""
}

func (e *expectation) faultInSilence(p *phone, d *delivery) string {
	for _, s := range d.shown[p.index] {
		if e.since == nil || s.at >= *e.since {
			return fmt.Sprintf("showed it at %s", s.at)
		}
	}
	if slices.ContainsFunc(d.warnings, func(w alert.Warning) bool { return p.Why(w.Key) == e.because }) {
		return ""
	}
	why := p.Why(d.warnings[0].Key)
	if why == ue.None {
		return "showed it earlier, and has not read it again"
	}
	return "is silent for another reason: " + why.String()
}

func (e *expectation) faultInReceiving(p *phone) string {
	b := p.bearers[*e.session()]
	isReceiving := b != nil && b.receiving
	isIt := func(s ue.Service) bool { return s.TMGI.In(p.cell.cgi.PLMN) == *e.session() }
	switch {
	case isReceiving == (e.receiving != nil):
		return ""
	case isReceiving:
		return fmt.Sprintf("has been receiving it since %s", b.since)
	case p.cell == nil:
		return "has no cell"
	case slices.ContainsFunc(p.Services(), isIt):
		return "is outside the session's areas"
	}
	return "has not found the session on the MCCH"
}
