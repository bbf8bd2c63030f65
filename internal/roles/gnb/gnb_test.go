package gnb_test

import (
	"bytes"
	"encoding/hex"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/free5gc/ngap/message"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An amf is played by the test.
type amf struct {
	t        *testing.T
	listener *sctp.Listener
	conn     *sctp.Conn
	free5gc.Association
}

func newAMF(t *testing.T) *amf {
	listener, err := endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}.Listen(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return &amf{t: t, listener: listener}
}

func (a *amf) in(file *config.File) {
	address := a.listener.Address()
	file.GNB.AMFs = append(file.GNB.AMFs, endpoint.N2{Host: endpoint.HostOf(address.AddrPort), UDPPort: address.UDPPort})
}

func (a *amf) check(err error) {
	if a.t.Helper(); err != nil {
		a.t.Fatal(err)
	}
}

func (a *amf) accept() *free5gc.NGSetupRequest {
	conn, err := a.listener.Accept(a.t.Context())
	a.check(err)
	a.t.Cleanup(func() { _ = conn.Close() })
	a.conn, a.Association = conn, free5gc.Association{Transport: conn}
	request, _ := a.next().(*free5gc.NGSetupRequest)
	return request
}

func (a *amf) next() free5gc.Message {
	m, err := a.ReceiveMessage(a.t.Context())
	a.check(err)
	return m
}

func (a *amf) exchange(m free5gc.Message) string {
	a.check(a.SendMessage(a.t.Context(), m))
	return free5gc.Name(a.next())
}

func (a *amf) welcome() {
	if got := a.exchange(a.accept().Welcome("test")); got != "PWSRestartIndication" {
		a.t.Fatalf("after NG Setup comes a %s", got)
	}
}

var everySecond = &free5gc.WriteReplaceWarningRequest{WriteReplace: airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1))}

func watch(s *servetest.Server, channel rrc.Channel) <-chan []byte {
	payloads := make(chan []byte, 1)
	s.GNB.Watch(func(tx plugin.Transmission) {
		if tx.Channel == channel && len(payloads) == 0 {
			payloads <- tx.Payload
		}
	})
	return payloads
}

func TestItWaitsAsToldReconnectsAndBroadcastsMeanwhile(t *testing.T) {
	t.Parallel()
	a, b := newAMF(t), newAMF(t)
	s := servetest.Start(t, servetest.GNB, a.in, b.in)
	healthy := func() bool {
		_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
		return err == nil
	}
	a.accept()
	refused := time.Now()
	a.check(a.SendMessage(t.Context(), &free5gc.NGSetupFailure{Cause: free5gc.UnspecifiedFailure, TimeToWait: time.Second}))
	if healthy() {
		t.Error("it is healthy without an AMF")
	}
	if a.welcome(); time.Since(refused) < time.Second {
		t.Error("it does not wait")
	}
	if b.welcome(); a.exchange(everySecond) != "WriteReplaceWarningResponse" || b.exchange(everySecond) != "WriteReplaceWarningResponse" || !healthy() {
		t.Error("it does not answer both")
	}
	_, _ = a.conn.Close(), b.conn.Close()
	servetest.Eventually(t, "N2 is down", func() bool { return !healthy() })
	<-watch(s, rrc.ChannelSI)
	a.check(a.SendMessage(t.Context(), a.accept().Welcome("test")))
	if got := a.exchange(new(free5gc.AMFConfigurationUpdate)); got != "AMFConfigurationUpdateAcknowledge" {
		t.Errorf("it has not restarted, and sends a %s", got)
	}
}

func TestItAcknowledgesResetsAsFree5gcReadsThem(t *testing.T) {
	t.Parallel()
	a := newAMF(t)
	servetest.Start(t, servetest.GNB, a.in)
	a.welcome()
	for _, connections := range [][]free5gc.UEConnection{nil, {{AMF: rrc.Some[uint64](1<<40 - 1)}, {AMF: rrc.Some[uint64](1), RAN: rrc.Some[uint32](70000)}}} {
		request, _ := free5gc.Marshal(&free5gc.NGReset{Cause: free5gc.UnspecifiedFailure, Connections: connections})
		want, _ := free5gc.Marshal(&free5gc.NGResetAcknowledge{Connections: connections})
		a.check(a.Send(t.Context(), request))
		if got, err := a.Receive(t.Context()); err != nil || !bytes.Equal(got, want) {
			t.Errorf("got %x, %v", got, err)
		}
		for _, pdu := range [][]byte{request, want} {
			parsed, err := message.Parse(pdu)
			a.check(err)
			if again, err := parsed.MarshalBinary(); err != nil || !bytes.Equal(again, pdu) {
				t.Errorf("free5gc writes %x as %x, %v", pdu, again, err)
			}
		}
	}
}

func TestValueTagsSurviveARestart(t *testing.T) {
	t.Parallel()
	a, dir := newAMF(t), t.TempDir()
	path := filepath.Join(dir, "gnb-208-93-NR-1.json")
	var duringRun []byte
	for _, run := range []struct {
		before func()
		tag    rrc.Optional[int]
	}{
		{func() {}, rrc.Some(0)},
		{func() {}, rrc.Some(1)},
		{func() { a.check(os.WriteFile(path, duringRun, 0o600)) }, rrc.Optional[int]{}}, // as a crash leaves it
		{func() {}, rrc.Optional[int]{}},
	} {
		run.before()
		s := servetest.Start(t, servetest.GNB, a.in, func(f *config.File) { f.StateDir = dir })
		a.welcome()
		a.exchange(everySecond)
		sib1, _ := rrc.ParseSIB1(<-watch(s, rrc.ChannelSIB1))
		if got := sib1.Scheduling.Messages[0].SIBs[0].ValueTag; got != run.tag {
			t.Errorf("the tag is %v, want %v", got, run.tag)
		}
		duringRun, _ = os.ReadFile(path)
		s.Stop()
	}
}

func TestACellThatIsNotItsUpstreamsFails(t *testing.T) {
	t.Parallel()
	a := newAMF(t)
	upstream, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IP{127, 0, 0, 1}})
	a.check(err)
	defer upstream.Close()
	s := servetest.Start(t, "gnb: {cells: [{nci: 0x20, linkIp: '127.0.0.1:0', upstream: '"+upstream.LocalAddr().String()+"'}]}", a.in)
	a.welcome()
	ue, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(s.GNB.Radio()))
	a.check(err)
	defer ue.Close()
	heartbeat, _ := hex.DecodeString("0303030004" + strings.Repeat("00", 20))
	_, _ = ue.Write(heartbeat)
	_, relay, err := upstream.ReadFromUDP(heartbeat)
	a.check(err)
	sib1 := vectors.AllSIB1(t)[0].Hex
	header, _ := hex.DecodeString("0303030006" + "0000000000000001" + "01" + "00000000" + "00000001" + "000000")
	_, _ = upstream.WriteToUDP(append(append(header, byte(len(sib1))), sib1...), relay)
	if got := free5gc.Name(a.next()); got != "PWSFailureIndication" {
		t.Errorf("the AMF gets a %s", got)
	}
	s.Log.Await(t, "it is 208/93 NR cell 0x10 in TAC 1", 1)
}
