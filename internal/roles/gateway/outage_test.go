package gateway_test

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

const amfName = "amf"

// A labAMF answers NG Setup, and passes on all else that it gets.
type labAMF struct {
	received chan free5gc.Message
	stop     func()
}

// A policy gives an AMF's answer to NG Setup, or nil for none.
type policy func(*free5gc.NGSetupRequest) free5gc.Message

func welcome(setup *free5gc.NGSetupRequest) free5gc.Message { return setup.Welcome(amfName) }

func (l *lab) startAMF(answer policy) labAMF {
	ctx, cancel := context.WithCancel(l.t.Context())
	listener := must(l.address(amfPort).Listen(ctx, quiet))
	var running sync.WaitGroup
	amf := labAMF{received: make(chan free5gc.Message, 100), stop: func() {
		cancel()
		running.Wait()
		synctest.Wait()
	}}
	running.Go(func() {
		defer listener.Close()
		for {
			conn, err := listener.Accept(ctx)
			if err != nil {
				return
			}
			running.Go(func() { amf.serve(ctx, conn, answer) })
		}
	})
	return amf
}

func (amf labAMF) serve(ctx context.Context, conn *sctp.Conn, answer policy) {
	defer conn.Close()
	_ = free5gc.Association{Transport: conn}.Serve(ctx, func(pdu []byte) []byte {
		message := must(free5gc.Parse(pdu))
		setup, isSetup := message.(*free5gc.NGSetupRequest)
		if !isSetup {
			amf.received <- message
			return nil
		}
		if reply := answer(setup); reply != nil {
			return must(free5gc.Marshal(reply))
		}
		return nil
	})
}

// wantSetUpBy fails the test unless NG Setup is accepted under that name, or by nobody if it is empty.
func (l *lab) wantSetUpBy(name string, setup *free5gc.NGSetupRequest) peer {
	l.t.Helper()
	p, response, err := l.setUp(setup)
	if (err == nil && response.Name != name) || (err != nil && name != "") {
		l.t.Fatalf("%s gets %+v and %v, want to be accepted by %q", setup.Node, response, err, name)
	}
	return p
}

func (l *lab) wantAMFFault(want string) {
	l.t.Helper()
	got := l.roster("").AMFFault
	if !strings.Contains(got, want) || (got == "") != (want == "") {
		l.t.Fatalf("the AMF's fault is %q, want %q", got, want)
	}
}

func setupOf(id uint32) *free5gc.NGSetupRequest {
	return free5gc.SetupRequest(newGNB(id, 1).Identity())
}

func TestWarningsReachANodeWhileTheAMFIsDown(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		amf := l.startAMF(welcome)
		a := l.subscribe("a", true)
		n := l.join(newGNB(1, 1))

		// The node has to learn that its UEs' contexts are gone.
		amf.stop()
		if _, err := n.Read(t.Context()); err == nil {
			t.Fatal("the association outlives the AMF")
		}
		p, response, err := l.setUp(setupOf(1))
		check(t, err)
		if response.Capacity != 0 {
			t.Errorf("the gateway offers UEs a capacity of %d", response.Capacity)
		}
		l.wantAMFFault("the AMF at 127.0.0.1:2 cannot be reached")

		time.Sleep(time.Hour)
		n.peer = p
		a.send(national(1))
		n.answerNext()
		a.want(heard{request: 1})
		l.wantLogged("the AMF cannot be reached", 1)

		l.startAMF(welcome)
		time.Sleep(5 * time.Second)
		l.wantAMFFault("")
		l.wantLogged("the node has to set up with it", 1)
		l.wantSetUpBy(amfName, setupOf(1))
	}, withAMF)
}

func TestTheGatewayStandsInOnlyWhereThatIsSafe(t *testing.T) {
	const refusedID = 2
	inLab(t, func(t *testing.T, l *lab) {
		amf := l.startAMF(func(setup *free5gc.NGSetupRequest) free5gc.Message {
			if setup.Node.ID == refusedID {
				return &free5gc.NGSetupFailure{Cause: free5gc.UnknownPLMN}
			}
			return welcome(setup)
		})
		ueransim := setupOf(1)
		ueransim.Name = "UERANSIM-gnb-208-93-1"
		foreign := setupOf(3)
		foreign.TrackingAreas[0].Networks[0].PLMN = rrc.PLMN{MCC: "001", MNC: "01"}
		l.wantSetUpBy(amfName, ueransim)
		l.wantSetUpBy("", setupOf(refusedID))
		amf.stop()

		for range 3 {
			l.wantSetUpBy("", ueransim)
			l.wantSetUpBy("", setupOf(refusedID))
			l.wantSetUpBy("", foreign)
		}
		_, err := l.subscribe("a", true).try(national(1))
		if err == nil || !strings.Contains(err.Error(), "the AMF at") {
			t.Errorf("a transfer gives %v, want the AMF as the cause", err)
		}

		// A new node first has to show that it comes back.
		l.wantSetUpBy("", setupOf(4))
		l.wantSetUpBy("nrcast-gateway", setupOf(4))

		// A node that tries only once gets to the AMF, though the gateway has not yet seen it come back.
		l.startAMF(welcome)
		l.wantSetUpBy(amfName, ueransim)
		l.wantAMFFault("")
	}, withAMF)
}

func TestAnAMFThatIsDownIsNoticedWithoutANode(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		time.Sleep(10 * time.Second)
		l.wantAMFFault("refused")

		amf := l.startAMF(welcome)
		l.wantSetUpBy(amfName, setupOf(1))
		time.Sleep(time.Minute)
		l.wantAMFFault("")

		amf.stop() // and the node never comes back
		time.Sleep(10 * time.Second)
		l.wantAMFFault("refused")
	}, withAMF)
}

func TestAFlappingAMFDoesNotShakeNodesOff(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		l.wantSetUpBy("", setupOf(1))
		l.wantSetUpBy("nrcast-gateway", setupOf(1))
		for range 20 {
			amf := l.startAMF(welcome)
			time.Sleep(900 * time.Millisecond)
			amf.stop()
			time.Sleep(time.Second)
		}
		l.wantLogged("an association has ended", 0)
	}, withAMF)
}

func TestAnAMFThatNeverAnswersCountsAsDown(t *testing.T) {
	inLab(t, func(t *testing.T, l *lab) {
		l.startAMF(func(*free5gc.NGSetupRequest) free5gc.Message { return nil })
		l.wantSetUpBy("", setupOf(1))

		// It takes associations, so the gateway tries it again, but ever more rarely.
		var served time.Duration
		for began := time.Now(); time.Since(began) < 10*time.Minute; {
			p, _, err := l.setUp(setupOf(1))
			if err == nil {
				l.wantAMFFault("does not answer NG Setup")
				joined := time.Now()
				_, _ = p.Read(t.Context()) // until the gateway ends the association
				served += time.Since(joined)
			}
		}
		if served < 8*time.Minute {
			t.Errorf("the node is served for %v of 10 minutes", served)
		}
	}, withAMF)
}

func TestABusyAMFDoesNotCountAsDown(t *testing.T) {
	inLab(t, func(_ *testing.T, l *lab) {
		l.startAMF(func(setup *free5gc.NGSetupRequest) free5gc.Message {
			time.Sleep(time.Duration(setup.Node.ID) * time.Second)
			return welcome(setup)
		})
		for id := range uint32(10) {
			dial(l.t, l.address(gatewayPort)).send(setupOf(id))
		}
		time.Sleep(time.Minute)
		l.wantLogged("a node has joined", 10)
		l.wantLogged("cannot be reached", 0)
	}, withAMF)
}

func TestHealthNamesTheAMFAndOurGNBJoinsWithoutIt(t *testing.T) {
	t.Parallel()
	gone := must(endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}.Listen(t.Context(), quiet))
	address := gone.Address()
	check(t, gone.Close())

	s := servetest.Start(t, servetest.Gateway+servetest.GNB, func(f *config.File) {
		f.Gateway.AMF = &endpoint.N2{Host: endpoint.HostOf(address.AddrPort), UDPPort: address.UDPPort}
	})
	_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
	if !httpapi.HasStatus(err, http.StatusServiceUnavailable) || !strings.Contains(err.Error(), "the AMF at") {
		t.Errorf("got %v, want a 503 that names the AMF", err)
	}
}
