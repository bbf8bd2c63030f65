package gateway_test

import (
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

func TestAMuteNodeIsAskedAgainAndFailsNoOther(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		mute := l.join(newGNB(1, 1))
		healthy := l.join(newGNB(2, 1))
		pdu := national(1)
		for range gateway.MaxUnanswered {
			a.send(pdu, mute)
		}

		result := must(a.try(national(2), mute, healthy))
		if !slices.Equal(result.Refused, []namf.Refusal{{Instance: mute.instance, Reason: namf.QueueFull}}) {
			t.Errorf("refused %v, want only the mute node", result.Refused)
		}
		healthy.answerNext()
		a.want(heard{request: a.requests})
		a.send(stop(cbs.National, 1), mute) // starts do not crowd out a cancel

		timeOut()
		failures := a.take()
		want := namf.Failure{Key: cbs.Key{ID: cbs.National, Serial: 1}, Cancel: true, Reason: namf.TimedOut}
		if len(failures) != gateway.MaxUnanswered+1 || *failures[gateway.MaxUnanswered].Failure != want {
			t.Errorf("got %d notifications, want a time-out of each request", len(failures))
		}
		a.send(pdu, mute)
		l.wantLogged("unanswered", 1)
	})
}

func TestALongQueueDoesNotTimeOutWhileTheNodeWorks(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))
		for serial := range cbs.SerialNumber(5) {
			a.send(national(serial), n)
		}
		n.work() // the first answer is lost
		for range 4 {
			time.Sleep(namf.AnswerTimeout * 2 / 3)
			n.answerNext()
		}
		a.want(heard{request: 2}, heard{1, namf.TimedOut}, heard{request: 3}, heard{request: 4}, heard{request: 5})
	})
}

func TestAnAnswerAfterATimeOutGoesToTheRightRequest(t *testing.T) {
	elsewhere := func(r *pws.WriteReplace) { r.Area = pws.TAIList{homeTAI(2)} }
	// In each case, request 1 has timed out, and late is its answer.
	tests := map[string]func(a *labCBC, n labNode, late []byte){
		"a late answer alone": func(a *labCBC, n labNode, late []byte) {
			n.write(0, late)
			a.want(heard{request: 1})
		},
		"a lost answer, and a repeat with fewer broadcasts": func(a *labCBC, n labNode, _ []byte) {
			a.send(start(cbs.National, 1, 9), n)
			n.answerNext()
			timeOut()
			a.want(heard{request: 2})
		},
		"a late answer, and a request for another area": func(a *labCBC, n labNode, late []byte) {
			a.send(start(cbs.National, 1, 10, elsewhere), n)
			n.write(0, late)
			n.answerNext()
			a.want(heard{request: 1}, heard{request: 2})
		},
		"a late answer, a cancel and a new start": func(a *labCBC, n labNode, late []byte) {
			a.send(stop(cbs.National, 1), n)
			a.send(national(1), n)
			n.write(0, late)
			n.answerNext()
			n.answerNext()
			a.want(heard{request: 1}, heard{request: 2}, heard{request: 3})
		},
		"a lost answer, a cancel and a new start": func(a *labCBC, n labNode, _ []byte) {
			a.send(stop(cbs.National, 1), n)
			a.send(national(1), n)
			n.answerNext()
			n.answerNext()
			a.want(heard{request: 2}, heard{request: 3})
		},
		"a late answer, and the same from another caller": func(a *labCBC, n labNode, late []byte) {
			b := a.subscribe("b", true)
			b.send(national(1))
			n.write(0, late)
			b.want()
			a.want(heard{request: 1})
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			inLab(t, func(_ *testing.T, l *lab) {
				a := l.subscribe("a", true)
				n := l.join(newGNB(1, 1))
				a.send(national(1), n)
				late := n.work()
				timeOut()
				a.want(heard{1, namf.TimedOut})
				test(a, n, late)
			})
		})
	}
}

func TestALateAnswerDoesNotReachTheAMF(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		amf := l.startAMF(welcome)
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))
		a.send(national(1), n)
		late := n.work()
		time.Sleep(time.Hour)
		n.write(0, late)
		n.write(0, late) // the gateway has no request left for this one
		n.send(&free5gc.NGReset{Cause: free5gc.UnspecifiedFailure})
		if got := free5gc.Name(next(t, amf.received)); got != "NGReset" {
			t.Errorf("the AMF gets a %s", got)
		}
	}, withAMF)
}

func TestARefusalIsReportedEachTimeAndLoggedOnce(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))
		for range 3 {
			a.send(national(1), n)
			n.write(0, free5gc.Decline(n.read().Data))
			got := a.take()
			if len(got) != 1 || got[0].Failure.Reason != namf.Rejected || got[0].Failure.Detail == "" {
				t.Fatalf("got %+v, want a refusal with its cause", got)
			}
		}
		l.wantLogged("has refused a request", 1)
	})
}

func TestARequestTooLargeForTheSocketFailsAlone(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))
		// No list of cells is too long for a socket in memory, so the PDU is padded.
		large := append(national(1), make([]byte, sctp.MaxMessage)...)
		a.send(large, n)
		a.send(large, n)
		a.send(national(2), n)
		n.answerNext()
		timeOut()
		a.want(heard{1, namf.TooLarge}, heard{2, namf.TooLarge}, heard{request: 3})
		l.wantLogged("too large", 1)
	})
}
