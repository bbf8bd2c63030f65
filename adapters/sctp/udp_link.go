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
	// pion would wait for a dead peer for ever, so the link sends heartbeats to a silent
	// peer and gives up when too many go unanswered.
	heartbeatInterval   = 2 * time.Second
	maxMissedHeartbeats = 5

	shutdownTimeout = 2 * time.Second
	minRTOMillis    = 200
)

var errPeerSilent = errors.New("the peer has stopped answering")

func pionOptions(t *tunnel) []pion.AssociationOption {
	noLogging := &logging.DefaultLoggerFactory{Writer: io.Discard, DefaultLogLevel: logging.LogLevelDisabled}
	return []pion.AssociationOption{
		pion.WithNetConn(t),
		pion.WithLoggerFactory(noLogging),
		pion.WithEnableInterleaving(false), // Linux has it off by default.
		pion.WithBlockWrite(true),
		pion.WithMaxMessageSize(MaxMessage),
		pion.WithMaxReceiveBufferSize(2 * MaxMessage), // A message is delivered only once it is whole.
		pion.WithRTOMin(minRTOMillis),
	}
}

// A udpLink is an association that pion runs over UDP. Pion is read stream by stream,
// so the link has a goroutine for each stream and merges their messages.
type udpLink struct {
	association *pion.Association
	tunnel      *tunnel
	messages    chan Message  // closed when every stream has ended
	closed      chan struct{} // closed by Close

	mu      sync.Mutex
	open    map[uint16]*pion.Stream // the streams that have a reader; nil once the association has ended
	readers sync.WaitGroup
	failure error // why the association has ended, unless that was an orderly close
}

func newUDPLink(association *pion.Association, t *tunnel) *udpLink {
	l := &udpLink{
		association: association,
		tunnel:      t,
		messages:    make(chan Message),
		closed:      make(chan struct{}),
		open:        make(map[uint16]*pion.Stream),
	}
	go l.acceptStreams()
	go l.watchPeer()
	return l
}

// acceptStreams starts a reader for each stream that the peer opens. When the association
// ends, it lets the readers deliver what they have, and then closes l.messages.
func (l *udpLink) acceptStreams() {
	for {
		stream, err := l.association.AcceptStream()
		if err != nil {
			break
		}
		l.mu.Lock()
		l.ensureReader(stream)
		l.mu.Unlock()
	}

	l.mu.Lock()
	l.open = nil
	l.mu.Unlock()

	l.readers.Wait()
	_ = l.association.Close()
	close(l.messages)
}

// ensureReader starts a reader for the stream unless it has one. The caller holds l.mu.
func (l *udpLink) ensureReader(stream *pion.Stream) {
	id := stream.StreamIdentifier()
	if l.open[id] == stream {
		return
	}
	l.open[id] = stream
	l.readers.Go(func() { l.readStream(stream) })
}

func (l *udpLink) readStream(stream *pion.Stream) {
	for {
		m, err := nextMessage(stream)
		if err != nil {
			l.recordFailure(err)
			return
		}
		select {
		case l.messages <- m:
		case <-l.closed:
			return
		}
	}
}

// nextMessage waits for a message, and reads it into a buffer of just its size.
func nextMessage(stream *pion.Stream) (Message, error) {
	// Given no buffer, pion waits for a message and tells its size.
	size, protocol, err := stream.ReadSCTP(nil)
	data := make([]byte, size)
	if errors.Is(err, io.ErrShortBuffer) {
		size, protocol, err = stream.ReadSCTP(data)
	}
	if err != nil {
		return Message{}, err
	}
	return Message{Stream: stream.StreamIdentifier(), Protocol: uint32(protocol), Data: data[:size]}, nil
}

// recordFailure keeps an error for read to report, unless it stands for an orderly close.
func (l *udpLink) recordFailure(err error) {
	if errors.Is(err, net.ErrClosed) || errors.Is(err, io.EOF) {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.failure = err
}

// watchPeer ends the association if the peer stays silent in spite of heartbeats.
func (l *udpLink) watchPeer() {
	ticker := time.NewTicker(heartbeatInterval)
	defer ticker.Stop()

	var receivedBefore uint64
	missed := 0
	for missed <= maxMissedHeartbeats {
		select {
		case <-l.tunnel.ended:
			return
		case <-ticker.C:
		}

		received := l.association.BytesReceived()
		if received == receivedBefore {
			missed++
			l.association.ActiveHeartbeat()
		} else {
			missed = 0
		}
		receivedBefore = received
	}
	l.tunnel.end(errPeerSilent)
}

func (l *udpLink) read(ctx context.Context) (Message, error) {
	select {
	case m, open := <-l.messages:
		if !open {
			return Message{}, l.whyEnded()
		}
		return m, nil
	case <-ctx.Done():
		return Message{}, ctx.Err()
	}
}

// whyEnded returns net.ErrClosed after our own close, io.EOF after the peer's, and
// otherwise the failure.
func (l *udpLink) whyEnded() error {
	select {
	case <-l.closed:
		return net.ErrClosed
	default:
	}

	l.recordFailure(l.tunnel.reason())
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

// stream returns the stream to write on, and sees to it that the peer's answers on it are read.
func (l *udpLink) stream(id uint16) (*pion.Stream, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil {
		return nil, net.ErrClosed
	}

	stream, err := l.association.OpenStream(id, NGAPProtocol)
	if err != nil {
		return nil, err
	}
	l.ensureReader(stream)
	return stream, nil
}

func (*udpLink) streams() int { return math.MaxUint16 }

// Close tries a graceful shutdown, and aborts if the peer does not complete it in time.
func (l *udpLink) Close() error {
	close(l.closed)

	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	err := l.association.Shutdown(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		l.association.Abort("closed")
	}
	return l.association.Close()
}
