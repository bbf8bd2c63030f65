package ueransim

import (
	"bytes"
	"context"
	"errors"
	"net/netip"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience bounds the wait for a datagram. Only a test that has failed waits so long.
const patience = 30 * time.Second

const (
	firstCell  rrc.CellIdentity = 0x10
	secondCell rrc.CellIdentity = 0x20
)

var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// serve runs a link of two cells until the test ends.
func serve(t *testing.T, config LinkConfig) *Link {
	t.Helper()
	config.Listen = anyPort
	config.Cells = []rrc.CellIdentity{firstCell, secondCell}
	link, err := Listen(config)
	check(t, err)

	served := make(chan struct{})
	go func() {
		link.Serve(t.Context())
		close(served)
	}()
	t.Cleanup(func() { testenv.Receive(t, served, "Serve to return after its context has ended") })
	return link
}

func dial(t *testing.T, link netip.AddrPort, cell rrc.Optional[rrc.CellIdentity]) *Receiver {
	t.Helper()
	receiver, err := Dial(link, cell)
	check(t, err)
	t.Cleanup(func() { _ = receiver.Close() })
	return receiver
}

func receiveWithin(t *testing.T, limit time.Duration, receiver *Receiver) (Reception, error) {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	return receiver.Receive(ctx)
}

// join has a receiver send heartbeats until the link knows it.
func join(t *testing.T, link *Link, receiver *Receiver) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for link.UEs() == 0 {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for the link to admit the receiver")
		}
		got, err := receiveWithin(t, 10*time.Millisecond, receiver)
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %+v, %v before anything was transmitted", got, err)
		}
	}
}

// busyAir returns one SIB1 period of a cell with a warning and an MBS session, and
// the SI message that has the warning. The first transmission is SIB1.
func busyAir(t *testing.T) (air []plugin.Transmission, warning []byte) {
	scene := airtest.New(t)
	scene.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	scene.Run(5120 * time.Millisecond)
	scene.Send(airtest.Once(cbs.National, 1, 1))

	for _, tx := range scene.During(160*time.Millisecond, rrc.ChannelSI) {
		if scene.FirstSIB(tx).Type() == rrc.TypeSIB8 {
			warning = tx.Payload
		}
	}
	return scene.Sent, warning
}

// withSchedulingOf returns the stock SIB1 with the scheduling information of the node's.
func withSchedulingOf(t *testing.T, nodeSIB1, stockSIB1 []byte) []byte {
	t.Helper()
	own, err := rrc.ParseSIB1(nodeSIB1)
	check(t, err)
	template, _, err := rrc.NewSIB1Template(stockSIB1)
	check(t, err)
	merged, err := template.WithScheduling(own.Scheduling, own.SchedulingV1700)
	check(t, err)
	return merged
}

func minimalSIB2Message(t *testing.T) []byte {
	t.Helper()
	sib2 := &rrc.EncodedSIB{SIBType: 2, Bytes: rrc.MinimalSIB2()}
	encoded, err := rrc.SystemInformation{SIBs: []rrc.SIB{sib2}}.Append(nil, rrc.Standard)
	check(t, err)
	return encoded
}

func TestARelayChangesOnlySIB1AndAddsWhatAStockUECanRead(t *testing.T) {
	gnb := newStockPeer(t, "nr-gnb")
	ue := newStockPeer(t, "nr-ue")
	link := serve(t, LinkConfig{Upstream: gnb.address()})
	stockSIB1 := vectors.AllSIB1(t)[0].Hex

	// Until the node transmits, everything passes unchanged in both directions.
	var relay netip.AddrPort
	uplink := func(what, datagram string) {
		t.Helper()
		ue.send(link.Addr(), datagram)
		relay = gnb.want(what, datagram)
	}
	downlink := func(what, datagram string) {
		t.Helper()
		gnb.send(relay, datagram)
		ue.want(what, datagram)
	}
	const pduAck messageType = 7
	uplink("the heartbeat", ueHeartbeat)
	uplink("user data", header(pduTransmission, stockUEID)+"02000000070000000100000002cafe")
	uplink("a datagram that is not RLS", "ff")
	downlink("the heartbeat's answer", header(heartbeatAck, stockGNBID)+"fffffff0")
	downlink("the stock SIB1", broadcast(stockSIB1))
	downlink("the acknowledgement of the data", header(pduAck, stockGNBID)+"0000000100000007")

	// The UE gets the node's SIB1 and SI messages, but no Short Message, SIB20 or MCCH.
	air, warning := busyAir(t)
	for _, tx := range air {
		link.Transmit(tx)
	}
	mergedSIB1 := withSchedulingOf(t, air[0].Payload, stockSIB1)
	ue.want("the merged SIB1", broadcast(mergedSIB1))
	ue.want("SIB2", broadcast(minimalSIB2Message(t)))
	ue.want("the warning", broadcast(warning))
	ue.want("the warning again", broadcast(warning))

	// From then on, the SIB1 of nr-gnb gets the node's scheduling too.
	gnb.send(relay, broadcast(stockSIB1))
	ue.want("the merged SIB1 in the place of the stock one", broadcast(mergedSIB1))
}

func TestAloneItIsABarredCellInTheUEsVersion(t *testing.T) {
	ue := newStockPeer(t, "nr-ue")
	link := serve(t, LinkConfig{})

	ue.send(link.Addr(), ueHeartbeat)
	ue.want("the heartbeat's answer", header(heartbeatAck, link.own.id)+"ffffffff")

	air, _ := busyAir(t)
	link.Transmit(air[0])
	ue.want("a barred MIB", header(pduTransmission, link.own.id)+"01000000000000000000000003000000")
}

func TestAReceiverGetsEverythingOfItsCellWithItsSlot(t *testing.T) {
	link := serve(t, LinkConfig{})
	receiver := dial(t, link.Addr(), rrc.Some(secondCell))
	air, _ := busyAir(t)
	if !slices.ContainsFunc(air, func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelMCCH }) {
		t.Fatal("the air has no MCCH")
	}
	join(t, link, receiver)

	for i, tx := range air {
		link.Transmit(plugin.Transmission{Cell: tx.Cell, Channel: rrc.ChannelSI, Payload: []byte("of the first cell")})
		tx.Cell.Cell = secondCell
		link.Transmit(tx)

		got, err := receiveWithin(t, patience, receiver)
		if err != nil {
			t.Fatalf("waiting for the %s of slot %d: %v", tx.Channel, tx.Slot, err)
		}
		if got.Slot != tx.Slot || got.Channel != tx.Channel || !bytes.Equal(got.Payload, tx.Payload) {
			t.Fatalf("got %+v, want %+v", got, tx)
		}
		if isFirst := i == 0; got.Entered != isFirst {
			t.Fatalf("Entered is %t in reception %d", got.Entered, i)
		}
	}
}

func TestAReceiverTellsAStockCell(t *testing.T) {
	gnb := newStockPeer(t, "nr-gnb")
	receiver := dial(t, gnb.address(), rrc.Optional[rrc.CellIdentity]{})
	verdict := make(chan error, 1)
	go func() {
		_, err := receiveWithin(t, patience, receiver)
		verdict <- err
	}()

	_, from := gnb.receive("the receiver's heartbeat")
	gnb.send(from, header(heartbeatAck, stockGNBID)+"ffffffff")

	if err := testenv.Receive(t, verdict, "Receive to return"); !errors.Is(err, ErrStockCell) {
		t.Errorf("waiting for the receiver to report a stock cell: got %v", err)
	}
	want := version{3, 2, 9}
	if got := receiver.heartbeat.version; got != want {
		t.Errorf("the receiver speaks version %v, want the cell's %v", got, want)
	}
}

func FuzzDatagram(f *testing.F) {
	fromCell := func(kind messageType, body []byte) []byte {
		return message{version: defaultVersion, kind: kind, sender: stockGNBID, body: body}.bytes()
	}
	ack := fromCell(heartbeatAck, append(make([]byte, signalSize), announcement...))
	f.Add(ack)
	f.Add(fromHex(f, broadcast(vectors.AllSIB1(f)[0].Hex)))
	f.Add(fromCell(pduTransmission, extendedPDU(rrc.ChannelSI, 7, []byte{1}).bytes()))

	// Every datagram seems to come from the link's own address, so it answers only itself.
	link, err := Listen(LinkConfig{Listen: anyPort, Cells: []rrc.CellIdentity{1}})
	check(f, err)
	defer link.Close()

	f.Fuzz(func(t *testing.T, datagram []byte) {
		receiver := new(Receiver)
		_, _, err := receiver.handle(ack)
		check(t, err)
		got, _, err := receiver.handle(datagram)
		if err != nil && !errors.Is(err, ErrStockCell) {
			t.Fatal(err)
		}
		if got.Slot < 0 || !bytes.Contains(datagram, got.Payload) {
			t.Fatalf("%+v is not in the datagram", got)
		}

		clear(link.peers)
		link.fromUE(link.Addr(), datagram)
		link.fromUpstream(&peer{address: link.Addr()}, datagram)
	})
}
