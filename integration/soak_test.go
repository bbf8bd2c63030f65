package integration

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

// soak runs many rounds, and fails if the heap or the number of goroutines grows after
// the first fifth or the first 1,500, by when every bounded store is full. It measures
// the whole process, so it must not run in parallel with other tests. perRound is the
// growth in octets that each round is allowed.
func soak(t *testing.T, rounds, perRound int, round func(i int)) {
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
			heap = bench.Heap()
			goroutines = runtime.NumGoroutine()
		}
	}
	heapGrowth := bench.Heap() - heap
	goroutineGrowth := runtime.NumGoroutine() - goroutines
	runtime.KeepAlive(round) // What the rounds use must not be collected before it is measured.

	t.Logf("%d rounds: the heap goes from %.0f kB by %+.0f kB, and %d goroutines by %+d",
		rounds, heap/1000, heapGrowth/1000, goroutines, goroutineGrowth)
	if int(heapGrowth) > maxHeapGrowth+rounds*perRound || goroutineGrowth > maxGoroutineGrowth {
		t.Error("it is not flat")
	}
}

func TestANodeAndAPhoneStayFlatOver100000Warnings(t *testing.T) {
	scene := airtest.New(t, withoutEventLog)
	scene.OnAir = nil // The scene's own record of the air would grow.
	phone := scene.Add("", ue.Config{})
	handler := free5gc.NewHandler(scene.Node)
	handle := func(request free5gc.Message) {
		handler.Handle(scene.Now, marshal(t, request))
		scene.Run(640 * time.Millisecond)
	}

	shown := 0
	soak(t, 100_000, 0, func(i int) {
		// A serial number has 16 bits, so later rounds take the next message identifier.
		id := cbs.National + cbs.MessageIdentifier(i>>16)
		warning := airtest.Once(id, cbs.SerialNumber(i), 1)
		handle(&free5gc.WriteReplaceWarningRequest{WriteReplace: warning})
		handle(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: warning.Key}})

		shown += len(phone.Shown)
		phone.Shown = nil
	})
	if shown < 10*ue.MaxRemembered {
		t.Errorf("the phone shows only %d", shown)
	}
}

// withoutEventLog keeps a scene from collecting the node's events.
func withoutEventLog(c *plugin.Config) { c.OnEvent = nil }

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
	soak(t, rounds, perAlert, func(i int) {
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
