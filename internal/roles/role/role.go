// Package role has what the roles of a server have around them.
package role

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
)

// Surroundings is where a role reports. Metrics and Capture may be nil.
type Surroundings struct {
	Log     logrus.FieldLogger
	Metrics prometheus.Registerer
	Capture *pcap.Writer
	// AirOnly keeps NGAP out of the capture, where the other end puts it in.
	AirOnly bool
}

// Counter returns a metric with one label.
func (s Surroundings) Counter(name, help, label string) *prometheus.CounterVec {
	return promauto.With(s.Metrics).NewCounterVec(prometheus.CounterOpts{Namespace: "nrcast", Name: name, Help: help}, []string{label})
}

// Gauge adds a metric that is read when it is asked for.
func (s Surroundings) Gauge(name, help string, read func() int) {
	promauto.With(s.Metrics).NewGaugeFunc(prometheus.GaugeOpts{Namespace: "nrcast", Name: name, Help: help}, func() float64 { return float64(read()) })
}

// Record captures an NGAP PDU.
func (s Surroundings) Record(pdu []byte) {
	if s.Capture != nil && !s.AirOnly {
		s.Capture.NGAP(time.Now(), pdu)
	}
}

// Sleep ends early with the context.
func Sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
