package main

import (
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/sim/study"
)

func TestSimulate(t *testing.T) { runScript(t, "simulate") }

func TestSimulateAStudy(t *testing.T) { runScript(t, "study") }

func TestProgressComesAtIntervalsOfRealTime(t *testing.T) {
	for seeds, want := range map[int]string{
		1: "simulated 4m0s of 10m0s\nsimulated 8m0s of 10m0s\n",
		2: "simulated 20% of 2 runs\nsimulated 40% of 2 runs\nsimulated 60% of 2 runs\nsimulated 80% of 2 runs\n" +
			"simulated 100% of 2 runs\n",
	} {
		s, err := study.Load("../../examples/scenarios/mbs-ferry.yaml", study.Plan{Seeds: seeds})
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		var clock time.Time
		options := progressOptions(&out, s, func() time.Time {
			clock = clock.Add(progressInterval/240 + 1) // it is read once in each simulated second
			return clock
		})
		if err := s.Run(t.Context(), options); err != nil || out.String() != want {
			t.Errorf("got %q and %v, want %q", out.String(), err, want)
		}
	}
}
