package gateway_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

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

// A peer is a node or an AMF that the test plays.
type peer struct {
	*sctp.Conn
	t testing.TB
}

func (p peer) send(m free5gc.Message) { p.write(0, must(free5gc.Marshal(m))) }

func (p peer) write(stream uint16, pdu []byte) {
	if err := p.Write(p.t.Context(), sctp.Message{Stream: stream, Protocol: sctp.NGAPProtocol, Data: pdu}); err != nil {
		p.t.Error(err)
	}
}

func (p peer) read() sctp.Message {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), time.Minute)
	defer cancel()
	m, err := p.Read(ctx)
	if err != nil {
		p.t.Fatal(err)
	}
	return m
}

func (p peer) want(pdu []byte) {
	p.t.Helper()
	if got := p.read().Data; !bytes.Equal(got, pdu) {
		p.t.Fatalf("got %x, want %x", got, pdu)
	}
}

// answer has a node answer one request, and returns its name.
func (p peer) answer(node *plugin.Node) string {
	p.t.Helper()
	pdu := p.read().Data
	p.write(0, free5gc.NewHandler(node).Answer(0, pdu))
	return free5gc.Name(must(free5gc.Parse(pdu)))
}

func dial(t testing.TB, to endpoint.N2) peer {
	conn := must(to.Dial(t.Context(), quiet))
	t.Cleanup(func() { _ = conn.Close() })
	return peer{conn, t}
}

func nodeIn(id uint32, tac rrc.TAC) *plugin.Node {
	config := plugin.DefaultConfig()
	config.ID, config.Cells[0].TAC, config.Cells[0].ID = id, tac, rrc.CellIdentity(id)<<4
	return must(plugin.New(config))
}

// join is for a gateway without an AMF.
func join(t testing.TB, s *servetest.Server, node *plugin.Node) peer {
	name := fmt.Sprintf(`node="gNB %d of`, node.Identity().ID)
	before := strings.Count(s.Log.String(), name)
	p := dial(t, s.Gateway.Endpoint())
	must(free5gc.Association{Transport: p}.Setup(t.Context(), free5gc.SetupRequest(node.Identity())))
	s.Log.Await(t, name, before+1)
	return p
}

// withAMF returns a gateway before an AMF, and a function that makes an association through it.
func withAMF(t testing.TB) (*servetest.Server, func() (node, amf peer)) {
	listener := must(endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1"}}.Listen(t.Context(), quiet))
	t.Cleanup(func() { _ = listener.Close() })
	s := servetest.Start(t, servetest.Gateway, func(f *config.File) {
		f.Gateway.AMF = &endpoint.N2{Host: endpoint.HostOf(listener.Address().AddrPort), UDPPort: listener.Address().UDPPort}
	})
	return s, func() (node, amf peer) {
		node, amf = dial(t, s.Gateway.Endpoint()), peer{must(listener.Accept(t.Context())), t}
		t.Cleanup(func() { _ = amf.Close() })
		return node, amf
	}
}

func namfOf(s *servetest.Server) namf.Client {
	return namf.Client{Client: s.Client, Root: s.HTTP.URL()}
}

func warning(serial cbs.SerialNumber) []byte {
	return must(free5gc.Marshal(&free5gc.WriteReplaceWarningRequest{WriteReplace: airtest.Once(cbs.National, serial, 1)}))
}

// callback serves HTTP/2 in cleartext.
func callback(t testing.TB, handler http.Handler) string {
	server := httptest.NewUnstartedServer(handler)
	server.Config.Protocols = new(http.Protocols)
	server.Config.Protocols.SetUnencryptedHTTP2(true)
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}

func subscribe(t testing.TB, s *servetest.Server, class namf.Class) <-chan namf.Notification {
	notifications := make(chan namf.Notification, 4096)
	url := callback(t, namf.Callback(func(n namf.Notification) { notifications <- n }))
	must(namfOf(s).Subscribe(t.Context(), namf.Subscription{Class: class, Callback: url}))
	return notifications
}

func next[T any](t testing.TB, from <-chan T) (v T) {
	t.Helper()
	select {
	case v = <-from:
	case <-time.After(time.Minute):
		t.Fatal("nothing comes")
	}
	return v
}
