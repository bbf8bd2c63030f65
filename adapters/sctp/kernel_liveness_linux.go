//go:build !386

package sctp

import (
	"encoding/binary"
	"errors"

	kernel "github.com/ishidawataru/sctp"
	"golang.org/x/sys/unix"
)

// The sizes of the socket options, and the offsets of their fields, are from linux/sctp.h.
// A field that is left zero keeps its value.
const (
	rtoInfoSize      = 16 // struct sctp_rtoinfo
	rtoInitialOffset = 4
	rtoMaxOffset     = 8

	assocParamsSize     = 20 // struct sctp_assocparams
	maxRetransmitOffset = 4

	peerParamsSize  = 156 // struct sctp_paddrparams
	heartbeatOffset = 132
	peerFlagsOffset = 146
	heartbeatEnable = 1 // SPP_HB_ENABLE
)

// watchForDeadPeers has the kernel give up on a silent peer after some 25 s. With its
// defaults, a node that has lost power would pass for connected for many minutes.
func watchForDeadPeers(fd int) error {
	intervalMillis := uint32(heartbeatInterval.Milliseconds())

	rto := make([]byte, rtoInfoSize)
	binary.NativeEndian.PutUint32(rto[rtoInitialOffset:], intervalMillis)
	binary.NativeEndian.PutUint32(rto[rtoMaxOffset:], intervalMillis)

	association := make([]byte, assocParamsSize)
	binary.NativeEndian.PutUint16(association[maxRetransmitOffset:], maxMissedHeartbeats)

	peer := make([]byte, peerParamsSize)
	binary.NativeEndian.PutUint32(peer[heartbeatOffset:], intervalMillis)
	binary.NativeEndian.PutUint32(peer[peerFlagsOffset:], heartbeatEnable)

	return errors.Join(
		unix.SetsockoptString(fd, kernel.SOL_SCTP, kernel.SCTP_RTOINFO, string(rto)),
		unix.SetsockoptString(fd, kernel.SOL_SCTP, kernel.SCTP_ASSOCINFO, string(association)),
		unix.SetsockoptString(fd, kernel.SOL_SCTP, kernel.SCTP_PEER_ADDR_PARAMS, string(peer)),
	)
}
