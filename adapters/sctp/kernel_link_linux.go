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

// A kernelLink is an association of the kernel's.
type kernelLink struct {
	socket
	partial Message // the kernel hands over a large message in pieces
}

// A readBuffer is borrowed for one call, so an idle association has none.
type readBuffer struct {
	data    [64 << 10]byte
	control [128]byte
}

var readBuffers = sync.Pool{New: func() any { return new(readBuffer) }}

// read calls recvmsg itself, because the library's SCTPRead hides MSG_EOR.
func (l *kernelLink) read(ctx context.Context) (Message, error) {
	err := l.whenReadable(ctx, func(fd int) error {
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
				_ = unix.Shutdown(fd, unix.SHUT_RDWR) // the rest would pass for a message
				return fmt.Errorf("%w: the peer sent more than %d octets", ErrMessageSize, MaxMessage)
			}
			l.partial.Data = append(l.partial.Data, buffer.data[:n]...)
			if flags&unix.MSG_EOR != 0 {
				l.partial.readInfo(buffer.control[:controlSize])
				return nil
			}
		}
	})
	if err != nil {
		return Message{}, err
	}
	whole := l.partial
	l.partial = Message{}
	return whole, nil
}

// readInfo takes the stream and the PPID from a struct sctp_sndrcvinfo.
func (m *Message) readInfo(control []byte) {
	if len(control) >= unix.CmsgLen(12) {
		info := control[unix.CmsgLen(0):]
		m.Stream, m.Protocol = binary.NativeEndian.Uint16(info), binary.BigEndian.Uint32(info[8:])
	}
}

func (l *kernelLink) write(ctx context.Context, m Message) error {
	return l.whenWritable(ctx, func(fd int) error {
		// The library puts the PPID in network order.
		_, err := kernel.NewSCTPConn(fd, nil).SCTPWrite(m.Data, &kernel.SndRcvInfo{Stream: m.Stream, PPID: m.Protocol})
		if errors.Is(err, unix.EMSGSIZE) {
			return fmt.Errorf("%w: %d octets are more than the send buffer; raise net.core.wmem_max to %d", ErrMessageSize, len(m.Data), MaxMessage)
		}
		return err
	})
}

func (l *kernelLink) streams() int {
	count := 1 // if the association is gone, the next write says so
	_ = l.control(func(fd int) error {
		status, err := kernel.NewSCTPConn(fd, nil).GetStatus()
		if err == nil {
			count = int(status.Ostreams)
		}
		return err
	})
	return count
}
