package cu_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/rrc"
)

func TestATerseDUIsBelievedAndIsSentTheCancel(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.Standard, Terse: true})
		request := l.warning(1, 1)
		core.warn(request, home)
		time.Sleep(35 * time.Second)
		if cancelled := core.cancel(request.Key); len(cancelled) != 1 || cancelled[0].Broadcasts != 3 {
			l.t.Errorf("it is cancelled in %v, want our own count of 3 in place of the DU's 0", cancelled)
		}
		l.expectSilence(du)
	})
}

func TestARefusedWarningIsCancelledAllTheSame(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.Standard, Cells: []fakedu.Cell{{CGI: home}, {CGI: other}}})
		du.Refuse(other, true)
		request := l.warning(1, 1)
		core.warn(request, home)
		core.cancel(request.Key)
		var cancelled []rrc.CGI
		for _, cancel := range fakedu.ReceivedOf[*f1ap.PWSCancelRequest](du) {
			if cancel.Key == rrc.Some(request.Key) {
				cancelled = append(cancelled, cancel.Cells...)
			}
		}
		if len(cancelled) != 2 {
			l.t.Errorf("it is cancelled in %v", cancelled)
		}
	})
}

func TestAnEndlessEarthquakeHasACountInSIB7(t *testing.T) {
	inLab(t, func(l *lab) {
		core, du := l.start(fakedu.Config{Kind: fakedu.Standard})
		quake := l.earthquake()
		core.warn(quake, home)
		time.Sleep(5 * time.Minute)
		l.expectOnAir(du, home, quake.Key)
		for _, asked := range fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](du) {
			if asked.Broadcasts == 0 {
				l.t.Errorf("%s is asked for with a count of 0", asked.SIBType)
			}
		}
		core.cancel(quake.Key)
		l.expectSilence(du)
	})
}

func TestUEsThatNoBroadcastReachesAreReported(t *testing.T) {
	withEachKind(t, func(l *lab, kind fakedu.Kind) {
		ues := []f1ap.UEInCell{{UE: 7, CGI: home}, {UE: 9, CGI: home}}
		core, _ := l.start(fakedu.Config{Kind: kind, Unreached: ues})
		request := l.warning(1, 1)
		core.warn(request, home)
		l.expectLog(request.String() + " does not reach 2 UEs")
		l.expectLog("[7 9]")
	})
}
