// Package loopback is the whole chain on loopback: an AMF, a real SCTP association, a
// gNB, and phones. The association runs in real time and the air on a simulated
// clock, which stands still while a request is under way.
package loopback

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"sync"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
)

// answerTimeout is how long the AMF waits for the gNB to answer a request.
const answerTimeout = 20 * time.Second

// Config describes a lab.
type Config struct {
	Node plugin.Config
	// AMF and GNB choose the SCTP of each end.
	AMF, GNB sctp.Config
	// OnNGAP, if set, is called with each PDU as the AMF sends or receives it.
	OnNGAP func(pdu []byte, fromAMF bool)
}

// A Lab is a gNB with its air, connected to an AMF that the caller plays. It is not
// safe for concurrent use.
type Lab struct {
	*air.Air
	amf     free5gc.Association
	amfConn *sctp.Conn
	gnbConn *sctp.Conn
	gnbDone chan struct{}

	// nodeLock guards the node and the clock. The caller holds it at all times, except
	// while it waits for an answer, and the gNB's goroutine takes it to make that answer.
	// The network already orders the two, but Go's memory model cannot tell.
	nodeLock sync.Mutex
}

// Start connects the gNB to the AMF and runs NG Setup.
func Start(ctx context.Context, config Config) (*Lab, error) {
	node, err := plugin.New(config.Node)
	if err != nil {
		return nil, err
	}
	amfConn, gnbConn, err := connect(ctx, config)
	if err != nil {
		return nil, err
	}

	l := &Lab{
		Air:     &air.Air{Node: node},
		amf:     free5gc.Association{Transport: endpoint.Tap{Conn: amfConn, Observe: config.OnNGAP}},
		amfConn: amfConn,
		gnbConn: gnbConn,
		gnbDone: make(chan struct{}),
	}
	l.nodeLock.Lock()
	go l.runGNB(ctx, node.Identity())

	if _, err := l.amf.AcceptSetup(ctx, "nrcast-lab"); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// connect returns both ends of a new association.
func connect(ctx context.Context, config Config) (amf, gnb *sctp.Conn, err error) {
	anyPort := sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}
	listener, err := sctp.Listen(anyPort, config.AMF)
	if err != nil {
		return nil, nil, err
	}
	defer listener.Close()

	gnb, err = sctp.Dial(ctx, listener.Address(), config.GNB)
	if err != nil {
		return nil, nil, err
	}
	amf, err = listener.Accept(ctx)
	if err != nil {
		return nil, nil, errors.Join(err, gnb.Close())
	}
	return amf, gnb, nil
}

// runGNB is the gNB's end of N2. On an error it closes the association, which is how
// the caller, at the AMF's end, comes to know.
func (l *Lab) runGNB(ctx context.Context, identity plugin.Identity) {
	defer close(l.gnbDone)
	defer l.gnbConn.Close()

	n2 := free5gc.Association{Transport: l.gnbConn}
	if _, err := n2.Setup(ctx, free5gc.SetupRequest(identity)); err != nil {
		return
	}
	_ = n2.Serve(ctx, l.answer)
}

func (l *Lab) answer(pdu []byte) []byte {
	l.nodeLock.Lock()
	defer l.nodeLock.Unlock()
	return free5gc.NewHandler(l.Node).Answer(l.Now, pdu)
}

// Exchange sends a PDU from the AMF, and returns the gNB's answer.
func (l *Lab) Exchange(ctx context.Context, pdu []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	if err := l.amf.Send(ctx, pdu); err != nil {
		return nil, fmt.Errorf("send to the gNB: %w", err)
	}

	l.nodeLock.Unlock()
	defer l.nodeLock.Lock()
	return l.amf.Receive(ctx)
}

// Request is like Exchange, but encodes the request and parses the answer.
func (l *Lab) Request(ctx context.Context, request free5gc.Message) (free5gc.Message, error) {
	pdu, err := free5gc.Marshal(request)
	if err != nil {
		return nil, err
	}
	answer, err := l.Exchange(ctx, pdu)
	if err != nil {
		return nil, err
	}
	return free5gc.Parse(answer)
}

// Mode returns the SCTP that the gNB runs on.
func (l *Lab) Mode() sctp.Mode { return l.gnbConn.Mode() }

// Close ends the association, and waits for the gNB to stop.
func (l *Lab) Close() error {
	l.nodeLock.Unlock()
	err := errors.Join(l.gnbConn.Close(), l.amfConn.Close())
	<-l.gnbDone
	return err
}
