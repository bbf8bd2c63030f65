package demo

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// The texts that the demo sends.
const (
	EarthquakeText = "Strong earthquake off Hsinchu. Drop, cover and hold on. Stay away from windows."
	EnglishText    = "Tsunami waves expected. Leave the harbour now and go to high ground."
	ChineseText    = "海嘯即將來襲，請立即離開港口，前往高處。"
)

// extremeInAdditionalLanguage is the identifier of [cbs.ExtremeImmediateObserved] in a second language.
const extremeInAdditionalLanguage cbs.MessageIdentifier = 4384

// The two languages have different serial numbers, because Wireshark mixes up the
// alphabets of two warnings that share one.
var (
	earthquake = cbs.Key{ID: cbs.Earthquake, Serial: 0x7000}
	english    = cbs.Key{ID: cbs.ExtremeImmediateObserved, Serial: 0x4010}
	chinese    = cbs.Key{ID: extremeInAdditionalLanguage, Serial: 0x4020}
)

// shown is what a phone answers when asked why it has not shown a warning, if it has shown it.
const shown = ue.None

func (s *story) primaryNotification(ctx context.Context) error {
	s.timeline.heading("An earthquake. The primary notification is only an alarm, so that it is quick.")
	request := pws.WriteReplace{
		Key:         earthquake,
		WarningType: rrc.Some(cbs.WarningEarthquake | cbs.UserAlert | cbs.Popup),
		Concurrent:  true,
	}
	if err := s.send(ctx, request); err != nil {
		return err
	}

	s.lab.Run(2 * time.Second)
	return s.checkPhones(earthquake, shown, shown)
}

func (s *story) secondaryNotification(ctx context.Context) error {
	s.timeline.heading("The secondary notification follows with the text. " +
		"SIB6 keeps its value tag, so the phones skip it.")
	request := pws.WriteReplace{Key: earthquake, Broadcasts: 1, Concurrent: true}
	if err := s.sendText(ctx, request, cbs.Text{Body: EarthquakeText, Language: "en"}); err != nil {
		return err
	}

	s.lab.Run(2 * time.Second)
	if len(s.hillPhone.Shown) != 2 { // the primary and the secondary
		return fmt.Errorf("the secondary notification was not shown: %s", s.hillPhone.Status())
	}
	return nil
}

func (s *story) cancelEarthquake(ctx context.Context) error {
	s.timeline.heading("The shaking is over, and the core cancels the alarm.")
	return s.cancel(ctx, earthquake)
}

func (s *story) geoFencedAlert(ctx context.Context) error {
	s.timeline.heading("A tsunami alert in two languages, for 3 km around the harbour. " +
		"Both phones hear it; each checks where it is.")
	request := pws.WriteReplace{Key: english, RepetitionPeriod: 4 * time.Second, Concurrent: true}
	if _, err := request.SetShapes(geo.Circle{Centre: harbour, Radius: 3000}); err != nil {
		return err
	}
	if err := s.sendText(ctx, request, cbs.Text{Body: EnglishText, Language: "en"}); err != nil {
		return err
	}
	request.Key = chinese
	if err := s.sendText(ctx, request, cbs.Text{Body: ChineseText}); err != nil {
		return err
	}

	s.lab.Run(3 * time.Second)
	return errors.Join(
		s.checkPhones(english, shown, ue.OutsideArea),
		s.checkPhones(chinese, shown, ue.OutsideArea),
	)
}

func (s *story) repeatedAlert(context.Context) error {
	s.timeline.heading("The alert is repeated under the same value tag. " +
		"Within pwsValidityTime, the phones need not read it again.")
	windowsBefore := s.harbourPhone.Counters().SIWindows
	s.lab.Run(3 * time.Second)
	if s.harbourPhone.Counters().SIWindows != windowsBefore {
		return errors.New("the harbour phone read the repeat")
	}
	s.timeline.briefLine(terminal.Plain, s.harbourPhone.Name, "has not read the repeat, which saves its battery")
	return nil
}

func (s *story) cancelAlert(ctx context.Context) error {
	s.timeline.heading("The danger has passed. The core cancels both languages, and learns how often they went out.")
	for _, key := range []cbs.Key{english, chinese} {
		if err := s.cancel(ctx, key); err != nil {
			return err
		}
	}

	messagesBefore := s.timeline.siMessages
	s.lab.Run(4 * time.Second)
	count := fmt.Sprintf("%d SI messages since the cancel", s.timeline.siMessages-messagesBefore)
	s.timeline.line("on the air", "%s", count)
	s.timeline.briefLine(terminal.Plain, "gNB", "has sent "+count)
	return nil
}

func (s *story) sendText(ctx context.Context, request pws.WriteReplace, text cbs.Text) error {
	if err := request.SetText(text); err != nil {
		return err
	}
	return s.send(ctx, request)
}

// send has the AMF send a Write-Replace Warning Request. It fails unless a cell broadcasts the warning.
func (s *story) send(ctx context.Context, request pws.WriteReplace) error {
	answer, err := s.lab.Request(ctx, &free5gc.WriteReplaceWarningRequest{WriteReplace: request})
	if err != nil {
		return err
	}
	response, ok := answer.(*free5gc.WriteReplaceWarningResponse)
	if !ok || response.Completed.Cells == nil {
		return fmt.Errorf("the gNB does not broadcast %s", request.Key)
	}
	return nil
}

// cancel has the AMF send a PWS Cancel Request. It fails unless a cell stops the warning.
func (s *story) cancel(ctx context.Context, key cbs.Key) error {
	answer, err := s.lab.Request(ctx, &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: key}})
	if err != nil {
		return err
	}
	response, ok := answer.(*free5gc.PWSCancelResponse)
	if !ok || response.Cancelled.Cells == nil {
		return fmt.Errorf("the gNB had no %s to cancel", key)
	}
	return nil
}

// checkPhones fails unless each of the two phones has done with a warning what it should.
func (s *story) checkPhones(key cbs.Key, wantAtHarbour, wantInHills ue.Reason) error {
	atHarbour := s.harbourPhone.Why(key)
	inHills := s.hillPhone.Why(key)
	if atHarbour != wantAtHarbour || inHills != wantInHills {
		return fmt.Errorf("%s: the phones say %q and %q, and should say %q and %q",
			key, atHarbour, inHills, wantAtHarbour, wantInHills)
	}
	return nil
}
