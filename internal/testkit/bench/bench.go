// Package bench measures work against a baseline in the same run.
package bench

import (
	"runtime"
	"testing"
	"time"
)

// A Side is one of the two things compared: the baseline, or the work.
type Side struct {
	// Units is how many items, such as cells, one call of Do handles. Zero means one.
	Units int
	// Batch is how many calls are timed together. Zero means one.
	Batch int
	// Prepare, if set, runs untimed before each batch.
	Prepare func()
	// Do is what is timed.
	Do func()
}

// timeBatch runs one batch, and returns the nanoseconds for each unit.
func (s Side) timeBatch() float64 {
	if s.Prepare != nil {
		s.Prepare()
	}
	calls := max(1, s.Batch)
	units := calls * max(1, s.Units)

	start := time.Now()
	for range calls {
		s.Do()
	}
	return float64(time.Since(start)) / float64(units)
}

// Compare runs the two alternately, so that whatever else the machine does costs
// both alike. It reports the time for a unit of each, and their ratio.
func Compare(b *testing.B, baseline, work Side) {
	var baselineTotal, workTotal float64
	for b.Loop() {
		baselineTotal += baseline.timeBatch()
		workTotal += work.timeBatch()
	}

	b.ReportMetric(0, "ns/op") // Zero hides the usual figure, which would be the sum of both.
	b.ReportMetric(baselineTotal/float64(b.N), "baseline-ns")
	b.ReportMetric(workTotal/float64(b.N), "ns")
	b.ReportMetric(workTotal/baselineTotal, "ratio")
}

// Heap returns the octets in use after a garbage collection.
func Heap() float64 {
	// The second collection frees what sync.Pool and cleanups let go of in the first.
	runtime.GC()
	runtime.GC()

	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
