package cu_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestEachKindOfAreaPicksItsCells(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		l.config.Cells = []cu.Cell{{ID: home.Cell, EmergencyAreas: []pws.EmergencyAreaID{7}}}
		core, du := l.start(fakedu.Config{Kind: kind, Cells: []fakedu.Cell{{CGI: home}, {CGI: other, TAC: 2}}})
		everywhere := l.warning(1, 1)
		byCell := l.warning(2, 1)
		byTAI := l.warning(3, 1)
		byArea := l.warning(4, 1)
		byCell.Area = pws.CellList{other, fakedu.CGI(5)}
		byTAI.Area = pws.TAIList{{PLMN: home.PLMN, TAC: 2}}
		byArea.Area = pws.EmergencyAreaList{7}

		core.warn(everywhere, home, other)
		core.warn(byCell, other)
		core.warn(byTAI, other)
		core.warn(byArea, home)
		l.expectOnAir(du, home, everywhere.Key, byArea.Key)
		l.expectOnAir(du, other, everywhere.Key, byCell.Key, byTAI.Key)

		replacement := l.warning(5, 1)
		replacement.Concurrent = false
		replacement.Broadcasts = 100
		replacement.Area = pws.CellList{other}
		core.warn(replacement, other)
		time.Sleep(5 * time.Second)
		l.expectOnAir(du, home, everywhere.Key, byArea.Key)
		l.expectOnAir(du, other, replacement.Key)
	})
}

func TestACancelIsAnsweredOnlyOnceTheWarningIsOffTheAir(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		l.config.SIPeriod = 64
		core, du := l.start(fakedu.Config{Kind: kind, Cells: []fakedu.Cell{{Periodicity: 64}}})
		for serial := range 24 { // at every half second of a period, and beyond
			request := l.warning(serial+1, 15)
			core.warn(request, home)
			time.Sleep(time.Duration(serial) * 500 * time.Millisecond)
			if cancelled := core.cancel(request.Key); len(cancelled) != 1 {
				l.t.Fatalf("it is cancelled in %v", cancelled)
			}

			from := du.Now()
			time.Sleep(20 * time.Second)
			if slices.ContainsFunc(du.Air(home, from), isSIMessage) {
				l.t.Fatalf("warning %d is on the air after the answer to its cancel", serial+1)
			}
		}
	})
}

func isSIMessage(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelSI }

func TestAHeldCancelHoldsItsRepeatAndNothingElse(t *testing.T) {
	inLab(t, func(l *lab) {
		core, _ := l.start(fakedu.Config{Cells: []fakedu.Cell{{Periodicity: 128}}})
		slow := l.warning(1, 15)
		core.warn(slow, home)
		core.sendCancel(slow.Key)
		time.Sleep(gatewayPatience)
		core.sendCancel(slow.Key)
		core.warn(l.earthquake(), home)
		if early := take[*free5gc.PWSCancelResponse](core); early != nil {
			l.t.Fatalf("the cancel is answered during the broadcast: %v", early[0])
		}

		time.Sleep(10 * time.Second)
		answers := take[*free5gc.PWSCancelResponse](core)
		if len(answers) != 2 || !slices.Equal(cellsOf(answers[0].Cancelled), cells(home)) {
			l.t.Fatalf("the answers are %v", answers)
		}
	})
}

func TestOCUDUIsAskedForOneBroadcastAtATime(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{})
		request := l.warning(1, 1)
		request.Broadcasts = 3
		core.warn(request, home)
		for _, want := range []int{1, 2, 3, 3} {
			time.Sleep(9 * time.Second)
			if got := len(fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)); got != want {
				l.t.Fatalf("the DU has had %d requests, want %d", got, want)
			}
		}
		for _, asked := range fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du) {
			if asked.Broadcasts != 1 {
				l.t.Errorf("a request is for %d broadcasts", asked.Broadcasts)
			}
		}
		l.expectLog("finished in SIB8 after 3 broadcasts")
	})
}

func TestAStandardDUGetsThePeriodTheCountAndTheCancel(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.Standard})
		request := l.warning(1, 1)
		request.Broadcasts = 50
		core.warn(request, home)
		time.Sleep(35 * time.Second)
		core.warn(request, home) // a duplicate
		if cancelled := core.cancel(request.Key); len(cancelled) != 1 || cancelled[0].Broadcasts != 4 {
			l.t.Errorf("it is cancelled in %v, want the DU's count of 4", cancelled)
		}

		asked := fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)
		if len(asked) != 1 || asked[0].PeriodSeconds != 10 || asked[0].Broadcasts != 50 {
			l.t.Errorf("the DU is asked %+v", asked)
		}
		cancels := fakedu.ReceivedOf[*f1ap.PWSCancelRequest](du)
		if len(cancels) != 2 || !cancels[0].All || cancels[1].All || cancels[1].Key != rrc.Some(request.Key) {
			l.t.Errorf("the DU has had the cancels %+v", cancels)
		}
	})
}

func TestAFencedEarthquakeLosesItsFenceOnlyInOCUDU(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, du := l.start(fakedu.Config{Kind: kind})
		request := l.earthquake()
		_, err := request.SetShapes(geo.Circle{Centre: inside, Radius: 5000})
		l.must(err)
		core.warn(request, home)
		time.Sleep(10 * time.Second)

		var wantOutside []cbs.Key
		if kind != fakedu.Standard {
			l.expectLog("so the alert reaches the whole cell")
			wantOutside = []cbs.Key{request.Key, request.Key}
		}
		if got := shown(du, home, 0, ue.Config{Position: &outside}); !slices.Equal(got, wantOutside) {
			l.t.Errorf("a phone outside shows %v, want %v", got, wantOutside)
		}
		if got := shown(du, home, 0, ue.Config{Position: &inside}); len(got) == 0 {
			l.t.Error("a phone inside shows nothing")
		}
	})
}

func TestOCUDUIsRecognisedAsTheConfigurationSays(t *testing.T) {
	for name, entry := range map[string]string{"by name": "lab-*", "by id": "7"} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(l *lab) {
				l.config.OCUDU = []string{entry}
				core, du := l.start(fakedu.Config{Name: "lab-du", ID: 7})
				core.warn(l.warning(1, 1), home)
				l.expectOnAir(du, home, l.warning(1, 1).Key)
			})
		})
	}
}

func TestAnMBSSessionIsRefused(t *testing.T) {
	inLab(t, func(l *lab) {
		core, _ := l.start(fakedu.Config{})
		session := free5gc.SessionID{TMGI: rrc.TMGI{PLMN: home.PLMN}}
		core.send(&free5gc.BroadcastSessionModificationRequest{SessionID: session})
		failure := await[*free5gc.BroadcastSessionModificationFailure](core, time.Second)
		if failure.Cause != free5gc.RadioResourcesNotAvailable {
			l.t.Errorf("the cause is %s", failure.Cause)
		}
		l.expectLog("and no MBS sessions")
	})
}
