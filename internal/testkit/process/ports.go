package process

import (
	"net"
	"net/netip"
	"os"
	"sync"
	"testing"
)

// reservedPorts has the ports that FreePort has tried, so that no two tests get the same.
var reservedPorts sync.Map

// FreePort returns a loopback port that is free for TCP and UDP. It is below the ports
// that the kernel hands out, so it stays free while a process restarts.
func FreePort(t testing.TB) int {
	t.Helper()
	const (
		lowest = 20000
		limit  = 32000
	)
	// Test binaries that run at the same time start in different blocks of 100 ports.
	block := os.Getpid() % 100
	for port := lowest + 100*block; port < limit; port++ {
		_, reserved := reservedPorts.LoadOrStore(port, true)
		if !reserved && isFree(LoopbackPort(port).String()) {
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}

// LoopbackPort returns a port of 127.0.0.1.
func LoopbackPort(port int) netip.AddrPort {
	return netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), uint16(port))
}

func isFree(address string) bool {
	tcp, err := net.Listen("tcp", address)
	if err != nil {
		return false
	}
	defer tcp.Close()

	udp, err := net.ListenPacket("udp", address)
	if err != nil {
		return false
	}
	defer udp.Close()
	return true
}
