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

// Config describes a lab.
type Config struct {
	Node     plugin.Config
	AMF, GNB sctp.Config
	// OnNGAP is told of each PDU as the AMF sends or receives it.
	OnNGAP func(pdu []byte, fromAMF bool)
}

// A Lab is for one goroutine, which plays the AMF.
type Lab struct {
	*air.Air
	amf    free5gc.Association
	conns  [2]*sctp.Conn
	served chan struct{}
	// node orders the gNB's goroutine and the caller's, which the network alone
	// does not do as far as Go's memory model can tell.
	node sync.Mutex
}

// Start connects the gNB to the AMF and runs NG Setup.
func Start(ctx context.Context, config Config) (*Lab, error) {
	node, err := plugin.New(config.Node)
	if err != nil {
		return nil, err
	}
	l := &Lab{Air: &air.Air{Node: node}, served: make(chan struct{})}
	amf, gnb, err := connect(ctx, config)
	if err != nil {
		return nil, err
	}
	l.conns = [...]*sctp.Conn{gnb, amf}
	l.amf = free5gc.Association{Transport: endpoint.Tap{Conn: amf, Observe: config.OnNGAP}}
	l.node.Lock()
	go l.runGNB(ctx, free5gc.Association{Transport: gnb}, node.Identity())

	if _, err := l.amf.AcceptSetup(ctx, "nrcast-lab"); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func connect(ctx context.Context, config Config) (amf, gnb *sctp.Conn, err error) {
	listener, err := sctp.Listen(sctp.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:0")}, config.AMF)
	if err != nil {
		return nil, nil, err
	}
	defer listener.Close()
	if gnb, err = sctp.Dial(ctx, listener.Address(), config.GNB); err != nil {
		return nil, nil, err
	}
	if amf, err = listener.Accept(ctx); err != nil {
		return nil, nil, errors.Join(err, gnb.Close())
	}
	return amf, gnb, nil
}

// runGNB closes its end when it fails, which the AMF's end then reports.
func (l *Lab) runGNB(ctx context.Context, n2 free5gc.Association, identity plugin.Identity) {
	defer close(l.served)
	defer l.conns[0].Close()
	if _, err := n2.Setup(ctx, free5gc.SetupRequest(identity)); err != nil {
		return
	}
	_ = n2.Serve(ctx, func(pdu []byte) []byte {
		l.node.Lock()
		defer l.node.Unlock()
		return free5gc.NewHandler(l.Node).Answer(l.Now, pdu)
	})
}

// Exchange sends a PDU from the AMF, and returns the gNB's answer.
func (l *Lab) Exchange(ctx context.Context, pdu []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	if err := l.amf.Send(ctx, pdu); err != nil {
		return nil, fmt.Errorf("send to the gNB: %w", err)
	}
	l.node.Unlock()
	defer l.node.Lock()
	return l.amf.Receive(ctx)
}

// Request is Exchange for messages.
func (l *Lab) Request(ctx context.Context, request free5gc.Message) (free5gc.Message, error) {
	pdu, err := free5gc.Marshal(request)
	if err == nil {
		pdu, err = l.Exchange(ctx, pdu)
	}
	if err != nil {
		return nil, err
	}
	return free5gc.Parse(pdu)
}

// Mode returns the SCTP that the gNB runs on.
func (l *Lab) Mode() sctp.Mode { return l.conns[0].Mode() }

// Close ends the association.
func (l *Lab) Close() error {
	l.node.Unlock()
	err := errors.Join(l.conns[0].Close(), l.conns[1].Close())
	<-l.served
	return err
}
