package integration

import (
	"context"
	"fmt"
	"maps"
	"math"
	"net"
	"net/netip"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A chain runs each role in a process of its own. A second gateway plays the AMF.
//
//	cbc ── gateway ── n2 ── gnb ── radio
//	          │
//	         amf
type chain struct {
	t        *testing.T
	stateDir string

	amf, gateway, gnb, cbc *process.Process

	n2     *udpPath
	radio  netip.AddrPort
	client cbc.Client
}

func newChain(t *testing.T) *chain {
	const anyPort = 0
	amfPort := process.FreePort(t)
	gatewayPort := process.FreePort(t) // for both HTTP and SCTP over UDP
	cbcPort := process.FreePort(t)
	c := &chain{
		t:        t,
		stateDir: t.TempDir(),
		n2:       newUDPPath(t, process.LoopbackPort(gatewayPort)),
		radio:    process.LoopbackPort(process.FreePort(t)),
	}

	c.amf = c.serve(anyPort, fmt.Sprintf("gateway: {listen: %s}", overUDP(amfPort)))
	c.gateway = c.serve(gatewayPort,
		fmt.Sprintf("gateway: {listen: %s, amf: %s}", overUDP(gatewayPort), overUDP(amfPort)))
	c.gnb = c.serve(anyPort, fmt.Sprintf("gnb: {linkIp: '%s', amfs: [%s]}", c.radio, overUDP(c.n2.port())))
	c.cbc = c.serve(cbcPort, fmt.Sprintf("cbc: {amf: 'http://%s', refresh: 500ms}", process.LoopbackPort(gatewayPort)))
	c.gateway.AwaitLog("a node has joined")

	client, err := httpapi.NewClient(httpapi.Credentials{})
	check(t, err)
	t.Cleanup(client.Close)
	c.client = cbc.Client{Client: client, Root: "http://" + process.LoopbackPort(cbcPort).String()}
	return c
}

// overUDP returns the configuration of an SCTP endpoint on a UDP port.
func overUDP(port int) string { return fmt.Sprintf("{sctp: udp, udpPort: %d}", port) }

// serve starts nrcast serve with the section of one role, and waits until it is up.
func (c *chain) serve(httpPort int, section string) *process.Process {
	config := fmt.Sprintf("stateDir: %s\nhttp: {listen: '%s'}\n%s", c.stateDir, process.LoopbackPort(httpPort), section)
	p := process.Nrcast(c.t, "serve", "--config", writeFile(c.t, "nrcast.yaml", config))
	p.AwaitLog("serving HTTP")
	return p
}

// send asks the CBC for an alert that is repeated every second.
func (c *chain) send(text string) (cbc.Result, error) {
	ctx, cancel := bounded(c.t)
	defer cancel()
	options := alert.Options{Type: "extreme", Everywhere: true, PeriodSeconds: 1}
	return c.client.Send(ctx, alert.Request{Options: options, Text: text})
}

// sendConfirmed sends an alert that has to be reported as on the air.
func (c *chain) sendConfirmed(text string) *cbc.Alert {
	c.t.Helper()
	result, err := c.send(text)
	if err != nil {
		c.t.Fatalf("waiting for the CBC to send %q: %v", text, err)
	}
	if !result.Complete() {
		c.t.Fatalf("%q is not confirmed:\n%s", text, result)
	}
	return result.Alert
}

func (c *chain) cancel(id uint64) (cbc.Alert, error) {
	ctx, cancel := bounded(c.t)
	defer cancel()
	return c.client.Cancel(ctx, id)
}

// alerts returns the CBC's alerts, or only those that are still open.
func (c *chain) alerts(onlyOpen bool) ([]*cbc.Alert, error) {
	ctx, cancel := bounded(c.t)
	defer cancel()
	return c.client.List(ctx, math.MaxInt, onlyOpen)
}

// keyOf returns the message identifier and serial number of an alert that has one warning.
func keyOf(a *cbc.Alert) cbs.Key { return a.Warnings[0].Key }

// onAir returns the warnings in 2 s of the gNB's air. With a repetition period of 1 s,
// that is every running warning.
func (c *chain) onAir() map[cbs.Key]bool {
	c.t.Helper()
	const listeningSlots = 2000

	receiver, err := ueransim.Dial(c.radio, rrc.Optional[rrc.CellIdentity]{})
	check(c.t, err)
	defer receiver.Close()
	ctx, cancel := context.WithTimeout(c.t.Context(), 30*time.Second)
	defer cancel()

	keys := make(map[cbs.Key]bool)
	first := rrc.Slot(math.MaxInt64)
	for {
		heard, err := receiver.Receive(ctx)
		if err != nil {
			c.t.Fatalf("waiting for 2 s of the gNB's air: %v", err)
		}
		first = min(first, heard.Slot)
		if heard.Slot-first > listeningSlots {
			return keys
		}

		if heard.Channel == rrc.ChannelSI {
			si, err := rrc.ParseSystemInformation(heard.Payload, rrc.Extended)
			check(c.t, err)
			keys[airtest.KeyOf(airtest.SegmentOf(c.t, si.SIBs[0]))] = true
		}
	}
}

// settle waits until the CBC sees no problem and just its live alerts are on the air.
// It returns all alerts.
func (c *chain) settle() []*cbc.Alert {
	c.t.Helper()
	var all []*cbc.Alert
	servetest.Eventually(c.t, "the air is as the alerts say", func() bool {
		var err error
		all, err = c.alerts(false)
		if err != nil {
			return false
		}

		live := make(map[cbs.Key]bool)
		for _, a := range all {
			if a.Problems != nil {
				return false
			}
			if a.State == cbc.Live {
				live[keyOf(a)] = true
			}
		}
		return maps.Equal(c.onAir(), live)
	})
	return all
}

// A udpPath passes datagrams between one client and a server. While it is lossy, it
// drops a fifth of them and delays each of the rest by up to 50 ms.
type udpPath struct {
	socket *net.UDPConn
	server netip.AddrPort
	lossy  atomic.Bool
}

func newUDPPath(t *testing.T, server netip.AddrPort) *udpPath {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(process.LoopbackPort(0)))
	check(t, err)
	t.Cleanup(func() { _ = socket.Close() })

	path := &udpPath{socket: socket, server: server}
	go path.forward()
	return path
}

// port returns where the client sends to.
func (p *udpPath) port() int {
	return int(netip.MustParseAddrPort(p.socket.LocalAddr().String()).Port())
}

// forward runs until the socket is closed at the end of the test.
func (p *udpPath) forward() {
	random := chance.New(1, 7)
	var client netip.AddrPort
	for {
		datagram := make([]byte, 2048)
		n, from, err := p.socket.ReadFromUDPAddrPort(datagram)
		if err != nil {
			return
		}

		to := client
		if from != p.server {
			client = from
			to = p.server
		}
		deliver := func() { _, _ = p.socket.WriteToUDPAddrPort(datagram[:n], to) }

		switch {
		case !p.lossy.Load():
			deliver()
		case random.OneIn(5): // It is lost.
		default:
			time.AfterFunc(random.MillisecondsBelow(50), deliver)
		}
	}
}
