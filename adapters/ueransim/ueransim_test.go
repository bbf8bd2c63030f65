package ueransim

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

// A stock is a socket that speaks RLS 3.2.9 as UERANSIM does, in hexadecimal.
type stock struct {
	*net.UDPConn
	t *testing.T
}

const (
	ueHeader, gnbHeader = "03030209%02x00000000000000aa", "03030209%02x00000000000000bb"
	position            = "000000010000000200000003"
)

func newStock(t *testing.T) stock {
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(anyPort))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	return stock{socket, t}
}

func (s stock) address() netip.AddrPort { return netip.MustParseAddrPort(s.LocalAddr().String()) }

func (s stock) send(to netip.AddrPort, digits string) {
	datagram, _ := hex.DecodeString(digits)
	if _, err := s.WriteToUDPAddrPort(datagram, to); err != nil {
		s.t.Fatal(err)
	}
}

func (s stock) receive() (string, netip.AddrPort) {
	s.t.Helper()
	buffer := make([]byte, maxDatagram)
	_ = s.SetReadDeadline(time.Now().Add(time.Minute))
	n, from, err := s.ReadFromUDPAddrPort(buffer)
	if err != nil {
		s.t.Fatal(err)
	}
	return hex.EncodeToString(buffer[:n]), from
}

func (s stock) want(digits string) netip.AddrPort {
	s.t.Helper()
	got, from := s.receive()
	if got != digits {
		s.t.Fatalf("got %s, want %s", got, digits)
	}
	return from
}

func broadcast(payload []byte) string {
	return fmt.Sprintf(gnbHeader+"01%08x%08x%08x%x", transmission, 0, 1, len(payload), payload)
}

func serve(t *testing.T, config LinkConfig) *Link {
	config.Listen, config.Cells = anyPort, []rrc.CellIdentity{0x10, 0x20}
	link, err := Listen(config)
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan struct{})
	go func() { link.Serve(t.Context()); close(served) }()
	t.Cleanup(func() { <-served })
	return link
}

// busyAir returns a SIB1 period of a cell with a warning and a session.
func busyAir(t *testing.T) (air []plugin.Transmission, warning []byte) {
	s := airtest.New(t)
	s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	s.Run(5120 * time.Millisecond)
	s.Send(airtest.Once(cbs.National, 1, 1))
	for _, tx := range s.During(160*time.Millisecond, rrc.ChannelSI) {
		if s.FirstSIB(tx).Type() == rrc.TypeSIB8 {
			warning = tx.Payload
		}
	}
	return s.Sent, warning
}

func TestARelayChangesOnlySIB1AndAddsWhatAStockUECanRead(t *testing.T) {
	gnb, ue, stockSIB1 := newStock(t), newStock(t), vectors.AllSIB1(t)[0].Hex
	link := serve(t, LinkConfig{Upstream: gnb.address()})
	var relay netip.AddrPort
	for _, uplink := range []string{fmt.Sprintf(ueHeader, heartbeat) + position, fmt.Sprintf(ueHeader, transmission) + "02000000070000000100000002cafe", "ff"} {
		ue.send(link.Addr(), uplink)
		relay = gnb.want(uplink)
	}
	for _, downlink := range []string{fmt.Sprintf(gnbHeader, heartbeatAck) + "fffffff0", broadcast(stockSIB1), fmt.Sprintf(gnbHeader, 7) + "0000000100000007"} {
		gnb.send(relay, downlink)
		ue.want(downlink)
	}
	air, warning := busyAir(t)
	for _, tx := range air {
		link.Transmit(tx)
	}
	own, _ := rrc.ParseSIB1(air[0].Payload)
	template, _, _ := rrc.NewSIB1Template(stockSIB1)
	merged, _ := template.WithScheduling(own.Scheduling, own.SchedulingV1700)
	gnb.send(relay, broadcast(stockSIB1))
	sib2, _ := rrc.SystemInformation{SIBs: []rrc.SIB{&rrc.EncodedSIB{SIBType: 2, Bytes: rrc.MinimalSIB2()}}}.Append(nil, rrc.Standard)
	for _, payload := range [][]byte{merged, sib2, warning, warning, merged} { // no Short Message, SIB20 or MCCH
		ue.want(broadcast(payload))
	}
}

func TestAloneItIsABarredCellInTheUEsVersion(t *testing.T) {
	ue, link := newStock(t), serve(t, LinkConfig{})
	ue.send(link.Addr(), fmt.Sprintf(ueHeader, heartbeat)+position)
	header := "03030209%02x" + fmt.Sprintf("%016x", link.id)
	ue.want(fmt.Sprintf(header, heartbeatAck) + "ffffffff")
	air, _ := busyAir(t)
	link.Transmit(air[0])
	ue.want(fmt.Sprintf(header, transmission) + "01000000000000000000000003000000")
}

func TestAReceiverGetsEverythingOfItsCellWithItsSlot(t *testing.T) {
	link := serve(t, LinkConfig{})
	receiver, err := Dial(link.Addr(), rrc.Some[rrc.CellIdentity](0x20))
	if err != nil {
		t.Fatal(err)
	}
	defer receiver.Close()
	for link.UEs() == 0 && t.Context().Err() == nil {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, _ = receiver.Receive(ctx)
		cancel()
	}
	air, _ := busyAir(t)
	for i, tx := range air {
		link.Transmit(plugin.Transmission{Cell: tx.Cell, Channel: rrc.ChannelSI, Payload: []byte("of the other cell")})
		tx.Cell.Cell = 0x20
		link.Transmit(tx)
		if got, err := receiver.Receive(t.Context()); err != nil || got.Slot != tx.Slot || got.Channel != tx.Channel || !bytes.Equal(got.Payload, tx.Payload) || got.Entered != (i == 0) {
			t.Fatalf("got %+v, %v; want %+v", got, err, tx)
		}
	}
	if !slices.ContainsFunc(air, func(tx plugin.Transmission) bool { return tx.Channel == rrc.ChannelMCCH }) {
		t.Error("the air had no MCCH")
	}
}

func TestAReceiverTellsAStockCell(t *testing.T) {
	gnb := newStock(t)
	receiver, _ := Dial(gnb.address(), rrc.Optional[rrc.CellIdentity]{})
	defer receiver.Close()
	go func() {
		if _, from, err := gnb.ReadFromUDPAddrPort(make([]byte, 64)); err == nil {
			gnb.send(from, fmt.Sprintf(gnbHeader, heartbeatAck)+"ffffffff")
		}
	}()
	if _, err := receiver.Receive(t.Context()); !errors.Is(err, ErrStockCell) || receiver.heartbeat.version != (version{3, 2, 9}) {
		t.Errorf("%v, in version %v", err, receiver.heartbeat.version)
	}
}

func FuzzDatagram(f *testing.F) {
	ack := message{firstVersion, heartbeatAck, 0xbb, slices.Concat([]byte{0, 0, 0, 0}, announcement)}.bytes()
	relayed, _ := hex.DecodeString(broadcast(vectors.AllSIB1(f)[0].Hex))
	for _, seed := range [][]byte{ack, relayed, message{firstVersion, transmission, 0xbb, timed(rrc.ChannelSI, 7, []byte{1}).bytes()}.bytes()} {
		f.Add(seed)
	}
	sink, err := Listen(LinkConfig{Listen: anyPort, Cells: []rrc.CellIdentity{1}}) // the link answers only itself
	if err != nil {
		f.Fatal(err)
	}
	defer sink.Close()
	f.Fuzz(func(t *testing.T, datagram []byte) {
		receiver := new(Receiver)
		_, _ = receiver.take(ack)
		if got, _ := receiver.take(datagram); got.Slot < 0 || !bytes.Contains(datagram, got.Payload) {
			t.Fatalf("%+v is not in it", got)
		}
		clear(sink.peers)
		sink.fromUE(sink.Addr(), datagram)
		sink.fromUpstream(&peer{address: sink.Addr()}, datagram)
	})
}

func Example() {
	node, _ := plugin.New(plugin.DefaultConfig())
	link, _ := Listen(LinkConfig{Listen: netip.MustParseAddrPort("127.0.0.1:0"), Cells: []rrc.CellIdentity{0x10}})
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	go link.Serve(ctx)
	go func() {
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			for tx := range node.Transmissions(node.Next()) {
				link.Transmit(tx)
			}
		}
	}()

	receiver, _ := Dial(link.Addr(), rrc.Optional[rrc.CellIdentity]{})
	defer receiver.Close()
	heard, _ := receiver.Receive(ctx)
	fmt.Println(heard.Channel)
	// Output: sib1
}
