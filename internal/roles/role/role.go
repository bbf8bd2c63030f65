// Package role has what the gNB, the gateway and the CBC share: a log, metrics and
// a packet capture.
package role

import (
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
)

// metricsNamespace is the prefix of every metric's name.
const metricsNamespace = "nrcast"

// Surroundings is where a role reports what it does. Only Log is needed.
type Surroundings struct {
	Log     logrus.FieldLogger
	Metrics prometheus.Registerer
	Capture *pcap.Writer
	// OnNGAP is shown each PDU that goes into the capture, or would if there were one.
	OnNGAP func(pdu []byte)
	// AirOnly keeps this role's NGAP out of the capture. It is set when the other end
	// of N2 writes to the same capture, which would then have every PDU twice.
	AirOnly bool
}

// Counter registers and returns a counter with one label. All who give one name share a counter.
func (s Surroundings) Counter(name, help, label string) *prometheus.CounterVec {
	options := prometheus.CounterOpts{Namespace: metricsNamespace, Name: name, Help: help}
	counter := prometheus.NewCounterVec(options, []string{label})
	if s.Metrics == nil {
		return counter
	}
	if earlier, ok := errors.AsType[prometheus.AlreadyRegisteredError](s.Metrics.Register(counter)); ok {
		counter, _ = earlier.ExistingCollector.(*prometheus.CounterVec)
	}
	return counter
}

// Gauge registers a gauge that calls read whenever the metrics are fetched.
func (s Surroundings) Gauge(name, help string, read func() int) {
	options := prometheus.GaugeOpts{Namespace: metricsNamespace, Name: name, Help: help}
	promauto.With(s.Metrics).NewGaugeFunc(options, func() float64 { return float64(read()) })
}

// Record writes an NGAP PDU to the capture, and shows it to OnNGAP.
func (s Surroundings) Record(pdu []byte) {
	if s.AirOnly {
		return
	}
	if s.Capture != nil {
		s.Capture.NGAP(time.Now(), pdu)
	}
	if s.OnNGAP != nil {
		s.OnNGAP(pdu)
	}
}

// Sleep waits for the duration, or until the context ends.
func Sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
