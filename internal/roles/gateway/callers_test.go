package gateway_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws/cbs"
)

func TestAnAnswerGoesToWhoeverAsked(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		extended := l.subscribe("a", true)
		standard := l.subscribe("b", false)
		nameless := l.subscribe("", false)
		unsubscribed := &labCBC{lab: l, name: "c"}
		n := l.join(newGNB(1, 1))
		want := func(what string, counts [3]int) {
			t.Helper()
			if got := [3]int{len(extended.take()), len(standard.take()), len(nameless.take())}; got != counts {
				t.Errorf("%s: the subscribers get %v notifications, want %v", what, got, counts)
			}
		}

		extended.send(national(1), n)
		standard.send(national(1))
		n.answerNext()
		want("the first of two requests with one key", [3]int{1, 0, 0})
		n.answerNext()
		want("the second", [3]int{0, 1, 0})
		nameless.send(national(2))
		n.answerNext()
		want("a transfer without an nfId", [3]int{0, 1, 1})
		unsubscribed.send(national(3))
		n.answerNext()
		want("an nfId that no subscription has", [3]int{0, 0, 1})
		n.send(free5gc.RestartIndications(n.gnb.Identity(), n.gnb.Identity().Cells...)[0])
		want("an indication", [3]int{1, 1, 1})

		standard.send(national(4))
		timeOut()
		want("a time-out of a standard caller", [3]int{})
		n.answerNext()
		want("its late answer", [3]int{0, 1, 0})
		if !l.roster("a").Subscribed || l.roster("c").Subscribed {
			t.Error("the roster is wrong about who has subscribed")
		}
	})
}

func (c *labCBC) wantKeyInUse(when string, pdu []byte, n labNode) {
	c.t.Helper()
	if _, err := c.try(pdu, n); !namf.HasCause(err, namf.KeyInUse) {
		c.t.Errorf("%s: got %v, want %s", when, err, namf.KeyInUse)
	}
}

func TestAKeyIsItsCallersUntilEveryNodeHasConfirmedTheCancel(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		b := l.subscribe("b", true)
		first := l.join(newGNB(1, 1))
		twin := l.join(newGNB(1, 1))

		a.send(national(1), first, twin)
		b.wantKeyInUse("a start", national(1), first)
		b.wantKeyInUse("a cancel", stop(cbs.National, 1), first)

		// The answer to a cancel does not free a key that has been started again since.
		a.send(stop(cbs.National, 1), first, twin)
		a.send(national(1), twin)
		for _, n := range []labNode{first, first, twin, twin, twin} {
			n.answerNext()
		}
		b.wantKeyInUse("after a new start", national(1), first)

		check(t, twin.Close())
		b.wantKeyInUse("while a node is away", national(1), first)
		twin = l.join(twin.gnb)
		a.send(stop(cbs.National, 1), twin)
		b.wantKeyInUse("before the answer", national(1), first)
		twin.answerNext()
		b.send(national(1), first)
	})
}

func TestAKeyIsFreeSomeTimeAfterItsCount(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		a := l.subscribe("a", true)
		b := l.subscribe("b", true)
		n := l.join(newGNB(1, 1))
		a.send(start(cbs.National, 1, 60), n)
		a.send(start(cbs.National, 2, 0), n)
		time.Sleep(106 * time.Minute)
		b.wantKeyInUse("while a slow node may still count", national(1), n)
		time.Sleep(time.Hour)
		b.send(national(1), n)
		b.wantKeyInUse("without a count", national(2), n)
	})
}

func TestALostNotificationShowsInTheRoster(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))
		answerWith := func(refusals int32, wantLosses uint64) {
			t.Helper()
			a.refusals.Store(refusals)
			a.send(national(1), n)
			n.answerNext()
			time.Sleep(time.Second)
			if got := l.roster("a").Nodes[0].Losses; got != wantLosses {
				t.Errorf("after %d refused posts there are %d losses, want %d", refusals, got, wantLosses)
			}
		}
		answerWith(1, 0)
		a.want(heard{request: 1})
		answerWith(100, 1)
		answerWith(100, 2)
		l.wantLogged("does not take its notifications", 1)
		if losses := l.roster("b").Nodes[0].Losses; losses != 0 {
			t.Errorf("another caller has %d losses", losses)
		}
	})
}

func TestNoNotificationIsDroppedOfAThousandCancelsToAHundredNodes(t *testing.T) {
	const (
		cancels = 1000
		nodes   = 100
	)
	inLab(t, func(t *testing.T, l *lab) {
		a := l.subscribe("a", true)
		var all []labNode
		for id := range uint32(nodes) {
			all = append(all, l.join(newGNB(id, 1)))
		}
		a.refusals.Store(1) // all the answers pile up while the gateway waits to try again
		for serial := range cbs.SerialNumber(cancels) {
			a.send(stop(cbs.National, serial), all...)
			answer := must(free5gc.Marshal(&free5gc.PWSCancelResponse{Key: cbs.Key{ID: cbs.National, Serial: serial}}))
			for _, n := range all {
				n.read()
				n.write(0, answer)
			}
		}
		time.Sleep(time.Second)

		last := make(map[namf.Instance]namf.RequestID)
		received := a.take()
		for _, n := range received {
			last[n.Instance]++
			if n.Request != last[n.Instance] || n.Failure != nil {
				t.Fatalf("got %+v, want the answer to request %d", n, last[n.Instance])
			}
		}
		if len(received) != cancels*nodes {
			t.Errorf("got %d notifications, want %d", len(received), cancels*nodes)
		}
	})
}

func TestAnEmptyListOfInstancesIsNotEveryNode(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		l.join(newGNB(1, 1))
		result, err := l.client.Transfer(t.Context(), namf.Transfer{PDU: national(1), Instances: []namf.Instance{}})
		if err == nil {
			t.Errorf("it goes to %v", result.Nodes)
		}
	})
}
