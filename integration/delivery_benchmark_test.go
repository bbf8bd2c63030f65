package integration

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// BenchmarkIdleNetwork watches 1,000 live alerts in 100 nodes while nothing changes, for 3 s a round.
func BenchmarkIdleNetwork(b *testing.B) {
	const nodes = 100
	n := newLoadedNetwork(b)
	for range nodes {
		n.addNode(1)
	}
	n.sendAlerts()
	time.Sleep(time.Second) // The last answers have come, but may not be counted yet.

	requestsBefore := n.metric("nrcast_gateway_requests_total")
	loggedBefore := len(n.core.Log.String())
	for b.Loop() {
		time.Sleep(3 * time.Second)
	}

	requests := n.metric("nrcast_gateway_requests_total") - requestsBefore
	b.ReportMetric(requests/b.Elapsed().Seconds(), "N2-requests/s")
	b.ReportMetric(n.metric(`nrcast_gateway_notifications_total{result="dropped"}`), "dropped-notifications")
	b.ReportMetric(float64(strings.Count(n.core.Log.String()[loggedBefore:], "\n")), "log-lines")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkRejoin restarts a node that has all 1,000 live alerts, and times it from before
// its NG Setup until it has started the last. A cell holds 64, so the node has 16 cells.
func BenchmarkRejoin(b *testing.B) {
	n := newLoadedNetwork(b)
	node := n.addNode(16)
	n.sendAlerts()

	var total, slowest time.Duration
	for b.Loop() {
		node.stop()
		began := time.Now()
		node.start()
		servetest.Eventually(b, "the node has every warning", func() bool { return node.started.Load() >= cbc.MaxLive })
		took := time.Since(began)
		total += took
		slowest = max(slowest, took)
		n.awaitNoProblem()
	}
	b.ReportMetric(float64(total.Milliseconds())/float64(b.N), "ms/rejoin")
	b.ReportMetric(float64(slowest.Milliseconds()), "ms/slowest")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkCancelAll times "cancel --all" of 1,000 alerts in 16 nodes. A node that
// hangs must cost one wait for its answers, and not one for each alert.
func BenchmarkCancelAll(b *testing.B) {
	for _, hanging := range []int{0, 1} {
		b.Run("hanging="+strconv.Itoa(hanging), func(b *testing.B) {
			n := newLoadedNetwork(b)
			for range 16 {
				n.addNode(1)
			}

			var total time.Duration
			for b.Loop() {
				n.sendAlerts()
				total += n.timeCancelAll(n.nodes[:hanging])
				n.awaitNoProblem()
			}
			b.ReportMetric(float64(total.Milliseconds())/float64(b.N), "ms/cancel")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func (n *loadedNetwork) timeCancelAll(hanging []*loadedNode) time.Duration {
	for _, node := range hanging {
		node.hang.Lock()
		defer node.hang.Unlock()
	}

	began := time.Now()
	result, err := n.core.Centre().CancelMany(n.b.Context(), cbc.Selection{All: true})
	took := time.Since(began)
	if err != nil {
		n.b.Fatal(err)
	}
	if len(result.Alerts) != cbc.MaxLive || result.Complete() != (len(hanging) == 0) {
		n.b.Fatalf("%d alerts have ended, and complete is %t", len(result.Alerts), result.Complete())
	}
	return took
}

func (n *loadedNetwork) awaitNoProblem() {
	servetest.Eventually(n.b, "the nodes have confirmed everything", func() bool {
		alerts, err := n.core.Centre().List(n.b.Context(), math.MaxInt, true)
		return err == nil && cbc.Result{Ended: alerts}.Complete()
	})
}
