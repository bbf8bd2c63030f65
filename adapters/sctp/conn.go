package sctp

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"sync"
)

// A Message is one SCTP user message.
type Message struct {
	Stream   uint16
	Protocol uint32 // the PPID
	Data     []byte
}

// A link is an association of either implementation. Different methods may run
// concurrently, but each may have only one caller at a time.
type link interface {
	read(context.Context) (Message, error)
	write(context.Context, Message) error
	streams() int
	io.Closer
}

// A Conn is an association. It is safe for concurrent use. A call that is ended by
// its context loses no data, and leaves the association usable.
type Conn struct {
	link      link
	mode      Mode
	protocol  uint32
	remote    netip.AddrPort
	readLock  contextMutex
	writeLock contextMutex
	closeOnce func() error
}

func newConn(link link, mode Mode, protocol uint32, remote netip.AddrPort) *Conn {
	return &Conn{
		link:      link,
		mode:      mode,
		protocol:  protocol,
		remote:    remote,
		readLock:  newContextMutex(),
		writeLock: newContextMutex(),
		closeOnce: sync.OnceValue(link.Close),
	}
}

// Read returns the next whole message of any stream, or io.EOF once the peer has
// closed the association.
func (c *Conn) Read(ctx context.Context) (Message, error) {
	if err := c.readLock.lock(ctx); err != nil {
		return Message{}, err
	}
	defer c.readLock.unlock()
	return c.link.read(ctx)
}

// Write sends a message. It blocks while the peer's receive window is full.
func (c *Conn) Write(ctx context.Context, m Message) error {
	if len(m.Data) == 0 || len(m.Data) > MaxMessage {
		return fmt.Errorf("%w: %d octets are not 1 to %d", ErrMessageSize, len(m.Data), MaxMessage)
	}

	if err := c.writeLock.lock(ctx); err != nil {
		return err
	}
	defer c.writeLock.unlock()
	return c.link.write(ctx, m)
}

// Send writes a PDU on the stream for non-UE signalling, with the PPID of [Config.Protocol].
func (c *Conn) Send(ctx context.Context, pdu []byte) error {
	return c.Write(ctx, Message{Protocol: c.protocol, Data: pdu})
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

// Close ends the association gracefully: what has been written is delivered first,
// if the peer takes it.
func (c *Conn) Close() error { return c.closeOnce() }
