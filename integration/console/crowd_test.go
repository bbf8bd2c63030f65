package console

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// crowdedLab opens the console on 500 cells in a grid and 200 phones, all under an alert.
func crowdedLab(t testing.TB) consolePage {
	const (
		columns = 25
		cells   = 500
		phones  = 200
	)
	b := newBrowser(t)
	place := func(i int) (latitude, longitude float64) {
		return 24 + 0.03*float64(i/columns), 120.6 + 0.033*float64(i%columns)
	}
	var file strings.Builder
	fmt.Fprintf(&file, "http: {listen: '127.0.0.1:0'}\nstateDir: %q\n", t.TempDir())
	file.WriteString(servetest.Gateway + servetest.CBC)
	file.WriteString("gnb:\n  linkIp: 127.0.0.1:0\n  idLength: 22\n  cells:\n")
	for i := range cells {
		latitude, longitude := place(i)
		fmt.Fprintf(&file, "    - {nci: %d, position: '%.3f,%.3f', radius: 2500m}\n", 0x4000+i, latitude, longitude)
	}
	server := process.Nrcast(t, "serve", "--config", writeFile(t, "lab.yaml", file.String()))
	server.AwaitLog("a node has joined")
	_, rest, _ := strings.Cut(server.Log.String(), "serving HTTP at ")
	url, _, _ := strings.Cut(rest, `"`)
	p := b.openConsole(url, desktop)

	for i := range phones {
		latitude, longitude := place(i * cells / phones)
		const add = `fetch('console/phones', {method: 'POST', body: '{"position": {"latitude": %v, "longitude": %v}}'})
			.then(response => response.ok)`
		if !evaluate[bool](b, fmt.Sprintf(add, latitude+0.005, longitude)) {
			t.Fatalf("phone %d is refused", i+1)
		}
	}
	p.nrcast("send", "--type", "local-test", "--everywhere", "This is a test")
	p.await("#alert-1", "500 cells on air")
	p.await("#ringing", "200 of 200 ringing")
	return p
}

func TestInChromiumItHolds500CellsAnd200Phones(t *testing.T) {
	t.Parallel()
	p := crowdedLab(t)
	p.awaitCount(".marker.ringing", 200)
	p.checkApart("#labels span")
	p.screenshot("crowd.png")

	// A poll that brings nothing new for a list leaves it alone.
	const watch = `window.changes = 0;
		new MutationObserver(records => window.changes += records.length)
			.observe(document.getElementById('phones'), {childList: true, subtree: true}) ?? 0`
	evaluate[int](p.browser, watch)
	p.awaitPolls(3)
	if changes := evaluate[int](p.browser, "changes"); changes > 0 {
		t.Errorf("idle polls have added or removed %d nodes of the phones' list", changes)
	}

	p.activate("#dismiss-200")
	p.await("#ringing", "199 of 200 ringing")
	p.activate("#inspect-200")
	p.await("#inspector-panel", "SIB1")
}

// BenchmarkConsoleFrames pans the map in every frame, while the polls go on.
func BenchmarkConsoleFrames(b *testing.B) {
	const script = `(async () => {
		const map = document.getElementById('map'), times = [];
		let last = await new Promise(requestAnimationFrame);
		for (let i = 0; i < 300; i++) {
			map.dispatchEvent(new KeyboardEvent('keydown', {key: i % 10 < 5 ? 'ArrowLeft' : 'ArrowRight'}));
			const now = await new Promise(requestAnimationFrame);
			times.push(now - last);
			last = now;
		}
		times.sort((a, b) => a - b);
		return [times.reduce((a, b) => a + b) / 300, times[285], times[299]];
	})()`
	p := crowdedLab(b)
	var milliseconds [3]float64
	for b.Loop() {
		milliseconds = evaluate[[3]float64](p.browser, script)
	}
	b.ReportMetric(1000/milliseconds[0], "frames/s")
	b.ReportMetric(milliseconds[1], "ms/p95-frame")
	b.ReportMetric(milliseconds[2], "ms/worst-frame")
}
