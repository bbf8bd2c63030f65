package integration

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A chain is each role in a process of its own. A second gateway plays the AMF, and
// the gNB's packets cross a path that can be made bad.
type chain struct {
	t                      *testing.T
	amf, gateway, gnb, cbc *process
	centre                 cbc.Client
	radio                  netip.AddrPort
	lossy                  atomic.Bool
	state                  string
}

func newChain(t *testing.T) *chain {
	c := &chain{t: t, state: t.TempDir(), radio: netip.MustParseAddrPort(fmt.Sprint("127.0.0.1:", freePort(t)))}
	serve := func(port int, sections string, args ...any) *process {
		yaml := fmt.Sprintf("stateDir: %s\nhttp: {listen: '127.0.0.1:%d'}\n", c.state, port) + fmt.Sprintf(sections, args...)
		p := startNrcast(t, "serve", "--config", writeFile(t, "nrcast.yaml", yaml))
		p.log.Await(t, "serving HTTP", 1)
		return p
	}
	amfPort, gatewayPort, cbcPort := freePort(t), freePort(t), freePort(t)
	c.amf = serve(0, "gateway: {listen: {sctp: udp, udpPort: %d}}", amfPort)
	c.gateway = serve(gatewayPort, "gateway: {listen: {sctp: udp, udpPort: %d}, amf: {sctp: udp, udpPort: %d}}", gatewayPort, amfPort)
	c.gnb = serve(0, "gnb: {linkIp: '%s', amfs: [{sctp: udp, udpPort: %d}]}", c.radio, c.path(gatewayPort))
	c.cbc = serve(cbcPort, "cbc: {amf: 'http://127.0.0.1:%d', refresh: 500ms}", gatewayPort)
	c.gateway.log.Await(t, "a node has joined", 1)
	client, err := httpapi.NewClient(httpapi.Credentials{})
	check(t, err)
	t.Cleanup(client.Close)
	c.centre = cbc.Client{Client: client, Root: fmt.Sprint("http://127.0.0.1:", cbcPort)}
	return c
}

// path returns a port that leads to another. While lossy, it drops a fifth of the
// packets and holds each of the rest for up to 50 ms.
func (c *chain) path(to int) (port int) {
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IP{127, 0, 0, 1}})
	check(c.t, err)
	c.t.Cleanup(func() { _ = socket.Close() })
	go func() {
		far, random := netip.MustParseAddrPort(fmt.Sprint("127.0.0.1:", to)), rand.New(rand.NewPCG(1, 7))
		var near netip.AddrPort
		for {
			packet := make([]byte, 2048)
			n, from, err := socket.ReadFromUDPAddrPort(packet)
			if err != nil {
				return
			}
			destination := near
			if from != far {
				near, destination = from, far
			}
			pass := func() { _, _ = socket.WriteToUDPAddrPort(packet[:n], destination) }
			if !c.lossy.Load() {
				pass()
			} else if random.IntN(5) > 0 {
				time.AfterFunc(time.Duration(random.IntN(50))*time.Millisecond, pass)
			}
		}
	}()
	return int(netip.MustParseAddrPort(socket.LocalAddr().String()).Port())
}

func (c *chain) send(ctx context.Context, text string) (cbc.Result, error) {
	return c.centre.Send(ctx, alert.Request{Options: alert.Options{Type: "extreme", Everywhere: true, PeriodSeconds: 1}, Text: text})
}

// onAir listens for 2 s of air. With a period of 1 s, every running warning is in that.
func (c *chain) onAir() map[cbs.Key]bool {
	receiver, err := ueransim.Dial(c.radio, rrc.Optional[rrc.CellIdentity]{})
	check(c.t, err)
	defer receiver.Close()
	ctx, cancel := context.WithTimeout(c.t.Context(), 30*time.Second)
	defer cancel()
	keys := make(map[cbs.Key]bool)
	for first := rrc.Slot(math.MaxInt64); ; {
		heard, err := receiver.Receive(ctx)
		check(c.t, err)
		if first = min(first, heard.Slot); heard.Slot-first > 2000 {
			return keys
		}
		if si, err := rrc.ParseSystemInformation(heard.Payload, rrc.Extended); heard.Channel == rrc.ChannelSI && err == nil {
			sib, _ := si.SIBs[0].(*rrc.SIB8)
			keys[cbs.Key{ID: cbs.MessageIdentifier(sib.MessageIdentifier), Serial: cbs.SerialNumber(sib.SerialNumber)}] = true
		}
	}
}

// settle waits until the CBC sees no problem, and then wants the air to be as it says.
func (c *chain) settle() (all []*cbc.Alert) {
	live := make(map[cbs.Key]bool)
	servetest.Eventually(c.t, "the air is as the alerts say", func() bool {
		var err error
		all, err = c.centre.List(c.t.Context(), math.MaxInt, false)
		clear(live)
		for _, a := range all {
			if a.State == cbc.Live {
				live[a.Warnings[0].Key] = true
			}
		}
		return err == nil && cbc.Result{Ended: all}.Complete() && maps.Equal(c.onAir(), live)
	})
	return all
}
