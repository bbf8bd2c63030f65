// Package n2 is a RAN node's end of N2. It keeps an association up with each of the
// node's AMFs, and tells them of cells that fail and restart.
package n2

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/plugin"
)

const (
	minBackOff   = 250 * time.Millisecond
	maxBackOff   = 8 * time.Second
	setupTimeout = 5 * time.Second
	// stableAfter is longer than a failed attempt can take. After an association
	// that has lasted this long, the back-off starts again from minBackOff.
	stableAfter = setupTimeout + time.Second
)

// Config says where a node's AMFs are.
type Config struct {
	AMFs []endpoint.N2
	// Jitter returns a random duration below its argument, for the pauses between attempts
	// to reach an AMF. The default is rand.N.
	Jitter func(time.Duration) time.Duration
}

// A Node is what a [Client] speaks for.
type Node interface {
	// Identity returns what NG Setup says of the node.
	Identity() plugin.Identity
	// ServeAMF uses an association until it fails or the context ends, and returns why.
	ServeAMF(ctx context.Context, amf *AMF) error
}

// An AMF is one association on which NG Setup is done.
type AMF struct {
	free5gc.Association
	Log logrus.FieldLogger
	// Accepted is the request that the AMF has accepted.
	Accepted *free5gc.NGSetupRequest

	reported cellStates // outlives the association
}

// A Client connects a node to its AMFs. It is safe for concurrent use.
type Client struct {
	role.Surroundings
	config    Config
	node      Node
	connected atomic.Int32
}

// NewClient returns a client that connects once it runs.
func NewClient(config Config, node Node, around role.Surroundings) *Client {
	if config.Jitter == nil {
		config.Jitter = rand.N[time.Duration]
	}
	c := &Client{Surroundings: around, config: config, node: node}
	c.Gauge("gnb_amfs", "AMFs with which NG Setup is done.", func() int { return int(c.connected.Load()) })
	return c
}

// Connected reports whether NG Setup is done with at least one AMF.
func (c *Client) Connected() bool { return c.connected.Load() > 0 }

// Run keeps the associations up until the context ends.
func (c *Client) Run(ctx context.Context) {
	var tasks sync.WaitGroup
	for _, address := range c.config.AMFs {
		tasks.Go(func() { c.stayConnected(ctx, address) })
	}
	tasks.Wait()
}

func (c *Client) stayConnected(ctx context.Context, address endpoint.N2) {
	log := c.Log.WithField("amf", address.String())
	reported := make(cellStates)
	backOff := minBackOff
	for {
		began := time.Now()
		err := c.runAssociation(ctx, address, &AMF{Log: log, reported: reported})
		if ctx.Err() != nil {
			return
		}

		if time.Since(began) > stableAfter {
			backOff = minBackOff
		}
		delay := c.retryDelay(backOff, err)
		log.WithError(err).Warnf("N2 is down; trying again in %v", delay.Round(10*time.Millisecond))
		role.Sleep(ctx, delay)
		backOff = min(2*backOff, maxBackOff)
	}
}

// retryDelay is random within the upper half of the back-off, so that nodes do not all return at
// once. It is no less than the Time to Wait of an NG Setup Failure (TS 38.413 §8.7.1.3).
func (c *Client) retryDelay(backOff time.Duration, cause error) time.Duration {
	delay := backOff/2 + c.config.Jitter(backOff/2)
	if failure, ok := errors.AsType[*free5gc.NGSetupFailure](cause); ok {
		return max(delay, failure.TimeToWait)
	}
	return delay
}

// runAssociation dials the AMF, does NG Setup and has the node serve it. It returns why the association has ended.
func (c *Client) runAssociation(ctx context.Context, address endpoint.N2, amf *AMF) error {
	setupCtx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	conn, err := address.Dial(setupCtx, amf.Log)
	if err != nil {
		return err
	}
	defer conn.Close()

	record := func(pdu []byte, _ bool) { c.Record(pdu) }
	amf.Transport = endpoint.Tap{Conn: conn, Observe: record}
	amf.Accepted = free5gc.SetupRequest(c.node.Identity())
	response, err := amf.Setup(setupCtx, amf.Accepted)
	if err != nil {
		return err
	}
	amf.Log.Infof("NG Setup is done with %q", response.Name)

	c.connected.Add(1)
	defer c.connected.Add(-1)
	return c.node.ServeAMF(ctx, amf)
}
