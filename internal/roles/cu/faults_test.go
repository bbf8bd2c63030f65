package cu_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func tacsOf(areas []free5gc.TrackingArea) []rrc.TAC {
	var tacs []rrc.TAC
	for _, area := range areas {
		tacs = append(tacs, area.TAC)
	}
	return tacs
}

func (a *amf) expectAreas(want ...rrc.TAC) {
	a.t.Helper()
	if got := tacsOf(await[*free5gc.RANConfigurationUpdate](a, time.Second).TrackingAreas); !slices.Equal(got, want) {
		a.t.Fatalf("the AMF is told of the tracking areas %v, want %v", got, want)
	}
	time.Sleep(time.Second)
}

func TestTheCoreLearnsOfCellsAsTheyComeAndGo(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core := l.startAMF()
		l.startCU()
		time.Sleep(time.Minute)
		if take[*free5gc.NGSetupRequest](core) != nil || l.node.Health() == nil {
			l.t.Fatal("the node is up without a DU")
		}

		first := l.startDU(fakedu.Config{Kind: kind})
		if got := tacsOf(await[*free5gc.NGSetupRequest](core, 0).TrackingAreas); !slices.Equal(got, []rrc.TAC{1}) {
			l.t.Fatalf("NG Setup has the tracking areas %v", got)
		}
		l.must(l.node.Health())
		core.expectIndications(nil, cells(home))

		l.startDU(fakedu.Config{Kind: kind, ID: 2, Cells: []fakedu.Cell{{CGI: other, TAC: 2}}})
		core.expectAreas(1, 2)
		third := fakedu.CGI(0x66c002)
		first.AddCell(fakedu.Cell{CGI: third, TAC: 3})
		core.expectAreas(1, 2, 3)
		core.expectIndications(nil, cells(other, third))
		core.warn(l.warning(1, 1), home, other, third)

		first.DeleteCell(home)
		core.expectAreas(2, 3)
		core.expectIndications(cells(home), nil)
		core.warn(l.warning(2, 1), other, third)
	})
}

func TestACellThatFailsAndReturnsIsReported(t *testing.T) {
	faults := map[string]struct{ fail, mend func(*fakedu.DU) }{
		"the DU drops out": {fail: (*fakedu.DU).Drop, mend: (*fakedu.DU).Restart},
		"the DU leaves": {
			fail: func(du *fakedu.DU) { du.Send(new(f1ap.F1RemovalRequest)) },
			mend: (*fakedu.DU).Restart,
		},
		"the cell fails": {
			fail: func(du *fakedu.DU) { du.FailCell(home) },
			mend: func(du *fakedu.DU) { du.RestartCell(home) },
		},
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			withEachKind(t, func(l *lab, kind fakedu.Kind) {
				core, du := l.start(fakedu.Config{Kind: kind})
				core.expectIndications(nil, cells(home))
				request := l.warning(1, 1)
				core.warn(request, home)

				fault.fail(du)
				time.Sleep(time.Second)
				core.expectIndications(cells(home), nil)
				core.warn(request)

				fault.mend(du)
				time.Sleep(time.Second)
				core.expectIndications(nil, cells(home))
				core.warn(request, home)
				l.expectOnAir(du, home, request.Key)
			})
		})
	}
}

func TestAQuickRestartIsReported(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, du := l.start(fakedu.Config{Kind: kind})
		core.expectIndications(nil, cells(home))
		time.Sleep(30 * time.Millisecond) // between two reports
		du.Restart()
		time.Sleep(time.Second)
		core.expectIndications(nil, cells(home))
	})
}

func TestACellThatIsNotConfirmedFailsAndGetsItsWarningLater(t *testing.T) {
	t.Parallel()
	faults := map[string]func(*fakedu.DU, bool){
		"refused":    func(du *fakedu.DU, on bool) { du.Refuse(other, on) },
		"unanswered": (*fakedu.DU).Mute,
	}
	for name, setFault := range faults {
		t.Run(name, func(t *testing.T) {
			withEachKind(t, func(l *lab, kind fakedu.Kind) {
				core, _ := l.start(fakedu.Config{Kind: kind})
				du := l.startDU(fakedu.Config{Kind: kind, ID: 2, Cells: []fakedu.Cell{{CGI: other}}})
				core.expectIndications(nil, cells(home, other))

				setFault(du, true)
				request := l.warning(1, 1)
				core.warn(request, home)
				time.Sleep(5 * time.Minute)
				core.warn(request, home)
				core.expectIndications(cells(other), nil)

				setFault(du, false)
				time.Sleep(time.Minute)
				core.expectIndications(nil, cells(other))
				l.expectOnAir(du, other, request.Key)
				core.warn(request, home, other)
			})
		})
	}
}

func TestACellThatFailsBeforeTheAnswerIsLeftOutOfIt(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, quick := l.start(fakedu.Config{Kind: kind})
		l.startDU(fakedu.Config{Kind: kind, ID: 2, Cells: []fakedu.Cell{{CGI: other}}}).Mute(true)
		core.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: l.warning(1, 1)})
		time.Sleep(time.Second)
		quick.Drop()
		response := await[*free5gc.WriteReplaceWarningResponse](core, gatewayPatience)
		if got := cellsOf(response.Completed); got != nil {
			l.t.Errorf("it is completed in %v", got)
		}
	})
}

func TestARefusedWarningIsNotBroadcastAfterItsTime(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, du := l.start(fakedu.Config{Kind: kind})
		du.Refuse(home, true)
		request := l.warning(1, 1)
		request.Broadcasts = 3
		core.warn(request)
		time.Sleep(31 * time.Second)
		du.Refuse(home, false)
		time.Sleep(time.Minute)
		if slices.ContainsFunc(du.Air(home, 0), isSIMessage) {
			l.t.Error("it has been broadcast")
		}
		core.expectIndications(cells(home), cells(home, home))
	})
}

func TestACancelWaitsForAStandardDUThatMayStillBroadcast(t *testing.T) {
	faults := map[string]struct{ fail, mend func(*fakedu.DU) }{
		"away":   {fail: (*fakedu.DU).Drop, mend: (*fakedu.DU).Restart},
		"silent": {fail: func(du *fakedu.DU) { du.Mute(true) }, mend: func(du *fakedu.DU) { du.Mute(false) }},
	}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(l *lab) {
				core, du := l.start(fakedu.Config{Kind: fakedu.Standard})
				request := l.warning(1, 1)
				core.warn(request, home)
				fault.fail(du)
				core.sendCancel(request.Key)
				time.Sleep(2 * time.Minute)
				if take[*free5gc.PWSCancelResponse](core) != nil {
					l.t.Fatal("the cancel is answered without the DU")
				}
				fault.mend(du)
				await[*free5gc.PWSCancelResponse](core, time.Minute)
				l.expectOnAir(du, home)
			})
		})
	}
}

func TestASilentDUIsNotSentMoreThanItsTransactionIdsAllow(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.Standard, Cells: []fakedu.Cell{{CGI: home}, {CGI: other}}})
		du.Mute(true)
		for serial := range 128 {
			request := l.warning(serial+1, 1)
			request.Area = pws.CellList{cells(home, other)[serial%2]}
			core.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
		}
		time.Sleep(15 * time.Second)
		if got := len(fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)); got != 64 {
			l.t.Errorf("the DU has had %d requests, want 32 every 10 s", got)
		}
	})
}

func TestTwoDUsClaimOneCell(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, first := l.start(fakedu.Config{Kind: kind, ID: 1})
		request := l.warning(1, 1)
		core.warn(request, home)

		rival := l.newDU(fakedu.Config{Kind: kind, ID: 2})
		if rival.Connect() == nil {
			l.t.Error("a DU is accepted that has only another's cell")
		}
		rival.Drop()
		partial := l.startDU(fakedu.Config{Kind: kind, ID: 3, Cells: []fakedu.Cell{{CGI: home}, {CGI: other}}})
		if got := partial.Active(); !slices.Equal(got, cells(other)) {
			l.t.Errorf("a third DU has started %v", got)
		}
		l.expectOnAir(first, home, request.Key)
		core.expectIndications(nil, cells(home, other))

		// One with the same id is taken for the first, restarted.
		twin := l.startDU(fakedu.Config{Kind: kind, ID: 1})
		core.expectIndications(nil, cells(home))
		core.warn(request, home, other)
		l.expectOnAir(twin, home, request.Key)
		l.expectOnAir(first, home)
		l.expectLog("takes the cell from")

		twin.Drop()
		time.Sleep(time.Second)
		core.expectIndications(nil, cells(home))
		core.warn(request, home, other)
		l.expectOnAir(first, home, request.Key)
	})
}

func TestAloneItAnswersResetAndSurvivesNonsense(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{})
		request := l.warning(1, 1)
		core.warn(request, home)
		du.Send(&f1ap.Reset{Transaction: 9, Cause: f1ap.OMIntervention})
		du.SendPDU(0, []byte{0xff, 0xff})
		du.SendPDU(1, fakedu.UplinkRRC(l.t, 1, []byte{1}))
		du.Send(&f1ap.WriteReplaceWarningResponse{Transaction: 200})
		l.expectOnAir(du, home, request.Key)

		if got := fakedu.ReceivedOf[*f1ap.ResetAcknowledge](du); len(got) != 1 || got[0].Transaction != 9 {
			l.t.Errorf("Reset is answered with %v", got)
		}
		got := fakedu.ReceivedOf[*f1ap.ErrorIndication](du)
		if len(got) != 1 || got[0].Cause != f1ap.TransferSyntaxError {
			l.t.Errorf("the Error Indications are %v", got)
		}
	})
}

func TestAWarningThatWasRefusedAtFirstStillEndsInTime(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		core, du := l.start(fakedu.Config{Kind: kind})
		du.Refuse(home, true)
		request := l.warning(1, 1)
		request.Broadcasts = 6
		core.warn(request)
		time.Sleep(25 * time.Second)
		du.Refuse(home, false)
		time.Sleep(35 * time.Second)
		if !slices.ContainsFunc(du.Air(home, 0), isSIMessage) {
			l.t.Error("it has not been broadcast")
		}
		l.expectSilence(du)
	})
}
