package gateway_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
)

// A lab is a gateway in virtual time, with its N2 and its HTTP in memory.
type lab struct {
	*gateway.Gateway
	t       *testing.T
	log     *servetest.Log
	network *memnet.Network
	mux     *http.ServeMux // has the gateway's routes and the callbacks
	client  namf.Client
}

const (
	gatewayPort = 1
	amfPort     = 2
)

// A directTransport hands each request to a handler.
type directTransport struct{ http.Handler }

func (d directTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	d.ServeHTTP(recorder, r)
	return recorder.Result(), nil
}

// inLab runs a test with a gateway that has no AMF, unless a change gives it one.
func inLab(t *testing.T, test func(*testing.T, *lab), changes ...func(*lab, *gateway.Config)) {
	synctest.Test(t, func(t *testing.T) { test(t, startGateway(t, changes...)) })
}

func withAMF(l *lab, config *gateway.Config) { config.AMF = new(l.address(amfPort)) }

func startGateway(t *testing.T, changes ...func(*lab, *gateway.Config)) *lab {
	l := &lab{t: t, log: new(servetest.Log), network: new(memnet.Network), mux: http.NewServeMux()}
	l.client = namf.Client{Client: &httpapi.Client{Transport: directTransport{l.mux}}, Root: "http://127.0.0.1"}
	config := gateway.DefaultConfig()
	config.Listen = l.address(gatewayPort)
	for _, change := range changes {
		change(l, &config)
	}

	logger := logrus.New()
	logger.SetOutput(l.log)
	l.Gateway = must(gateway.New(t.Context(), config, l.client.Client, role.Surroundings{Log: logger}))
	namf.Mount(l.mux, l.Gateway)
	stopped := make(chan error)
	go func() { stopped <- l.Run(t.Context()) }()
	t.Cleanup(func() { check(t, <-stopped) })
	return l
}

func (l *lab) address(port uint16) endpoint.N2 {
	loopback := netip.MustParseAddr("127.0.0.1")
	return endpoint.N2{Host: endpoint.HostOf(netip.AddrPortFrom(loopback, port)), Memory: l.network.NewHost(loopback)}
}

func (l *lab) wantLogged(text string, times int) {
	l.t.Helper()
	synctest.Wait()
	if got := strings.Count(l.log.String(), text); got != times {
		l.t.Errorf("%q is logged %d times, want %d:\n%s", text, got, times, l.log)
	}
}

// A labNode is a gNB that answers only when the test says so.
type labNode struct {
	peer
	gnb      *plugin.Node
	instance namf.Instance
}

// setUp connects, and returns the answer to NG Setup or why there is none.
func (l *lab) setUp(request *free5gc.NGSetupRequest) (peer, *free5gc.NGSetupResponse, error) {
	p := dial(l.t, l.address(gatewayPort))
	ctx, cancel := context.WithTimeout(l.t.Context(), 5*time.Second)
	defer cancel()
	response, err := free5gc.Association{Transport: p}.Setup(ctx, request)
	if err != nil {
		check(l.t, p.Close())
	}
	synctest.Wait()
	return p, response, err
}

func (l *lab) join(gnb *plugin.Node) labNode {
	l.t.Helper()
	p, _, err := l.setUp(free5gc.SetupRequest(gnb.Identity()))
	check(l.t, err)
	nodes := l.roster("").Nodes
	return labNode{peer: p, gnb: gnb, instance: nodes[len(nodes)-1].Instance}
}

// work has the node carry out its next request, and returns the answer without sending it.
func (n labNode) work() []byte {
	n.t.Helper()
	return free5gc.NewHandler(n.gnb).Answer(0, n.read().Data)
}

func (n labNode) answerNext() {
	n.t.Helper()
	n.write(0, n.work())
	synctest.Wait()
}

func (l *lab) roster(caller string) namf.Roster {
	synctest.Wait()
	return must(l.client.WatchNodes(l.t.Context(), caller, ""))
}

// A labCBC is a caller with a subscription.
type labCBC struct {
	*lab
	name     string
	requests namf.RequestID // it numbers its transfers from 1
	refusals atomic.Int32   // how many of the next posts it refuses

	mu       sync.Mutex
	received []namf.Notification
}

func (l *lab) subscribe(name string, extended bool) *labCBC {
	c := &labCBC{lab: l, name: name}
	callback := namf.Callback(func(n namf.Notification) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.received = append(c.received, n)
	})
	path := "/callback-" + name
	l.mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
		if c.refusals.Load() > 0 {
			c.refusals.Add(-1)
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		callback.ServeHTTP(w, r)
	})
	must(l.client.Subscribe(l.t.Context(), namf.Subscription{
		Class:    namf.Everything,
		Callback: l.client.Root + path,
		Caller:   name,
		Extended: extended,
	}))
	return c
}

// try addresses a transfer to the nodes. Without any, it makes a standard transfer to all.
func (c *labCBC) try(pdu []byte, nodes ...labNode) (namf.TransferResult, error) {
	c.requests++
	transfer := namf.Transfer{PDU: pdu, WantAnswers: true, Caller: c.name, Request: c.requests}
	for _, n := range nodes {
		transfer.Instances = append(transfer.Instances, n.instance)
	}
	return c.client.Transfer(c.t.Context(), transfer)
}

func (c *labCBC) send(pdu []byte, nodes ...labNode) {
	c.t.Helper()
	result, err := c.try(pdu, nodes...)
	if err != nil || result.Refused != nil {
		c.t.Fatalf("the transfer gives %+v and %v", result, err)
	}
}

// take returns the notifications since the last call.
func (c *labCBC) take() []namf.Notification {
	synctest.Wait()
	c.mu.Lock()
	defer c.mu.Unlock()
	received := c.received
	c.received = nil
	return received
}

// A heard is a notification in short. Its failure is empty if the node has sent a PDU.
type heard struct {
	request namf.RequestID
	failure namf.Reason
}

func (c *labCBC) want(want ...heard) {
	c.t.Helper()
	var got []heard
	for _, n := range c.take() {
		h := heard{request: n.Request}
		if n.Failure != nil {
			h.failure = n.Failure.Reason
		}
		got = append(got, h)
	}
	if !slices.Equal(got, want) {
		c.t.Errorf("%q is told %v, want %v", c.name, got, want)
	}
}

// start returns a concurrent warning that is broadcast once a minute, that many times.
func start(id cbs.MessageIdentifier, serial cbs.SerialNumber, count int, changes ...func(*pws.WriteReplace)) []byte {
	request := airtest.Once(id, serial, 1)
	request.Concurrent = true
	request.RepetitionPeriod = time.Minute
	request.Broadcasts = count
	for _, change := range changes {
		change(&request)
	}
	return must(free5gc.Marshal(&free5gc.WriteReplaceWarningRequest{WriteReplace: request}))
}

func national(serial cbs.SerialNumber) []byte { return start(cbs.National, serial, 10) }

func stop(id cbs.MessageIdentifier, serial cbs.SerialNumber) []byte {
	return must(free5gc.Marshal(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: cbs.Key{ID: id, Serial: serial}}}))
}

// timeOut lets the requests that are waiting time out.
func timeOut() { time.Sleep(namf.AnswerTimeout + time.Second) }
