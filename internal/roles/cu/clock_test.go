package cu_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func atEachSpeed(t *testing.T, test func(*lab, fakedu.Config)) {
	for _, scaling := range []float64{0.5, 1, 5, 20} {
		t.Run(fmt.Sprint(scaling), func(t *testing.T) {
			withEachKind(t, func(l *lab, kind fakedu.Kind) { test(l, fakedu.Config{Kind: kind, TimeScaling: scaling}) })
		})
	}
}

// waitOn lets so much of a DU's own time pass.
func waitOn(du *fakedu.DU, d time.Duration) {
	for until := du.Now() + fakedu.Spacing.Slots(d); du.Now() < until; {
		time.Sleep(100 * time.Millisecond)
	}
}

// expectSilence checks that no SI message is sent from now on.
func (l *lab) expectSilence(du *fakedu.DU) {
	l.t.Helper()
	from := du.Now()
	waitOn(du, 15*time.Second)
	if i := slices.IndexFunc(du.Air(home, from), isSIMessage); i >= 0 {
		l.t.Fatalf("there is an SI message %d slots later", du.Air(home, from)[i].Slot-from)
	}
}

func (l *lab) expectOnEverySlowPhone(du *fakedu.DU, want ...cbs.Key) {
	l.t.Helper()
	for _, phone := range slowPhones() {
		if got := shown(du, home, 0, phone); !slices.Equal(got, want) {
			l.t.Fatalf("phone %d shows %v, want %v", phone.ID, got, want)
		}
	}
}

func TestALongAlertArrivesWholeAtAnySpeed(t *testing.T) {
	atEachSpeed(t, func(l *lab, config fakedu.Config) {
		core, du := l.start(config)
		waitOn(du, time.Second) // for the phones to camp
		request := l.warning(1, 15)
		request.RepetitionPeriod = 4 * time.Second // by the wall clock, a slow DU's repeat would cut it short
		core.warn(request, home)
		waitOn(du, 5*time.Second)
		l.expectOnEverySlowPhone(du, request.Key)
		l.expectLog("the DU reports its frames")
	})
}

func TestNothingIsOnTheAirAfterACancelAtAnySpeed(t *testing.T) {
	atEachSpeed(t, func(l *lab, config fakedu.Config) {
		core, du := l.start(config)
		for serial := range 5 {
			request := l.warning(serial+1, 15)
			core.warn(request, home)
			waitOn(du, time.Duration(serial)*700*time.Millisecond)
			core.sendCancel(request.Key)
			await[*free5gc.PWSCancelResponse](core, 2*time.Minute)
			l.expectSilence(du)
		}
	})
}

func TestASlowDUMakesEveryBroadcastThatWasAskedFor(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{TimeScaling: 5})
		request := l.warning(1, 1)
		request.Broadcasts = 3
		core.warn(request, home)
		for _, want := range []int{1, 2, 3, 3} {
			waitOn(du, 9*time.Second)
			if got := len(fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)); got != want {
				l.t.Fatalf("the DU has had %d requests, want %d", got, want)
			}
		}
	})
}

func TestAPauseNeitherCutsAnAlertShortNorConfirmsItsCancel(t *testing.T) {
	for _, kind := range []fakedu.Kind{fakedu.OCUDU, fakedu.OCUDU2610} {
		inLab(t, func(l *lab) {
			core, du := l.start(fakedu.Config{Kind: kind})
			request := l.warning(1, 15)
			core.warn(request, home)
			time.Sleep(500 * time.Millisecond)
			du.Pause(true)
			time.Sleep(time.Minute)
			core.sendCancel(request.Key)
			time.Sleep(time.Minute)
			if take[*free5gc.PWSCancelResponse](core) != nil {
				l.t.Fatal("the cancel is answered during the pause")
			}
			l.expectLog("the DU's frames stand still")

			du.Pause(false)
			await[*free5gc.PWSCancelResponse](core, 5*time.Second)
			l.expectSilence(du)
			l.expectOnEverySlowPhone(du, request.Key)
			l.expectLog("the DU's frames go on")
		})
	}
}

func TestADUWhoseFramesBeginLateIsFollowedFromThen(t *testing.T) {
	inLab(t, func(l *lab) {
		core := l.startAMF()
		l.startCU()
		du := l.newDU(fakedu.Config{})
		du.Pause(true)
		du.Restart()
		time.Sleep(time.Minute)
		repeated := l.warning(1, 1)
		repeated.RepetitionPeriod = 2 * time.Second
		core.warn(repeated, home)
		time.Sleep(time.Minute)

		du.Pause(false)
		time.Sleep(5 * time.Second)
		l.expectOnAir(du, home, repeated.Key)
		core.cancel(repeated.Key)
		l.expectSilence(du)
	})
}

func TestADUThatDoesNotReportGoesByTheWallClock(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, du := l.start(fakedu.Config{Kind: kind, NoTimeReports: true})
		request := l.warning(1, 15)
		core.warn(request, home)
		l.expectOnAir(du, home, request.Key)
		core.cancel(request.Key)
		l.expectSilence(du)
		l.expectLog("the DU does not report its frames")
	})
}

// takeReports returns the frames that the real CU is told of within so many seconds, under one transaction.
func (c *realCU) takeReports(seconds int, id f1ap.TransactionID) []rrc.Frames {
	c.t.Helper()
	before, _ := c.messages()
	time.Sleep(time.Duration(seconds-1) * time.Second)
	after, _ := c.messages()
	return c.framesIn(after[len(before):], id)
}

func TestTheRealCUSharesTheReports(t *testing.T) {
	type control = f1ap.ReferenceTimeInformationReportingControl
	inLab(t, func(l *lab) {
		behind := l.startRealCU()
		core, du := l.start(fakedu.Config{TimeScaling: 2})
		behind.send(&control{Transaction: 7, Event: f1ap.ReportOnDemand})
		if received, _ := behind.messages(); len(behind.framesIn(received, 7)) != 1 {
			l.t.Fatalf("a request for one report gets %d", len(received))
		}

		behind.send(&control{Transaction: 8, Event: f1ap.ReportPeriodically, Period: rrc.Some[rrc.Frames](50)})
		frames := behind.takeReports(10, 8)
		if len(frames) != 10 || frames[1]-frames[0] != 50 || frames[9]-frames[0] != 450 {
			l.t.Errorf("the CU is told of the frames %v", frames)
		}

		behind.send(&control{Transaction: 9, Event: f1ap.StopReporting})
		if frames := behind.takeReports(10, 9); frames != nil {
			l.t.Errorf("after its stop, the CU is told of the frames %v", frames)
		}
		request := l.warning(1, 15)
		core.warn(request, home)
		core.cancel(request.Key) // it needs the reports that the CU has stopped
		l.expectSilence(du)
	})
}
