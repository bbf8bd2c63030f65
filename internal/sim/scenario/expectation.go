package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// An expectation is an entry of expect. It is about some phones, and one alert or session.
type expectation struct {
	line   int
	phones string
	where  string // inside, outside, or empty for all of the phones
	share  float64

	shown, silent           string
	receiving, notReceiving *rrc.TMGI
	within                  time.Duration
	because                 ue.Reason
	since, at               *time.Duration

	group   *group
	message *message // nil if it is about a session
}

func readExpectation(e *expectation) config.Reader {
	e.share = 1
	return withLine(&e.line, config.Mapping(config.Keys{
		"phones":       config.Text(&e.phones),
		"where":        config.Word(&e.where, "inside", "outside"),
		"share":        config.Parsed(&e.share, parsePercent),
		"shown":        config.Text(&e.shown),
		"within":       config.Duration(&e.within),
		"silent":       config.Text(&e.silent),
		"because":      config.Parsed(&e.because, parseReason),
		"since":        config.Pointer(&e.since, readTime),
		"receiving":    config.Pointer(&e.receiving, readTMGI),
		"notReceiving": config.Pointer(&e.notReceiving, readTMGI),
		"at":           config.Pointer(&e.at, readTime),
	}, "phones"))
}

// checkKeys refuses a key that would have no effect.
func (e *expectation) checkKeys() error {
	isShown := e.shown != ""
	isSilent := e.silent != ""
	err := exactlyOne("shown, silent, receiving and notReceiving",
		isShown, isSilent, e.receiving != nil, e.notReceiving != nil)
	switch {
	case err != nil:
		return err
	case isShown != (e.within > 0):
		return errors.New("give both shown and within, or neither")
	case isSilent != (e.because != ue.None):
		return errors.New("give both silent and because, or neither")
	case isShown && e.at != nil:
		return errors.New("at does not go with shown, which has within")
	case !isSilent && e.since != nil:
		return errors.New("since goes only with silent")
	case !isShown && !isSilent && e.where != "":
		return errors.New("where goes only with shown and silent")
	case e.share == 0:
		return errors.New("a share of 0% can never fail")
	}
	return nil
}

// checkExpectation refuses one that could never be judged.
func (s *Scenario) checkExpectation(e *expectation) error {
	if err := e.checkKeys(); err != nil {
		return err
	}
	var err error
	e.group, err = s.group(e.phones)
	if err != nil {
		return err
	}
	e.at = cmp.Or(e.at, &s.duration)
	if *e.at > s.duration {
		return fmt.Errorf("it would be judged at %s, and the run ends at %s", *e.at, s.duration)
	}
	if e.session() != nil {
		return s.checkAboutSession(e)
	}
	return s.checkAboutAlert(e)
}

func (e *expectation) session() *rrc.TMGI { return cmp.Or(e.receiving, e.notReceiving) }

func (s *Scenario) checkAboutSession(e *expectation) error {
	tmgi := e.session()
	*tmgi = tmgi.In(s.network.PLMN)
	earlier := slices.DeleteFunc(slices.Clone(s.steps), func(t step) bool { return t.at >= *e.at })
	switch {
	case !slices.Contains(e.group.services, *tmgi):
		return fmt.Errorf("session %s is not among the services of %s", tmgi, e.phones)
	case !startsSession(earlier, *tmgi):
		return fmt.Errorf("no step before %s starts session %s", *e.at, tmgi)
	}
	return nil
}

func (s *Scenario) checkAboutAlert(e *expectation) error {
	name := cmp.Or(e.shown, e.silent)
	e.message = findMessage(s.steps, name)
	switch {
	case e.message == nil:
		return fmt.Errorf("no step sends an alert with the name %q", name)
	case e.message.repeats != nil:
		return fmt.Errorf("%s repeats %s, and the CBC does not send it again", name, e.message.repeats.name)
	case len(e.message.warnings) == 0:
		return fmt.Errorf("%s has nothing to broadcast", name)
	case e.message.onAir >= *e.at:
		return fmt.Errorf("it would be judged at %s, and %s goes on the air at %s", *e.at, name, e.message.onAir)
	case e.within > s.duration-e.message.onAir:
		return fmt.Errorf("the run ends %s after %s goes on the air, which is less than %s",
			s.duration-e.message.onAir, name, e.within)
	case e.since != nil && *e.since >= *e.at:
		return fmt.Errorf("since is not before %s, when it would be judged", *e.at)
	}
	return nil
}

func (e *expectation) String() string {
	who := e.phones
	if e.where != "" {
		who += " " + e.where + " the area"
	}
	if e.share < 1 {
		who = fmt.Sprintf("%.6g%% of %s", 100*e.share, who)
	}
	switch {
	case e.shown != "":
		return fmt.Sprintf("%s: shown %s within %s", who, e.shown, e.within)
	case e.silent != "":
		return fmt.Sprintf("%s: silent about %s (%s)", who, e.silent, e.because)
	case e.receiving != nil:
		return fmt.Sprintf("%s: receiving %s at %s", who, e.receiving, *e.at)
	}
	return fmt.Sprintf("%s: not receiving %s at %s", who, e.notReceiving, *e.at)
}
