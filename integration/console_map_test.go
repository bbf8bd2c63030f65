package integration

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestInChromiumAnAlertForAllCellsLightsThemUp(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.awaitPaint("overlay", inHarbourCell, "an idle cell", paint.isCool)

	p.nrcast("send", "--type", "national", "--everywhere", "For all")
	p.awaitPaint("overlay", inHarbourCell, "lit", paint.isWarm)
	p.awaitPaint("overlay", inHillCell, "lit", paint.isWarm)
	p.await("#banner", "Alert 1: all cells")

	p.activate("#cancel-1")
	p.awaitPaint("overlay", inHillCell, "an idle cell", paint.isCool)
	p.awaitCount("#banner:empty", 1)
}

func TestInChromiumAFarAreaLeavesTheLabItsSize(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	labWidth := func() float64 { return p.centreOf(hillMarker).x - p.centreOf(harbourMarker).x }
	p.awaitPolls(1)
	before := labWidth()

	p.nrcast("send", "--type", "severe", "--cell", "0x10", "--circle", "48,11,10km", "Far away")
	p.fill("#area", "-33,151,10km")
	p.awaitCount("#look-1", 1)
	p.awaitPolls(2)
	p.activate("#fit")
	p.awaitPolls(1)
	if after := labWidth(); before < 150 || math.Abs(after-before) > 1 {
		t.Errorf("the lab was %v pixels wide, and is %v", before, after)
	}

	p.activate("#look-1")
	p.awaitPaint("overlay", geo.Point{Latitude: 48, Longitude: 11}, "the alert's area", paint.isWarm)
}

func TestInChromiumSessionsWithOneAreaHaveALabelEach(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	for _, session := range []string{"000002", "000003", "000004"} {
		p.nrcast("mbs", "start", session, "--circle", "24.80,121.00,3km")
	}
	p.awaitCount("#labels .session", 4)
	p.checkApart("#labels span")
}

func TestInChromiumTheSatelliteSceneHasLandBeamsAndAFerry(t *testing.T) {
	t.Parallel()
	const (
		ferry = "#phone-1"
		naha  = "#phone-3"
	)
	var (
		okinawa = geo.Point{Latitude: 26.63, Longitude: 128.05}
		taiwan  = geo.Point{Latitude: 23.7, Longitude: 121}
		strait  = geo.Point{Latitude: 24.6, Longitude: 119.7}
		// Only low satellites cover this sea. It is outside the example's area, and near Okinawa's mapped cell.
		nearOkinawa = geo.Point{Latitude: 27.3, Longitude: 127.4}
	)
	p := openDemo(t, "satellite", desktop)

	isLand := func(c paint) bool { return c.alpha > 200 }
	p.awaitPaint("ground", taiwan, "land", isLand)
	p.awaitPaint("ground", okinawa, "land", isLand)
	p.awaitPaint("ground", strait, "sea", func(c paint) bool { return !isLand(c) })
	p.await("#credit", "Natural Earth")

	p.await(ferry, "receives MBS 000001")
	p.activate("#example")
	p.await("#outcome", "Alert 1")
	p.activate("#speed-60")
	p.awaitGone(ferry, "receives MBS 000001")
	p.await(ferry, "receives MBS 000002")
	p.await(naha+".ringing", "Tsunami warning for Okinawa")

	// Satellites come and go, and so does the warning.
	p.awaitPaint("overlay", nearOkinawa, "without a beam", paint.isClear)
	p.await("#alert-1", "cell 0x103 waiting for a beam")
	p.awaitPaint("overlay", nearOkinawa, "under a lit beam", paint.isWarm)
	p.awaitPaint("overlay", strait, "under an idle beam", paint.isCool)
	if p.count(ferry+".ringing") > 0 {
		t.Error("the ferry rings, far from the area")
	}

	p.activate("#speed-0")
	p.await("#link", "Paused")
	p.awaitPolls(4) // for the last glide
	moment := func() string {
		return fmt.Sprint(p.text("#clock"), p.boxesOf("#marker-1"), p.boxesOf("#labels span"))
	}
	before := moment()
	p.awaitPolls(3)
	if after := moment(); after != before {
		t.Errorf("time is paused, and the page has gone from %s to %s", before, after)
	}
}

func TestInChromiumThePageFillsEachSizeOfWindow(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "satellite", desktop)
	p.activate("#example")
	p.await("#alert-1", "live")
	for _, size := range []windowSize{desktop, laptop, {1024, 768}, handset} {
		p.openConsole(p.url, size)
		p.await("#alert-1", "live")
		p.awaitPolls(1)
		p.screenshot(fmt.Sprintf("satellite-%d.png", size.width))

		p.checkApart("main > section")
		chart := p.boxesOf("#map")[0]
		if chart.Right-chart.Left < 0.5*float64(size.width) || chart.Bottom-chart.Top < 240 {
			t.Errorf("in %v the map has only %v", size, chart)
		}
		const isCutOff = `[document.documentElement, ...document.querySelectorAll('.bar, .scrolls')]
			.filter(part => part.scrollWidth > part.clientWidth).map(part => part.id || part.tagName)`
		if parts := evaluate[[]string](p.browser, isCutOff); len(parts) > 0 {
			t.Errorf("in %v these are too wide: %q", size, parts)
		}
	}
}

func TestInChromiumAnotherSceneIsANewLabAtTheSameAddress(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#example")
	p.await(harbourPhone+".ringing", "Harbour")
	p.activate("#hold")
	p.activate("#speed-0")
	p.await("#link", "Paused")

	p.activate("#scene-satellite")
	p.await("#phones", "Ferry")
	p.await("#link", "Live")
	p.await("#alerts", "None yet")
	p.await("#timeline", "Naha")
	p.await("#labels", "Daito") // the map has moved there
	p.awaitGone("main", "Harbour")

	p.activate("#scene-ground")
	p.await(harbourPhone, "Harbour")
	p.await("#sessions", "on air")
	p.nrcast("send", "--type", "severe", "--cell", "0x10", "Again")
	p.await(harbourPhone+".ringing", "Again")
}

func TestInChromiumAlertsExpireInTheDemosTime(t *testing.T) {
	t.Parallel()
	p := openDemo(t, "ground", laptop)
	p.activate("#speed-0")
	p.await("#link", "Paused")
	p.nrcast("send", "--type", "severe", "--everywhere", "--for", "1s", "--period", "1s", "A moment")
	p.nrcast("send", "--type", "severe", "--everywhere", "--for", "2m", "A while")
	p.awaitPolls(4)
	page := p.text("main")
	if !strings.Contains(page, "2 live") || !strings.Contains(page, "0 of 3 ringing") {
		t.Errorf("time is paused, and the page has %s", page)
	}

	// In real time, the second would outlast the wait.
	p.activate("#speed-60")
	p.await("#alert-2", "#2 expired")
	p.await("#ringing", "3 of 3 ringing")
}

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
	server := startNrcast(t, "serve", "--config", writeFile(t, "lab.yaml", file.String()))
	server.awaitLog("a node has joined")
	_, rest, _ := strings.Cut(server.log.String(), "serving HTTP at ")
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
	p.activate("#example")
	p.await("#alert-1", "500 cells on air")
	p.await("#ringing", "200 of 200 ringing")
	return p
}

func TestInChromiumItHolds500CellsAnd200Phones(t *testing.T) {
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
