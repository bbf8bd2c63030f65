// Package cu is the gnb role when its cells are those of gNB-DUs. It takes warnings over
// N2, and gives them to the DUs over F1-C (TS 38.473).
//
// Alone, it is a minimal gNB-CU that serves no UE. Placed in front of a real CU, it is a relay that adds its own
// requests, and keeps their answers from the CU. Package schedule decides on those requests.
package cu

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
	"github.com/nrcast/nrcast/internal/roles/n2"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/rrc"
)

// stepInterval is how often the schedule is looked at. The shortest SI periodicity is 80 ms.
const stepInterval = 20 * time.Millisecond

// A CU is a running node. It is safe for concurrent use.
type CU struct {
	role.Surroundings
	config         Config
	listener       *sctp.Listener
	amfs           *n2.Client
	started        time.Time
	requestCount   *prometheus.CounterVec
	unreachedCount *prometheus.CounterVec
	hasCell        chan struct{} // closed when the first cell is known

	mu    sync.Mutex // also guards the state of each link
	node  *schedule.Node
	links map[*schedule.DU]*link // those with which F1 Setup is done
}

// New opens the listener for DUs.
func New(ctx context.Context, config Config, around role.Surroundings) (*CU, error) {
	listener, err := config.Listen.Listen(ctx, around.Log)
	if err != nil {
		return nil, err
	}
	c := &CU{
		Surroundings: around,
		config:       config,
		listener:     listener,
		started:      time.Now(),
		hasCell:      make(chan struct{}),
		links:        make(map[*schedule.DU]*link),
	}
	c.node = schedule.NewNode(schedule.Config{
		Profile:         config.Node.Profile,
		PrimaryDuration: config.Node.PrimaryDuration,
		OnEvent:         c.WarningLogger(),
		OnFault:         func(cell rrc.CGI, err error) { c.CellLog(cell.Cell).Warn(err) },
	})
	c.amfs = n2.NewClient(config.N2, c, around)
	c.requestCount = c.Counter("gnb_f1_requests_total", "Warning requests that were sent to DUs.", "message")
	c.unreachedCount = c.Counter("gnb_unreached_ues_total", "UEs that a DU has said a warning does not reach.", "cell")
	c.Gauge("gnb_dus", "DUs with which F1 Setup is done.", c.countDUs)
	return c, nil
}

// Endpoint returns where a DU on this machine reaches the listener.
func (c *CU) Endpoint() endpoint.F1 {
	address := c.listener.Address()
	return endpoint.F1{Host: endpoint.Reachable(address.AddrPort), UDPPort: address.UDPPort, Mode: c.listener.Mode()}
}

// Health returns why no warning can get on the air, or nil.
func (c *CU) Health() error {
	switch {
	case c.countDUs() == 0:
		return errors.New("no DU has joined")
	case !c.amfs.Connected():
		return errors.New("it has no AMF")
	}
	return nil
}

func (c *CU) countDUs() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.links)
}

// Close stops listening. Run calls it when it ends.
func (c *CU) Close() error { return c.listener.Close() }

// Run serves DUs and AMFs until the context ends.
func (c *CU) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var tasks sync.WaitGroup
	tasks.Go(func() { c.keepStepping(ctx) })
	tasks.Go(func() {
		select {
		case <-c.hasCell: // NG Setup needs a tracking area
			c.amfs.Run(ctx)
		case <-ctx.Done():
		}
	})

	err := c.acceptDUs(ctx, &tasks)
	stop()
	tasks.Wait()
	return errors.Join(err, c.Close())
}

func (c *CU) acceptDUs(ctx context.Context, tasks *sync.WaitGroup) error {
	for {
		conn, err := c.listener.Accept(ctx)
		if err == nil {
			tasks.Go(func() { newLink(c, conn).run(ctx) })
			continue
		}
		select {
		case <-ctx.Done():
			return nil
		default:
			return fmt.Errorf("gnb: accepting DUs: %w", err)
		}
	}
}

func (c *CU) keepStepping(ctx context.Context) {
	for ctx.Err() == nil {
		c.step()
		role.Sleep(ctx, stepInterval)
	}
}

func (c *CU) step() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, l := range c.links {
		l.watchTime()
	}
	for _, request := range c.node.Step(c.now()) {
		c.links[request.DU].sendRequest(request)
	}
}

// now returns the time since the start, which is what the schedule goes by.
func (c *CU) now() time.Duration { return time.Since(c.started) }

// noteCell notes that a DU has a cell, so that NG Setup can begin. The caller holds the lock.
func (c *CU) noteCell() {
	select {
	case <-c.hasCell:
	default:
		close(c.hasCell)
	}
}
