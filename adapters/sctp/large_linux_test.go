//go:build !386

package sctp

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

func TestAMessageOverTheSendBufferFailsAlone(t *testing.T) {
	testenv.NeedKernelSCTP(t)
	client, server := connect(t, listen(t, Kernel), Kernel)

	const usualLimit = 212_992 // the default of net.core.wmem_max
	inKernel, _ := server.link.(*kernelLink)
	err := inKernel.control(func(fd int) error {
		return unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_SNDBUF, usualLimit)
	})
	if err != nil {
		t.Fatal(err)
	}
	checkFailsAlone(t, server, client, sixtyThousandCells)
}
