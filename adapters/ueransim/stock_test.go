package ueransim

import (
	"encoding/hex"
	"fmt"
	"net"
	"net/netip"
	"testing"
	"time"
)

// These are pieces of RLS 3.2.9 in hexadecimal. They are written out, so that the
// tests do not rest on the package's own encoder.
const (
	stockUEID  = 0xaa
	stockGNBID = 0xbb

	ueHeartbeat = "03" + "030209" + "04" + "00000000000000aa" + "000000010000000200000003"
)

func header(kind messageType, sender uint64) string {
	return fmt.Sprintf("03"+"030209"+"%02x%016x", kind, sender)
}

// broadcast returns the datagram in which the stock gNB sends a BCCH-DL-SCH message.
func broadcast(payload []byte) string {
	const (
		rrcKind           = "01"
		noAcknowledgement = "00000000"
		bcchDLSCH         = "00000001"
	)
	pdu := rrcKind + noAcknowledgement + bcchDLSCH + fmt.Sprintf("%08x%x", len(payload), payload)
	return header(pduTransmission, stockGNBID) + pdu
}

func fromHex(t testing.TB, digits string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(digits)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

// A stockPeer is a socket with which a test plays UERANSIM's nr-ue or nr-gnb.
type stockPeer struct {
	t      *testing.T
	name   string
	socket *net.UDPConn
}

func newStockPeer(t *testing.T, name string) stockPeer {
	t.Helper()
	socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(anyPort))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	return stockPeer{t: t, name: name, socket: socket}
}

func (s stockPeer) address() netip.AddrPort {
	return netip.MustParseAddrPort(s.socket.LocalAddr().String())
}

func (s stockPeer) send(to netip.AddrPort, digits string) {
	s.t.Helper()
	if _, err := s.socket.WriteToUDPAddrPort(fromHex(s.t, digits), to); err != nil {
		s.t.Fatal(err)
	}
}

// receive returns the next datagram in hexadecimal, and its sender.
func (s stockPeer) receive(what string) (string, netip.AddrPort) {
	s.t.Helper()
	if err := s.socket.SetReadDeadline(time.Now().Add(patience)); err != nil {
		s.t.Fatal(err)
	}
	buffer := make([]byte, maxDatagram)
	n, from, err := s.socket.ReadFromUDPAddrPort(buffer)
	if err != nil {
		s.t.Fatalf("%s is waiting for %s: %v", s.name, what, err)
	}
	return hex.EncodeToString(buffer[:n]), from
}

// want checks the next datagram, and returns its sender.
func (s stockPeer) want(what, digits string) netip.AddrPort {
	s.t.Helper()
	got, from := s.receive(what)
	if got != digits {
		s.t.Fatalf("%s gets %s, want %s: %s", s.name, got, what, digits)
	}
	return from
}
