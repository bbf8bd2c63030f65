package integration

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// TestAServerStaysFlat takes the number of rounds from NRCAST_SOAK. Its CBC's clock
// moves 10 s a round, or the serial numbers of a day would run out.
func TestAServerStaysFlat(t *testing.T) {
	rounds, err := strconv.Atoi(cmp.Or(os.Getenv("NRCAST_SOAK"), "2300"))
	check(t, err)
	var unixTime atomic.Int64
	unixTime.Store(1e9)
	server := servetest.Start(t, servetest.Gateway+servetest.GNB+"cbc: {refresh: 1m}", func(f *config.File) {
		f.CBC.Now = func() time.Time { return time.Unix(unixTime.Load(), 0) }
	})
	server.Logger.SetLevel(logrus.WarnLevel) // The test's copy of the log would grow.

	const perAlert = 20 // bbolt keeps a note of each page that it has written, and alerts are never removed
	bench.Soak(t, rounds, perAlert, func(i int) {
		unixTime.Add(10)
		sendThenCancel(t, server.Centre(), fmt.Sprint(i))
	})
}

// sendThenCancel wants both requests confirmed.
func sendThenCancel(t *testing.T, client cbc.Client, text string) {
	ctx, cancel := bounded(t)
	defer cancel()

	options := alert.Options{Type: "extreme", Everywhere: true}
	sent, err := client.Send(ctx, alert.Request{Options: options, Text: text})
	if err != nil || !sent.Complete() {
		t.Fatalf("waiting for the CBC to send %q: %v\n%s", text, err, sent)
	}
	cancelled, err := client.Cancel(ctx, sent.Alert.ID)
	if err != nil || cancelled.Problems != nil {
		t.Fatalf("waiting for the CBC to cancel %q: %v\n%s", text, err, &cancelled)
	}
}
