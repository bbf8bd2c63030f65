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
	"github.com/nrcast/nrcast/ue"
)

// slowPhones has strict phones for each paging occasion. One can use SIB1 just after
// the window of SIB6, and so is ready for SIB7 first. The other needs nearly a whole period.
func slowPhones() []ue.Config {
	var phones []ue.Config
	for id := range uint64(128) {
		for _, delay := range []time.Duration{10 * time.Millisecond, 150 * time.Millisecond} {
			phones = append(phones, ue.Config{Model: ue.Strict, ID: id, SIB1Delay: rrc.Some(delay)})
		}
	}
	return phones
}

func TestEverySlowPhoneGetsASingleBroadcastOfOCUDU(t *testing.T) {
	for name, maxSIBits := range map[string]int{"listed twice": rrc.MaxSIBits, "asked for twice": 320} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(l *lab) {
				l.config.MaxSIBits = maxSIBits
				core, du := l.start(fakedu.Config{Cells: []fakedu.Cell{{MaxSIOctets: maxSIBits / 8}}})
				request := l.warning(1, 15)
				request.Broadcasts = 1
				core.warn(request, home)
				time.Sleep(20 * time.Second)
				for _, phone := range slowPhones() {
					if got := shown(du, home, 0, phone); len(got) != 1 {
						l.t.Fatalf("phone %d shows %v", phone.ID, got)
					}
				}
			})
		})
	}
}

func TestEverySlowPhoneMeetsSIB6BeforeSIB7(t *testing.T) {
	for _, cell := range []fakedu.Cell{{}, {PagingCycle: 256, Periodicity: 64}, {PagingCycle: 32, Periodicity: 8}} {
		inLab(t, func(l *lab) {
			core, du := l.start(fakedu.Config{Cells: []fakedu.Cell{cell}})
			core.warn(l.earthquake(), home)
			time.Sleep(15 * time.Second)
			for _, phone := range slowPhones() {
				events := du.Shown(home, 0, phone)
				if len(events) != 2 || !events[0].Alert.Primary {
					l.t.Fatalf("in %+v, phone %d shows %v", cell, phone.ID, events)
				}
			}
			time.Sleep(time.Minute)
			l.expectLog("finished in SIB6")
		})
	}
}

func TestAFullCellOfOCUDUTakesFairTurns(t *testing.T) {
	for name, size := range map[string]struct{ pages, maxSIBits int }{
		"by octets":   {pages: 15, maxSIBits: rrc.MaxSIBits},
		"by segments": {pages: 5, maxSIBits: 800},
	} {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(l *lab) {
				l.config.MaxSIBits = size.maxSIBits
				core, du := l.start(fakedu.Config{})
				for serial := range pws.MaxConcurrent {
					core.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: l.warning(serial+1, size.pages)})
					time.Sleep(30 * time.Millisecond)
				}
				time.Sleep(gatewayPatience)
				completed := 0
				for _, response := range take[*free5gc.WriteReplaceWarningResponse](core) {
					completed += len(response.Completed.Cells)
				}
				if completed != pws.MaxConcurrent {
					l.t.Errorf("%d warnings are completed", completed)
				}

				for round := range 2 {
					from := du.Now()
					time.Sleep(150 * time.Second)
					if got := len(shown(du, home, from, ue.Config{})); got != pws.MaxConcurrent {
						l.t.Errorf("in round %d, a phone shows %d warnings", round, got)
					}
				}
				for _, m := range du.Received() {
					if len(m.Data) > fakedu.MaxOCUDUMessage {
						l.t.Fatalf("a request has %d octets", len(m.Data))
					}
				}
			})
		})
	}
}

func TestAStreamOfNewWarningsDoesNotKeepABroadcastFromItsEnd(t *testing.T) {
	inLab(t, func(l *lab) {
		core, _ := l.start(fakedu.Config{})
		first := l.warning(1, 1)
		first.Broadcasts = 1
		core.warn(first, home)
		for serial := range 15 {
			core.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: l.warning(serial+2, 1)})
			time.Sleep(time.Second)
		}
		l.expectLog(first.String() + " finished")
	})
}

func TestTheLargestRequestFitsOCUDU(t *testing.T) {
	inLab(t, func(l *lab) {
		var many []fakedu.Cell
		var all []rrc.CGI
		for id := range rrc.CellIdentity(20) {
			many = append(many, fakedu.Cell{CGI: fakedu.CGI(id + 1)})
			all = append(all, fakedu.CGI(id+1))
		}
		l.config.MaxSIBits = 8 * 135
		core, _ := l.start(fakedu.Config{Cells: many})
		request := l.warning(1, 1)
		request.Contents = make([]byte, 8000) // 64 segments
		core.warn(request, all...)
	})
}

func TestOCUDUIsNotGivenWhatItCannotBroadcast(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Cells: []fakedu.Cell{{SIBs: []rrc.SIBType{rrc.TypeSIB8}}}})
		l.expectLog("the cell cannot broadcast SIB6")
		fits := l.warning(1, 1)
		core.warn(fits, home)
		core.warn(l.earthquake())
		l.expectLog(pws.ErrNotScheduled.Error())
		tooLarge := l.warning(2, 1)
		tooLarge.Contents = make([]byte, 9000)
		core.warn(tooLarge)
		l.expectLog("and the DU takes 8500")

		l.expectOnAir(du, home, fits.Key)
		core.expectIndications(nil, cells(home))
	})
}

func TestOCUDU2610NeedsNoSetting(t *testing.T) {
	for _, periodicity := range []rrc.Frames{8, 64, 512} {
		inLab(t, func(l *lab) {
			l.config.SIPeriod = 0
			core, du := l.start(fakedu.Config{Kind: fakedu.OCUDU2610, Cells: []fakedu.Cell{{Periodicity: periodicity}}})
			l.expectLog("set gnb.f1.siPeriod")
			request := l.warning(1, 15)
			core.warn(request, home)
			time.Sleep(40 * time.Second)
			l.expectOnEverySlowPhone(du, request.Key)
			core.sendCancel(request.Key)
			await[*free5gc.PWSCancelResponse](core, 2*time.Minute)
			l.expectSilence(du)
		})
	}
}

func TestOCUDU2610IsBelievedWhenItRefuses(t *testing.T) {
	inLab(t, func(l *lab) {
		onlyCMAS := []fakedu.Cell{{SIBs: []rrc.SIBType{rrc.TypeSIB8}}}
		core, du := l.start(fakedu.Config{Kind: fakedu.OCUDU2610, Cells: onlyCMAS})
		fits := l.warning(1, 1)
		core.warn(fits, home)
		core.warn(l.earthquake())
		l.expectLog("cell_cfg.sib.etws")
		l.expectOnAir(du, home, fits.Key)
	})
}

func TestACancelWaitsWhileAnotherSIBKeepsItsWarningOnTheAir(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.OCUDU2610})
		quake := l.earthquake()
		quake.RepetitionPeriod = time.Second // its broadcasts follow each other without a gap
		core.warn(quake, home)
		for serial := range 8 {
			flood := l.warning(serial+2, 1)
			core.warn(flood, home)
			time.Sleep(time.Duration(serial) * 300 * time.Millisecond)
			core.cancel(flood.Key)
			from := du.Now()
			time.Sleep(15 * time.Second)
			got := shown(du, home, from, ue.Config{})
			if slices.Contains(got, flood.Key) || !slices.Contains(got, quake.Key) {
				l.t.Fatalf("after the cancel of %s, a phone shows %v", flood.Key, got)
			}
		}
	})
}

func TestOCUDUIsToldWhichWarningItIsGiven(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{})
		l.expectLog("gnb.f1.ocudu")
		request := l.warning(1, 1)
		core.warn(request, home)
		if got := fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du)[0].Key; got != rrc.Some(request.Key) {
			l.t.Errorf("the Notification Information is %v", got)
		}
	})
}
