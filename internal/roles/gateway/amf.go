package gateway

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
)

const (
	// amfTimeout is how long the AMF has to take an association, or to answer NG Setup.
	// It is shorter than nodes commonly wait for that answer.
	amfTimeout = 3 * time.Second
	// doubtDelay is how long nodes have to show that the AMF is there, before the gateway tries it itself.
	doubtDelay    = 5 * time.Second
	probeInterval = time.Second
	// An AMF counts as back when it has kept an association for a time of trial. That doubles
	// whenever it fails again within relapseWindow, so that it does not keep shaking nodes off.
	minTrial      = time.Second
	maxTrial      = 32 * time.Second
	relapseWindow = time.Minute
)

var errSetupUnanswered = errors.New("it does not answer NG Setup")

// An amfMonitor knows whether the configured AMF can be reached. It learns that from the
// nodes' associations, and opens one of its own only while the AMF is down or in doubt.
type amfMonitor struct {
	address  endpoint.N2
	log      logrus.FieldLogger
	onChange func()
	needed   chan struct{} // wakes run

	mu        sync.Mutex
	outage    *outage // nil while the AMF is taken to be up
	inDoubt   bool
	trial     time.Duration
	recovered time.Time // when the last outage ended
	confirmed time.Time // when the AMF last showed that it is up
}

// An outage is one stretch of time in which the AMF cannot be reached.
type outage struct {
	cause error
	over  chan struct{} // closed when the AMF is back
}

func newAMFMonitor(address endpoint.N2, log logrus.FieldLogger, onChange func()) *amfMonitor {
	m := &amfMonitor{address: address, log: log, onChange: onChange, needed: make(chan struct{}, 1)}
	m.doubt()
	return m
}

// currentOutage is nil while the AMF is up.
func (m *amfMonitor) currentOutage() *outage {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.outage
}

// dial opens an association to the AMF. If it cannot, the AMF is down. log may be nil.
func (m *amfMonitor) dial(ctx context.Context, log logrus.FieldLogger) (*sctp.Conn, error) {
	dialCtx, cancel := context.WithTimeout(ctx, amfTimeout)
	defer cancel()
	conn, err := m.address.Dial(dialCtx, log)
	if err != nil && ctx.Err() == nil {
		m.setDown(err)
	}
	return conn, err
}

// doubt has the AMF tried, unless it soon answers a node.
func (m *amfMonitor) doubt() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.inDoubt = true
	wake(m.needed)
}

// noteUnanswered takes an NG Setup that is overdue. An AMF that answers those of other nodes is only busy.
func (m *amfMonitor) noteUnanswered() {
	if !m.isLatelyConfirmed() {
		m.setDown(errSetupUnanswered)
	}
}

func (m *amfMonitor) isLatelyConfirmed() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return time.Since(m.confirmed) < amfTimeout
}

func (m *amfMonitor) setDown(cause error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.outage != nil {
		return
	}
	if time.Since(m.recovered) < relapseWindow {
		m.trial = min(2*m.trial, maxTrial)
	} else {
		m.trial = minTrial
	}
	m.outage = &outage{
		cause: fmt.Errorf("the AMF at %s cannot be reached: %w", m.address, cause),
		over:  make(chan struct{}),
	}
	m.log.WithError(cause).Warn("the AMF cannot be reached; nodes that come back get warnings without it")
	m.onChange()
	wake(m.needed)
}

func (m *amfMonitor) setUp() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.inDoubt = false
	m.confirmed = time.Now()
	if m.outage == nil {
		return
	}
	close(m.outage.over)
	m.outage = nil
	m.recovered = time.Now()
	m.log.Info("the AMF is back")
	m.onChange()
}

// run probes the AMF whenever it is down or in doubt, until the context ends.
func (m *amfMonitor) run(ctx context.Context) {
	for ctx.Err() == nil {
		select {
		case <-m.needed:
		case <-ctx.Done():
		}
		m.awaitEvidence(ctx)
		for ctx.Err() == nil && m.needsProbe() {
			m.probe(ctx)
			role.Sleep(ctx, probeInterval)
		}
	}
}

// awaitEvidence gives the nodes doubtDelay to find out about the AMF.
func (m *amfMonitor) awaitEvidence(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, doubtDelay)
	defer cancel()
	for ctx.Err() == nil && m.currentOutage() == nil {
		select {
		case <-m.needed:
		case <-ctx.Done():
		}
	}
}

func (m *amfMonitor) needsProbe() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.outage != nil || m.inDoubt
}

// probe opens an association, and sees whether the AMF keeps it for the time of trial. It sends nothing.
func (m *amfMonitor) probe(ctx context.Context) {
	before := m.currentOutage()
	conn, err := m.dial(ctx, nil)
	if err != nil {
		return
	}
	defer conn.Close()

	trialCtx, cancel := context.WithTimeout(ctx, m.timeOfTrial())
	defer cancel()
	for err == nil {
		_, err = conn.Read(trialCtx)
	}
	switch {
	case ctx.Err() != nil: // the gateway is stopping
	case trialCtx.Err() == nil:
		m.setDown(fmt.Errorf("it ends a new association: %w", err))
	case m.currentOutage() == before: // a probe says nothing of an outage that began after it
		m.setUp()
	}
}

func (m *amfMonitor) timeOfTrial() time.Duration {
	m.mu.Lock()
	defer m.mu.Unlock()
	return max(m.trial, minTrial)
}
