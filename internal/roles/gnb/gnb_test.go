package gnb_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/free5gc/ngap/message"
	"go.uber.org/goleak"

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

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds every wait. It is long, as it only ends a test that has failed.
const patience = time.Minute

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An amf is an AMF that the test plays.
type amf struct {
	t        *testing.T
	listener *sctp.Listener
	conn     *sctp.Conn // the latest association
}

func newAMF(t *testing.T) *amf {
	t.Helper()
	loopback := endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}
	listener, err := loopback.Listen(t.Context(), nil)
	check(t, err)
	t.Cleanup(func() { check(t, listener.Close()) })
	return &amf{t: t, listener: listener}
}

// addTo makes this one of the gNB's AMFs.
func (a *amf) addTo(file *config.File) {
	address := a.listener.Address()
	n2 := endpoint.N2{Host: endpoint.HostOf(address.AddrPort), UDPPort: address.UDPPort}
	file.GNB.AMFs = append(file.GNB.AMFs, n2)
}

// accept waits for the gNB to connect, and returns its NG Setup Request.
func (a *amf) accept() *free5gc.NGSetupRequest {
	a.t.Helper()
	ctx, cancel := context.WithTimeout(a.t.Context(), patience)
	defer cancel()
	conn, err := a.listener.Accept(ctx)
	check(a.t, err)
	a.t.Cleanup(func() { _ = conn.Close() }) // the test may have closed it
	a.conn = conn
	return a.expect("NGSetupRequest").(*free5gc.NGSetupRequest)
}

func (a *amf) send(m free5gc.Message) {
	a.t.Helper()
	check(a.t, free5gc.Association{Transport: a.conn}.SendMessage(a.t.Context(), m))
}

func (a *amf) receive() []byte {
	a.t.Helper()
	ctx, cancel := context.WithTimeout(a.t.Context(), patience)
	defer cancel()
	pdu, err := a.conn.Receive(ctx)
	check(a.t, err)
	return pdu
}

// expect returns the next message, which must be of the named type.
func (a *amf) expect(name string) free5gc.Message {
	a.t.Helper()
	m, err := free5gc.Parse(a.receive())
	check(a.t, err)
	if got := free5gc.Name(m); got != name {
		a.t.Fatalf("the AMF gets a %s, want a %s", got, name)
	}
	return m
}

// welcome does NG Setup with a gNB that has just started, and so reports a restart.
func (a *amf) welcome() {
	a.t.Helper()
	a.send(a.accept().Welcome("test"))
	a.expect("PWSRestartIndication")
}

// startWarning starts a warning that is repeated every second.
func (a *amf) startWarning() {
	a.t.Helper()
	request := airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1))
	a.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
	a.expect("WriteReplaceWarningResponse")
}

// nextTransmission waits for the gNB to transmit on a channel, and returns the payload.
func nextTransmission(t *testing.T, s *servetest.Server, channel rrc.Channel) []byte {
	t.Helper()
	first := make(chan []byte, 1)
	s.GNB.Watch(func(tx plugin.Transmission) {
		if tx.Channel == channel && len(first) == 0 {
			first <- tx.Payload
		}
	})
	servetest.Eventually(t, "a transmission of "+channel.String(), func() bool { return len(first) > 0 })
	return <-first
}

func TestItWaitsAsToldReconnectsAndBroadcastsMeanwhile(t *testing.T) {
	t.Parallel()
	first := newAMF(t)
	second := newAMF(t)
	s := servetest.Start(t, servetest.GNB, first.addTo, second.addTo)
	healthy := func() bool {
		_, err := s.Client.Call(t.Context(), http.MethodGet, s.HTTP.URL()+"/healthz", httpapi.Body{})
		return err == nil
	}

	// The first AMF refuses the gNB, with a Time to Wait.
	first.accept()
	refused := time.Now()
	first.send(&free5gc.NGSetupFailure{Cause: free5gc.UnspecifiedFailure, TimeToWait: time.Second})
	if healthy() {
		t.Error("it is healthy without an AMF")
	}
	first.welcome()
	if waited := time.Since(refused); waited < time.Second {
		t.Errorf("it tries again after %v, and was told to wait 1s", waited)
	}

	// It serves both AMFs.
	second.welcome()
	first.startWarning()
	second.startWarning()
	if !healthy() {
		t.Error("it is not healthy with two AMFs")
	}

	// Both go away, and the warning stays on the air.
	check(t, first.conn.Close())
	check(t, second.conn.Close())
	servetest.Eventually(t, "N2 is down", func() bool { return !healthy() })
	nextTransmission(t, s, rrc.ChannelSI)

	// It reconnects. Its cells have not restarted, so no indication comes before this answer.
	first.send(first.accept().Welcome("test"))
	first.send(new(free5gc.AMFConfigurationUpdate))
	first.expect("AMFConfigurationUpdateAcknowledge")
}

// checkFree5gcRoundTrip wants free5gc's NGAP library to read a PDU, and to write the same bytes.
func checkFree5gcRoundTrip(t *testing.T, pdu []byte) {
	t.Helper()
	parsed, err := message.Parse(pdu)
	check(t, err)
	again, err := parsed.MarshalBinary()
	check(t, err)
	if !bytes.Equal(again, pdu) {
		t.Errorf("free5gc writes %x as %x", pdu, again)
	}
}

func TestItAcknowledgesResetsAsFree5gcReadsThem(t *testing.T) {
	t.Parallel()
	tests := map[string][]free5gc.UEConnection{
		"the whole interface": nil,
		"two UE connections": {
			{AMF: rrc.Some[uint64](1<<40 - 1)},
			{AMF: rrc.Some[uint64](1), RAN: rrc.Some[uint32](70000)},
		},
	}
	for name, connections := range tests {
		t.Run(name, func(t *testing.T) {
			a := newAMF(t)
			servetest.Start(t, servetest.GNB, a.addTo)
			a.welcome()
			request, err := free5gc.Marshal(&free5gc.NGReset{
				Cause:       free5gc.UnspecifiedFailure,
				Connections: connections,
			})
			check(t, err)
			want, err := free5gc.Marshal(&free5gc.NGResetAcknowledge{Connections: connections})
			check(t, err)

			check(t, a.conn.Send(t.Context(), request))
			if got := a.receive(); !bytes.Equal(got, want) {
				t.Errorf("got %x, want %x", got, want)
			}
			checkFree5gcRoundTrip(t, request)
			checkFree5gcRoundTrip(t, want)
		})
	}
}

func TestValueTagsSurviveARestart(t *testing.T) {
	t.Parallel()
	stateDir := t.TempDir()
	path := filepath.Join(stateDir, "gnb-208-93-NR-1.json")
	runs := []struct { // each starts from what the one before has left
		name    string
		crashes bool
		want    rrc.Optional[int]
	}{
		{name: "a new node", want: rrc.Some(0)},
		{name: "after a clean stop", want: rrc.Some(1), crashes: true},
		{name: "after a crash"},
		{name: "after a crash and a clean stop"},
	}
	for _, run := range runs {
		t.Run(run.name, func(t *testing.T) {
			a := newAMF(t)
			s := servetest.Start(t, servetest.GNB, a.addTo, func(f *config.File) { f.StateDir = stateDir })
			a.welcome()
			a.startWarning()
			sib1, err := rrc.ParseSIB1(nextTransmission(t, s, rrc.ChannelSIB1))
			check(t, err)
			if got := sib1.Scheduling.Messages[0].SIBs[0].ValueTag; got != run.want {
				t.Errorf("the value tag is %v, want %v", got, run.want)
			}

			whileRunning, err := os.ReadFile(path)
			check(t, err)
			s.Stop()
			if run.crashes {
				check(t, os.WriteFile(path, whileRunning, 0o600))
			}
		})
	}
}

// rlsHeartbeat returns the heartbeat of a UERANSIM UE whose id and position are zero.
func rlsHeartbeat() []byte {
	return slices.Concat([]byte{3, 3, 3, 0, 4}, make([]byte, 20))
}

// rlsSIB1 returns the datagram in which nr-gnb sends a SIB1.
func rlsSIB1(sib1 []byte) []byte {
	datagram := []byte{3, 3, 3, 0, 6}                     // version 3.3.0, and a PDU follows
	datagram = binary.BigEndian.AppendUint64(datagram, 1) // the sender's id
	datagram = append(datagram, 1)                        // RRC
	datagram = binary.BigEndian.AppendUint32(datagram, 0) // no acknowledgement
	datagram = binary.BigEndian.AppendUint32(datagram, 1) // BCCH-DL-SCH
	datagram = binary.BigEndian.AppendUint32(datagram, uint32(len(sib1)))
	return append(datagram, sib1...)
}

func TestACellThatIsNotItsUpstreamsFails(t *testing.T) {
	t.Parallel()
	upstream, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IP{127, 0, 0, 1}})
	check(t, err)
	defer upstream.Close()
	check(t, upstream.SetDeadline(time.Now().Add(patience)))

	a := newAMF(t)
	yaml := "gnb: {cells: [{nci: 0x20, linkIp: '127.0.0.1:0', upstream: '" + upstream.LocalAddr().String() + "'}]}"
	s := servetest.Start(t, yaml, a.addTo)
	a.welcome()

	// A UE's heartbeat is relayed to the upstream, which answers with the SIB1 of cell 0x10.
	ue, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(s.GNB.Radio()))
	check(t, err)
	defer ue.Close()
	_, err = ue.Write(rlsHeartbeat())
	check(t, err)
	_, relay, err := upstream.ReadFromUDP(make([]byte, 1500))
	check(t, err)
	_, err = upstream.WriteToUDP(rlsSIB1(vectors.AllSIB1(t)[0].Hex), relay)
	check(t, err)

	a.expect("PWSFailureIndication")
	s.Log.Await(t, "it is 208/93 NR cell 0x10 in TAC 1", 1)
}
