package cu_test

import (
	"cmp"
	"context"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/memnet"
	"github.com/nrcast/nrcast/internal/roles/cu"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var (
	home  = fakedu.DefaultCGI()
	other = fakedu.CGI(0x66c001)

	kinds = map[string]fakedu.Kind{"OCUDU": fakedu.OCUDU, "OCUDU 26.10": fakedu.OCUDU2610, "standard": fakedu.Standard}
)

// gatewayPatience is how long the gateway waits for an answer.
const gatewayPatience = 3 * time.Second

// A lab is a CU on a network in memory, in virtual time.
type lab struct {
	t       *testing.T
	network memnet.Network
	log     servetest.Log
	config  cu.Config
	node    *cu.CU
	stop    func()
}

func inLab(t *testing.T, test func(*lab)) {
	synctest.Test(t, func(t *testing.T) {
		l := &lab{t: t, config: cu.Config{F1: cu.DefaultF1(), Node: plugin.DefaultConfig()}}
		l.config.Listen.Memory = l.host()
		l.config.SIPeriod = 16
		l.config.N2.AMFs = []endpoint.N2{l.endpoint(sctp.NGAPPort)}
		t.Cleanup(func() {
			if t.Failed() {
				t.Log(&l.log)
			}
		})
		test(l)
	})
}

func withEachKind(t *testing.T, test func(*lab, fakedu.Kind)) {
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) { inLab(t, func(l *lab) { test(l, kind) }) })
	}
}

func (l *lab) must(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

func (l *lab) host() *memnet.Host {
	host := l.network.NewHost(netip.MustParseAddr("127.0.0.1"))
	host.Latency = time.Millisecond
	return host
}

// endpoint returns a port of the network, as a new host reaches it or listens on it.
func (l *lab) endpoint(port uint16) endpoint.N2 {
	return endpoint.N2{Host: endpoint.Host{Name: "127.0.0.1", Port: port}, Memory: l.host()}
}

func (l *lab) surroundings() role.Surroundings {
	log := logrus.New()
	log.SetOutput(&l.log)
	return role.Surroundings{Log: log}
}

// background runs a function until the test ends, or until stop is called.
func (l *lab) background(run func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(l.t.Context()))
	var task sync.WaitGroup
	task.Go(func() { run(ctx) })
	stop = func() {
		cancel()
		task.Wait()
	}
	l.t.Cleanup(stop)
	return stop
}

func (l *lab) startCU() {
	node, err := cu.New(l.t.Context(), l.config, l.surroundings())
	l.must(err)
	l.node = node
	l.stop = l.background(func(ctx context.Context) {
		if err := node.Run(ctx); err != nil {
			l.t.Error(err)
		}
	})
}

func (l *lab) newDU(config fakedu.Config) *fakedu.DU {
	config.CU = endpoint.F1(l.endpoint(sctp.F1APPort))
	return fakedu.New(l.t, config)
}

// startDU returns once the core has heard of the DU's cells.
func (l *lab) startDU(config fakedu.Config) *fakedu.DU {
	du := l.newDU(config)
	du.Restart()
	time.Sleep(time.Second)
	return du
}

// start returns an AMF and a DU that have both joined a new CU.
func (l *lab) start(config fakedu.Config) (*amf, *fakedu.DU) {
	core := l.startAMF()
	l.startCU()
	return core, l.startDU(config)
}

func (l *lab) expectLog(text string) {
	l.t.Helper()
	if !strings.Contains(l.log.String(), text) {
		l.t.Errorf("the log lacks %q", text)
	}
}

// An amf keeps all that the node sends it.
type amf struct {
	*lab
	mu       sync.Mutex
	n2       free5gc.Association
	received []free5gc.Message
}

func (l *lab) startAMF() *amf {
	listener, err := l.endpoint(sctp.NGAPPort).Listen(l.t.Context(), nil)
	l.must(err)
	a := &amf{lab: l}
	l.background(func(ctx context.Context) {
		defer listener.Close()
		for {
			conn, err := listener.Accept(ctx)
			if err != nil {
				return
			}
			a.serve(ctx, free5gc.Association{Transport: conn})
			_ = conn.Close()
		}
	})
	return a
}

func (a *amf) serve(ctx context.Context, n2 free5gc.Association) {
	for {
		message, err := n2.ReceiveMessage(ctx)
		if err != nil {
			return
		}
		a.mu.Lock()
		a.n2 = n2
		a.received = append(a.received, message)
		a.mu.Unlock()

		switch m := message.(type) { // a failure to send shows at the next read
		case *free5gc.NGSetupRequest:
			_ = n2.SendMessage(ctx, m.Welcome("amf"))
		case *free5gc.RANConfigurationUpdate:
			_ = n2.SendMessage(ctx, new(free5gc.RANConfigurationUpdateAcknowledge))
		}
	}
}

func (a *amf) send(message free5gc.Message) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.must(a.n2.SendMessage(a.t.Context(), message))
}

// take returns the messages of one type that have come since it was last called for that type.
func take[M free5gc.Message](a *amf) []M {
	a.mu.Lock()
	defer a.mu.Unlock()
	var taken []M
	a.received = slices.DeleteFunc(a.received, func(message free5gc.Message) bool {
		m, ok := message.(M)
		if ok {
			taken = append(taken, m)
		}
		return ok
	})
	return taken
}

// await returns the one message of a type that comes within the time.
func await[M free5gc.Message](a *amf, within time.Duration) M {
	a.t.Helper()
	deadline := time.Now().Add(within)
	taken := take[M](a)
	for len(taken) == 0 && time.Now().Before(deadline) {
		time.Sleep(5 * time.Millisecond)
		taken = take[M](a)
	}
	if len(taken) != 1 {
		a.t.Fatalf("%d of %T have come within %v, want 1", len(taken), taken, within)
	}
	return taken[0]
}

// warn starts a warning, and expects the answer in the gateway's time, with these cells.
func (a *amf) warn(request pws.WriteReplace, want ...rrc.CGI) {
	a.t.Helper()
	a.send(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
	response := await[*free5gc.WriteReplaceWarningResponse](a, gatewayPatience)
	if got := cellsOf(response.Completed); !slices.Equal(got, want) {
		a.t.Fatalf("%s is completed in %v, want %v", request.Key, got, want)
	}
}

func (a *amf) sendCancel(key cbs.Key) {
	a.send(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: key}})
}

func (a *amf) cancel(key cbs.Key) []pws.CellReport {
	a.t.Helper()
	a.sendCancel(key)
	return await[*free5gc.PWSCancelResponse](a, time.Minute).Cancelled.AllCells()
}

// expectIndications checks the cells that have been reported as failed and as restarted since the last call.
func (a *amf) expectIndications(failed, restarted []rrc.CGI) {
	a.t.Helper()
	var gotFailed, gotRestarted []rrc.CGI
	for _, m := range take[*free5gc.PWSFailureIndication](a) {
		gotFailed = append(gotFailed, m.Cells...)
	}
	for _, m := range take[*free5gc.PWSRestartIndication](a) {
		gotRestarted = append(gotRestarted, m.Cells...)
	}
	if !slices.Equal(gotFailed, failed) || !slices.Equal(gotRestarted, restarted) {
		a.t.Fatalf("failed %v and restarted %v, want %v and %v", gotFailed, gotRestarted, failed, restarted)
	}
}

func cells(cgis ...rrc.CGI) []rrc.CGI { return cgis }

func cellsOf(report pws.Report) []rrc.CGI {
	var cgis []rrc.CGI
	for _, cell := range report.AllCells() {
		cgis = append(cgis, cell.CGI)
	}
	slices.SortFunc(cgis, func(a, b rrc.CGI) int { return cmp.Compare(a.Cell, b.Cell) })
	return cgis
}

// warning returns a concurrent CMAS warning of so many pages, which is repeated until it is cancelled.
func (l *lab) warning(serial, pages int) pws.WriteReplace {
	const pageLength = 93
	request := pws.WriteReplace{
		Key: cbs.Key{ID: 4371, Serial: cbs.SerialNumber(serial)}, RepetitionPeriod: 10 * time.Second, Concurrent: true,
	}
	l.must(request.SetText(cbs.Text{Body: strings.Repeat("x", pages*pageLength)}))
	return request
}

func (l *lab) earthquake() pws.WriteReplace {
	request := l.warning(1, 1) // one segment, which a phone can have whole before SIB6
	request.ID = 4352
	request.WarningType = rrc.Some(cbs.WarningType(0x0180))
	return request
}

// shown returns the keys of the alerts on a phone that has been on since a slot.
func shown(du *fakedu.DU, cell rrc.CGI, from rrc.Slot, config ue.Config) []cbs.Key {
	var keys []cbs.Key
	for _, event := range du.Shown(cell, from, config) {
		keys = append(keys, event.Alert.Key)
	}
	return keys
}

// expectOnAir checks what a phone shows that is switched on now, and listens for half a minute.
func (l *lab) expectOnAir(du *fakedu.DU, cell rrc.CGI, want ...cbs.Key) {
	l.t.Helper()
	from := du.Now()
	time.Sleep(30 * time.Second)
	got := shown(du, cell, from, ue.Config{})
	slices.SortFunc(got, func(a, b cbs.Key) int { return strings.Compare(a.String(), b.String()) })
	if !slices.Equal(got, want) {
		l.t.Fatalf("a phone in %s shows %v, want %v", cell, got, want)
	}
}
