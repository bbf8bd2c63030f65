package main

import (
	"strings"
	"testing"
	"time"
)

func TestSimulate(t *testing.T) { runScript(t, "simulate") }

func TestProgressComesAtIntervalsOfRealTime(t *testing.T) {
	var out strings.Builder
	var clock time.Time
	progress := progressPrinter(&out, time.Hour, func() time.Time { return clock })
	for minute := range time.Duration(5) {
		progress(minute * time.Minute)
		clock = clock.Add(progressInterval / 2)
	}
	if want := "simulated 2m0s of 1h0m0s\nsimulated 4m0s of 1h0m0s\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
