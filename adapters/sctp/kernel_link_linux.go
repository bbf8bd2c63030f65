//go:build !386

package sctp

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	kernel "github.com/ishidawataru/sctp"
	"golang.org/x/sys/unix"
)

// A kernelLink is an association that the kernel runs.
type kernelLink struct {
	socket
	// partial is what has arrived of a large message, which the kernel hands over in pieces.
	partial Message
}

// A readBuffer is borrowed for one call, so that an idle association holds none.
type readBuffer struct {
	data    [64 << 10]byte
	control [128]byte
}

var readBuffers = sync.Pool{New: func() any { return new(readBuffer) }}

func (l *kernelLink) read(ctx context.Context) (Message, error) {
	if err := l.whenReadable(ctx, l.completeMessage); err != nil {
		return Message{}, err
	}
	whole := l.partial
	l.partial = Message{}
	return whole, nil
}

// completeMessage adds pieces to l.partial up to the end of the message, or gives EAGAIN.
// It calls recvmsg itself, because the library's SCTPRead hides the MSG_EOR flag.
func (l *kernelLink) completeMessage(fd int) error {
	buffer, _ := readBuffers.Get().(*readBuffer)
	defer readBuffers.Put(buffer)

	for {
		n, controlSize, flags, _, err := unix.Recvmsg(fd, buffer.data[:], buffer.control[:], 0)
		switch {
		case err != nil:
			return err
		case n == 0:
			return io.EOF
		case len(l.partial.Data)+n > MaxMessage:
			// End the association, or the remaining pieces would be taken for a message.
			_ = unix.Shutdown(fd, unix.SHUT_RDWR)
			return fmt.Errorf("%w: the peer sent more than %d octets", ErrMessageSize, MaxMessage)
		}

		l.partial.Data = append(l.partial.Data, buffer.data[:n]...)
		if flags&unix.MSG_EOR != 0 {
			l.partial.readInfo(buffer.control[:controlSize])
			return nil
		}
	}
}

// readInfo takes the stream and the PPID from a control message that holds a
// struct sctp_sndrcvinfo (RFC 6458 §5.3.2).
func (m *Message) readInfo(control []byte) {
	const (
		ppidOffset = 8
		ppidEnd    = ppidOffset + 4
	)
	if len(control) < unix.CmsgLen(ppidEnd) {
		return
	}
	info := control[unix.CmsgLen(0):]
	m.Stream = binary.NativeEndian.Uint16(info)
	m.Protocol = binary.BigEndian.Uint32(info[ppidOffset:])
}

func (l *kernelLink) write(ctx context.Context, m Message) error {
	err := l.whenWritable(ctx, func(fd int) error {
		// The library puts the PPID in network order.
		info := kernel.SndRcvInfo{Stream: m.Stream, PPID: m.Protocol}
		_, err := kernel.NewSCTPConn(fd, nil).SCTPWrite(m.Data, &info)
		return err
	})
	if errors.Is(err, unix.EMSGSIZE) {
		return fmt.Errorf("%w: %d octets are more than the send buffer; raise net.core.wmem_max to %d",
			ErrMessageSize, len(m.Data), MaxMessage)
	}
	return err
}

func (l *kernelLink) streams() int {
	var status *kernel.Status
	err := l.control(func(fd int) error {
		var err error
		status, err = kernel.NewSCTPConn(fd, nil).GetStatus()
		return err
	})
	if err != nil {
		return 1 // The association is gone, which the next write reports.
	}
	return int(status.Ostreams)
}
