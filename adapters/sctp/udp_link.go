package sctp

import (
	"context"
	"errors"
	"io"
	"math"
	"net"
	"sync"
	"time"

	"github.com/pion/logging"
	pion "github.com/pion/sctp"
)

const (
	// pion would wait for a dead peer for ever, so we ask and count.
	heartbeatInterval = 2 * time.Second
	missedHeartbeats  = 5

	shutdownTimeout = 2 * time.Second
	minRTOMillis    = 200
)

var errPeerSilent = errors.New("the peer has stopped answering")

func pionOptions(t *tunnel) []pion.AssociationOption {
	return []pion.AssociationOption{
		pion.WithNetConn(t),
		pion.WithLoggerFactory(&logging.DefaultLoggerFactory{Writer: io.Discard, DefaultLogLevel: logging.LogLevelDisabled}),
		pion.WithEnableInterleaving(false), // Linux has it off
		pion.WithBlockWrite(true),
		pion.WithMaxMessageSize(MaxMessage),
		pion.WithMaxReceiveBufferSize(2 * MaxMessage), // a message is delivered only whole
		pion.WithRTOMin(minRTOMillis),
	}
}

// A udpLink is an association of pion's. Pion has a reader for each stream, and
// this joins them.
type udpLink struct {
	association *pion.Association
	tunnel      *tunnel
	messages    chan Message // closed when every stream has ended
	closed      chan struct{}

	mu      sync.Mutex
	open    map[uint16]*pion.Stream // nil once the association has ended
	readers sync.WaitGroup
	failure error
}

func newUDPLink(association *pion.Association, t *tunnel) *udpLink {
	l := &udpLink{
		association: association, tunnel: t,
		messages: make(chan Message), closed: make(chan struct{}), open: make(map[uint16]*pion.Stream),
	}
	go l.acceptStreams()
	go l.watchPeer()
	return l
}

func (l *udpLink) acceptStreams() {
	for {
		stream, err := l.association.AcceptStream()
		l.mu.Lock()
		if err != nil {
			l.open = nil
			l.mu.Unlock()
			break
		}
		l.startReader(stream)
		l.mu.Unlock()
	}
	l.readers.Wait()
	_ = l.association.Close()
	close(l.messages)
}

func (l *udpLink) startReader(stream *pion.Stream) {
	if l.open[stream.StreamIdentifier()] != stream {
		l.open[stream.StreamIdentifier()] = stream
		l.readers.Go(func() { l.readStream(stream) })
	}
}

func (l *udpLink) readStream(stream *pion.Stream) {
	for {
		// With no buffer, pion waits for a message and gives its size.
		size, protocol, err := stream.ReadSCTP(nil)
		data := make([]byte, size)
		if errors.Is(err, io.ErrShortBuffer) {
			size, protocol, err = stream.ReadSCTP(data)
		}
		if err != nil {
			l.fail(err)
			return
		}
		select {
		case l.messages <- Message{stream.StreamIdentifier(), uint32(protocol), data[:size]}:
		case <-l.closed:
			return
		}
	}
}

func (l *udpLink) fail(err error) {
	if !errors.Is(err, net.ErrClosed) && !errors.Is(err, io.EOF) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.failure = err
	}
}

func (l *udpLink) watchPeer() {
	ticker := time.NewTicker(heartbeatInterval)
	defer ticker.Stop()
	var heard uint64
	for missed := 0; missed <= missedHeartbeats; {
		select {
		case <-l.tunnel.ended.Done():
			return
		case <-ticker.C:
		}
		if received := l.association.BytesReceived(); received != heard {
			heard, missed = received, 0
		} else {
			missed++
			l.association.ActiveHeartbeat()
		}
	}
	l.tunnel.end(errPeerSilent)
}

func (l *udpLink) read(ctx context.Context) (Message, error) {
	select {
	case m, open := <-l.messages:
		if !open {
			return m, l.whyEnded()
		}
		return m, nil
	case <-ctx.Done():
		return Message{}, ctx.Err()
	}
}

func (l *udpLink) whyEnded() error {
	select {
	case <-l.closed:
		return net.ErrClosed
	default:
	}
	l.fail(context.Cause(l.tunnel.ended))
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.failure != nil {
		return l.failure
	}
	return io.EOF
}

func (l *udpLink) write(ctx context.Context, m Message) error {
	stream, err := l.stream(m.Stream)
	if err != nil {
		return err
	}
	return interruptible(ctx, stream.SetWriteDeadline, func() error {
		_, err := stream.WriteSCTP(m.Data, pion.PayloadProtocolIdentifier(m.Protocol))
		return err
	})
}

func (l *udpLink) stream(id uint16) (*pion.Stream, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil {
		return nil, net.ErrClosed
	}
	stream, err := l.association.OpenStream(id, NGAPProtocol)
	if err == nil {
		l.startReader(stream)
	}
	return stream, err
}

func (*udpLink) streams() int { return math.MaxUint16 }

func (l *udpLink) Close() error {
	close(l.closed)
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if errors.Is(l.association.Shutdown(ctx), context.DeadlineExceeded) {
		l.association.Abort("closed")
	}
	return l.association.Close()
}
