//go:build !386

package sctp

import (
	"errors"
	"syscall"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

func TestTheKernelGivesUpOnASilentPeer(t *testing.T) {
	testenv.NeedKernelSCTPOverUDP(t)
	listener := listen(t, UDP)
	client, _ := connect(t, listener, KernelUDP)

	// The port stays open and is not read, so the kernel gets no answer and no ICMP error.
	peer, _ := listener.acceptor.(*udpAcceptor)
	peer.mu.Lock()
	defer peer.mu.Unlock()

	_, err := client.Read(within(t, 2*time.Minute))
	if !errors.Is(err, syscall.ETIMEDOUT) {
		t.Errorf("Read gives %v", err)
	}
}
