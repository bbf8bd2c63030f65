package bench

import (
	"runtime"
	"testing"
)

// Soak runs many rounds, and fails if the heap or the number of goroutines grows after
// the first fifth or the first 1,500, by when every bounded store is full. It measures
// the whole process, so it must not run in parallel with other tests. perRound is the
// growth in octets that each round is allowed.
func Soak(t *testing.T, rounds, perRound int, round func(i int)) {
	const (
		maxHeapGrowth      = 400_000 // octets
		maxGoroutineGrowth = 5
		leastWarmUp        = 1500 // rounds, of which the console's timeline holds 1,250
	)

	if rounds <= leastWarmUp {
		t.Fatalf("it takes more than %d rounds", leastWarmUp)
	}

	var heap float64
	var goroutines int
	for i := range rounds {
		round(i)
		if i == max(rounds/5, leastWarmUp) {
			heap = Heap()
			goroutines = runtime.NumGoroutine()
		}
	}
	heapGrowth := Heap() - heap
	goroutineGrowth := runtime.NumGoroutine() - goroutines
	runtime.KeepAlive(round) // What the rounds use must not be collected before it is measured.

	t.Logf("%d rounds: the heap goes from %.0f kB by %+.0f kB, and %d goroutines by %+d",
		rounds, heap/1000, heapGrowth/1000, goroutines, goroutineGrowth)
	if int(heapGrowth) > maxHeapGrowth+rounds*perRound || goroutineGrowth > maxGoroutineGrowth {
		t.Error("it is not flat")
	}
}
