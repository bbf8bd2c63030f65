package sctp

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"sync"
	"time"
)

// A Message is one SCTP user message.
type Message struct {
	Stream   uint16
	Protocol uint32 // the PPID
	Data     []byte
}

// A link is an association of either implementation. Its methods may run beside
// each other, but not beside themselves.
type link interface {
	read(context.Context) (Message, error)
	write(context.Context, Message) error
	streams() int
	io.Closer
}

// A Conn is an association. It is safe for concurrent use, and a call that its
// context ends loses nothing and leaves it usable.
type Conn struct {
	link             link
	mode             Mode
	remote           netip.AddrPort
	reading, writing chan struct{}
	close            func() error
}

func newConn(link link, mode Mode, remote netip.AddrPort) *Conn {
	return &Conn{link, mode, remote, make(chan struct{}, 1), make(chan struct{}, 1), sync.OnceValue(link.Close)}
}

// Read returns the next whole message of any stream, or io.EOF once the peer has
// closed the association.
func (c *Conn) Read(ctx context.Context) (m Message, err error) {
	err = inTurn(ctx, c.reading, func() error {
		m, err = c.link.read(ctx)
		return err
	})
	return m, err
}

// Write sends a message. It waits while the peer is not taking any.
func (c *Conn) Write(ctx context.Context, m Message) error {
	if len(m.Data) == 0 || len(m.Data) > MaxMessage {
		return fmt.Errorf("%w: %d octets are not 1 to %d", ErrMessageSize, len(m.Data), MaxMessage)
	}
	return inTurn(ctx, c.writing, func() error { return c.link.write(ctx, m) })
}

// Send writes an NGAP PDU on the stream for non-UE signalling.
func (c *Conn) Send(ctx context.Context, pdu []byte) error {
	return c.Write(ctx, Message{Protocol: NGAPProtocol, Data: pdu})
}

// Receive reads the next PDU.
func (c *Conn) Receive(ctx context.Context) ([]byte, error) {
	m, err := c.Read(ctx)
	return m.Data, err
}

// Streams returns how many streams the peer takes. Over UDP that is not known, and
// the answer is the most that there can be.
func (c *Conn) Streams() int { return c.link.streams() }

// Mode returns the implementation in use, which is never Auto.
func (c *Conn) Mode() Mode { return c.mode }

// Remote returns the peer's address and SCTP port.
func (c *Conn) Remote() netip.AddrPort { return c.remote }

// Close ends the association, after what has been written if the peer takes it.
func (c *Conn) Close() error { return c.close() }

func inTurn(ctx context.Context, turn chan struct{}, do func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
		return do()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// interruptible runs a blocking call, and ends it with a deadline when ctx is done.
func interruptible(ctx context.Context, setDeadline func(time.Time) error, call func() error) error {
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = setDeadline(time.Unix(1, 0)) // fails only once closed, which ends the call too
		close(interrupted)
	})
	err := call()
	if stop() {
		return err
	}
	<-interrupted
	_ = setDeadline(time.Time{})
	if err != nil {
		return ctx.Err()
	}
	return nil
}
