package gateway_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"
	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds every wait. It is long, as it only ends a test that has failed.
const patience = time.Minute

var (
	home  = plugin.DefaultConfig().PLMN
	quiet = &logrus.Logger{Out: io.Discard}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A peer is a node or an AMF that the test plays.
type peer struct {
	*sctp.Conn
	t testing.TB
}

// newPeer closes the connection when the test ends.
func newPeer(t testing.TB, conn *sctp.Conn) peer {
	t.Cleanup(func() { _ = conn.Close() }) // the test may have closed it
	return peer{Conn: conn, t: t}
}

func dial(t testing.TB, to endpoint.N2) peer {
	return newPeer(t, must(to.Dial(t.Context(), quiet)))
}

func (p peer) send(m free5gc.Message) {
	p.t.Helper()
	p.write(0, must(free5gc.Marshal(m)))
}

func (p peer) write(stream uint16, pdu []byte) {
	p.t.Helper()
	check(p.t, p.Write(p.t.Context(), sctp.Message{Stream: stream, Protocol: sctp.NGAPProtocol, Data: pdu}))
}

func (p peer) read() sctp.Message {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), patience)
	defer cancel()
	m, err := p.Read(ctx)
	check(p.t, err)
	return m
}

// expect fails the test unless the next PDU is exactly this message.
func (p peer) expect(m free5gc.Message) {
	p.t.Helper()
	want := must(free5gc.Marshal(m))
	if got := p.read().Data; !bytes.Equal(got, want) {
		p.t.Fatalf("got %x, want %x", got, want)
	}
}

// answer has the node answer the next request, which must be of the named type.
func (p peer) answer(node *plugin.Node, want string) {
	p.t.Helper()
	pdu := p.read().Data
	if got := free5gc.Name(must(free5gc.Parse(pdu))); got != want {
		p.t.Fatalf("the node gets a %s, want a %s", got, want)
	}
	p.write(0, free5gc.NewHandler(node).Answer(0, pdu))
}

// newGNB returns a gNB with one cell in the given tracking area.
func newGNB(id uint32, tac rrc.TAC) *plugin.Node {
	config := plugin.DefaultConfig()
	config.ID = id
	config.Cells[0].TAC = tac
	config.Cells[0].ID = rrc.CellIdentity(id) << 4
	return must(plugin.New(config))
}

func homeTAI(tac rrc.TAC) rrc.TAI { return rrc.TAI{PLMN: home, TAC: tac} }

// join connects a node to a gateway that has no AMF, and waits until the gateway has logged it.
func join(t testing.TB, s *servetest.Server, node *plugin.Node) peer {
	t.Helper()
	logged := fmt.Sprintf(`node="gNB %d of`, node.Identity().ID)
	before := strings.Count(s.Log.String(), logged)

	p := dial(t, s.Gateway.Endpoint())
	n2 := free5gc.Association{Transport: p}
	must(n2.Setup(t.Context(), free5gc.SetupRequest(node.Identity())))
	s.Log.Await(t, logged, before+1)
	return p
}

// listen opens an SCTP listener on a free port of loopback.
func listen(t testing.TB) *sctp.Listener {
	loopback := endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}
	listener := must(loopback.Listen(t.Context(), quiet))
	t.Cleanup(func() { check(t, listener.Close()) })
	return listener
}

// A relay is a gateway in front of an AMF that the test plays.
type relay struct {
	*servetest.Server
	amf *sctp.Listener
}

func startRelay(t testing.TB, changes ...func(*config.File)) relay {
	amf := listen(t)
	address := amf.Address()
	withAMF := func(f *config.File) {
		f.Gateway.AMF = &endpoint.N2{Host: endpoint.HostOf(address.AddrPort), UDPPort: address.UDPPort}
	}
	s := servetest.Start(t, servetest.Gateway, append(changes, withAMF)...)
	return relay{Server: s, amf: amf}
}

// associate returns the two ends of a new association through the gateway. The gateway
// also probes the AMF with associations that carry nothing, so a first message marks this one.
func (r relay) associate(t testing.TB) (node, amf peer) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	node = dial(t, r.Gateway.Endpoint())
	node.write(0, []byte("not a probe"))
	for {
		amf = newPeer(t, must(r.amf.Accept(ctx)))
		if _, err := amf.Read(ctx); err == nil {
			return node, amf
		}
	}
}

func namfOf(s *servetest.Server) namf.Client {
	return namf.Client{Client: s.Client, Root: s.HTTP.URL()}
}

// warning returns a Write-Replace Warning Request with identifier 4370.
func warning(serial cbs.SerialNumber) []byte {
	request := &free5gc.WriteReplaceWarningRequest{WriteReplace: airtest.Once(cbs.National, serial, 1)}
	return must(free5gc.Marshal(request))
}

func subscribe(t testing.TB, s *servetest.Server, class namf.Class) <-chan namf.Notification {
	notifications := make(chan namf.Notification, 4096)
	url := servetest.Mock(t, namf.Callback(func(n namf.Notification) { notifications <- n }))
	must(namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: class, Callback: url}))
	return notifications
}

// next receives from a channel, and fails the test if nothing comes.
func next[T any](t testing.TB, from <-chan T) T {
	t.Helper()
	var received T
	select {
	case received = <-from:
	case <-time.After(patience):
		t.Fatal("nothing comes")
	}
	return received
}
