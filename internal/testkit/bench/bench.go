// Package bench measures work against a baseline in the same run.
package bench

import (
	"runtime"
	"testing"
	"time"
)

// A Side is one of the two things compared.
type Side struct {
	// Units is how many, such as cells, one call of Do is for. Zero is one.
	Units int
	// Batch is how many calls are timed together. Zero is one.
	Batch int
	// Prepare, if set, runs untimed before each batch.
	Prepare func()
	Do      func()
}

func (s Side) time() float64 {
	if s.Prepare != nil {
		s.Prepare()
	}
	batch, start := max(1, s.Batch), time.Now()
	for range batch {
		s.Do()
	}
	return float64(time.Since(start)) / float64(batch*max(1, s.Units))
}

// Compare lets the two take turns, so that whatever else the machine does costs
// both alike. It reports the time for a unit of each, and their ratio.
func Compare(b *testing.B, baseline, work Side) {
	var base, own float64
	for b.Loop() {
		base += baseline.time()
		own += work.time()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(base/float64(b.N), "baseline-ns")
	b.ReportMetric(own/float64(b.N), "ns")
	b.ReportMetric(own/base, "ratio")
}

// Heap returns the octets in use after a collection.
func Heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // for what sync.Pool and cleanups let go of in the first
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
