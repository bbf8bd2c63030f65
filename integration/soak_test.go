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
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/bench"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

// soak compares the end with the state after a fifth of the rounds, by when
// every bounded store is full. It must not run beside other tests.
func soak(t *testing.T, rounds int, round func(i int)) {
	var heap float64
	var goroutines int
	for i := range rounds {
		if round(i); i == rounds/5 {
			heap, goroutines = bench.Heap(), runtime.NumGoroutine()
		}
	}
	grown, more := bench.Heap()-heap, runtime.NumGoroutine()-goroutines
	if t.Logf("%d rounds: the heap goes from %.0f kB by %+.0f kB, and %d goroutines by %+d", rounds, heap/1000, grown/1000, goroutines, more); grown > 400_000 || more > 5 {
		t.Error("it is not flat")
	}
	runtime.KeepAlive(round)
}

func TestANodeAndAPhoneStayFlatOver100000Warnings(t *testing.T) {
	s := airtest.New(t, func(c *plugin.Config) { c.OnEvent = nil })
	phone, handler, shown := s.Add("", ue.Config{}), free5gc.NewHandler(s.Node), 0
	s.OnAir = nil
	soak(t, 100_000, func(i int) {
		warning := airtest.Once(cbs.National+cbs.MessageIdentifier(i>>16), cbs.SerialNumber(i), 1)
		for _, request := range []free5gc.Message{&free5gc.WriteReplaceWarningRequest{WriteReplace: warning}, &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: warning.Key}}} {
			pdu, _ := free5gc.Marshal(request)
			handler.Handle(s.Now, pdu)
			s.Run(640 * time.Millisecond)
		}
		shown, phone.Shown = shown+len(phone.Shown), nil
	})
	if shown < 10*ue.MaxRemembered {
		t.Errorf("the phone shows only %d", shown)
	}
}

// TestAServerStaysFlat takes the number of rounds from NRCAST_SOAK. Its CBC's clock
// moves 10 s a round, or the serial numbers of a day would run out.
func TestAServerStaysFlat(t *testing.T) {
	rounds, err := strconv.Atoi(cmp.Or(os.Getenv("NRCAST_SOAK"), "1000"))
	check(t, err)
	var elapsed atomic.Int64
	s := servetest.Start(t, servetest.Gateway+servetest.GNB+"cbc: {refresh: 1m}", func(f *config.File) {
		f.CBC.Now = func() time.Time { return time.Unix(1e9+elapsed.Load(), 0) }
	})
	s.Logger.SetLevel(logrus.WarnLevel)
	soak(t, rounds, func(i int) {
		elapsed.Add(10)
		sent, err := s.Centre().Send(t.Context(), alert.Request{Options: alert.Options{Type: "extreme", Everywhere: true}, Text: fmt.Sprint(i)})
		check(t, err)
		if cancelled, err := s.Centre().Cancel(t.Context(), sent.Alert.ID); err != nil || !sent.Complete() || cancelled.Problems != nil {
			t.Fatalf("%v\n%s%s", err, sent, &cancelled)
		}
	})
}
