package console

import (
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// The ground scene has three phones, each with a card and a marker on the map.
const (
	harbourPhone  = "#phone-1"
	cityPhone     = "#phone-2"
	hillPhone     = "#phone-3"
	harbourMarker = "#marker-1"
	cityMarker    = "#marker-2"
	hillMarker    = "#marker-3"
)

// These places are each in one cell of the ground scene.
var (
	inHarbourCell = geo.Point{Latitude: 24.86, Longitude: 120.97}
	inHillCell    = geo.Point{Latitude: 24.72, Longitude: 121.045}
)

type windowSize struct{ width, height int64 }

var (
	desktop = windowSize{1920, 1080}
	laptop  = windowSize{1366, 768}
	handset = windowSize{375, 800}
)

// A consolePage is the console, open in a browser.
type consolePage struct {
	browser
	url string
}

func (b browser) openConsole(url string, size windowSize) consolePage {
	b.t.Helper()
	b.do("resize its window", chromedp.EmulateViewport(size.width, size.height))
	b.open(url)
	b.await("#link", "Live")
	return consolePage{browser: b, url: url}
}

func hasRaceDetector() bool {
	build, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// openDemo starts nrcast demo --web, and opens its page.
func openDemo(t testing.TB, scene string, size windowSize) consolePage {
	t.Helper()
	if hasRaceDetector() {
		t.Skip("the demo is a process of its own, which the race detector does not see")
	}
	b := newBrowser(t)
	demo := process.Nrcast(t, "demo", "--web", "--scene", scene, "--listen", "127.0.0.1:0")
	demo.AwaitLog("in a browser")
	t.Cleanup(func() {
		// An interrupt lets the demo remove its state. Where there is none, it is killed.
		if err := demo.Command.Process.Signal(os.Interrupt); err == nil {
			demo.AwaitExit()
		}
	})

	page := b.openConsole(regexp.MustCompile(`Open (\S+)`).FindStringSubmatch(demo.Log.String())[1], size)
	page.await("#phone-3", "Silent")
	return page
}

// openServer runs a server with a configuration, and opens its page.
func openServer(t testing.TB, yaml string) (consolePage, *servetest.Server) {
	t.Helper()
	b := newBrowser(t)
	s := servetest.Start(t, yaml)
	return b.openConsole(s.HTTP.URL(), laptop), s
}

// nrcast runs a command against the page's server, which has to succeed.
func (p consolePage) nrcast(args ...string) {
	p.t.Helper()
	process.Nrcast(p.t, append(args, "--server", p.url)...).AwaitSuccess()
}

// compose fills in the form of an alert.
func (p consolePage) compose(alertType, text, area string) {
	p.t.Helper()
	p.choose("#type", alertType)
	p.fill("#text", text)
	p.fill("#area", area)
}

// sendAndConfirm sends the form's alert outside the demo, where the page asks first.
func (p consolePage) sendAndConfirm() {
	p.t.Helper()
	p.activate("#send")
	p.awaitCount("#question[open]", 1)
	p.activate("#confirm")
}

// awaitPolls waits until the page has been told the lab's state that many more times.
func (p consolePage) awaitPolls(count int) {
	p.t.Helper()
	const script = `import('./static/core/lab.js').then(({stateFeed}) => new Promise(resolve => {
		let left = %d;
		stateFeed.watch(() => --left === 0 && requestAnimationFrame(() => requestAnimationFrame(() => resolve(true))));
	}))`
	evaluate[bool](p.browser, fmt.Sprintf(script, count))
}

// onMap returns an expression for the value of another, in which x and y are a point's pixel on the map.
func onMap(point geo.Point, expression string) string {
	const script = `import('./static/map/view.js').then(({view}) => {
		const {x, y} = view.project({latitude: %v, longitude: %v});
		return %s;
	})`
	return fmt.Sprintf(script, point.Latitude, point.Longitude, expression)
}

func (p consolePage) pixelOf(point geo.Point) pixel {
	p.t.Helper()
	xy := evaluate[[2]float64](p.browser, onMap(point, "[x, y]"))
	frame := p.boxesOf("#map")[0]
	return pixel{x: frame.Left + xy[0], y: frame.Top + xy[1]}
}

// A paint is what one of the map's canvases may have at a pixel, in either theme.
type paint struct {
	name, canvas string
	// test is an expression in red, green, blue and alpha.
	test string
}

var (
	land      = paint{"land", "ground", "alpha > 200"}
	sea       = paint{"sea", "ground", "alpha <= 200"}
	noCell    = paint{"without a cell", "overlay", "alpha === 0"}
	idleCell  = paint{"an idle cell", "overlay", "alpha > 0 && blue > red && blue - red < 65"}
	sending   = paint{"a sending cell", "overlay", "blue - red >= 65"}
	alertArea = paint{"an alert's area", "overlay", "red > 1.5 * green && red > blue"}
	draftArea = paint{"a draft", "overlay", "red > blue && green > blue"}
	satellite = paint{"a satellite or its track", "overlay", "alpha > 128 && blue > red && red > green + 15"}
)

func (p consolePage) awaitPaint(point geo.Point, want paint) {
	p.t.Helper()
	const script = `(([red, green, blue, alpha]) => %s)(
		document.getElementById(%q).getContext('2d').getImageData(x, y, 1, 1).data)`
	matches := onMap(point, fmt.Sprintf(script, want.test, want.canvas))
	p.awaitTrue(fmt.Sprintf("the map is %s at %s", want.name, point), "await "+matches)
}

// checkApart fails if any two of the elements cover each other.
func (p consolePage) checkApart(selector string) {
	p.t.Helper()
	boxes := p.boxesOf(selector)
	for i, a := range boxes {
		for _, b := range boxes[:i] {
			if a.overlaps(b) {
				p.t.Errorf("two of %s cover each other: %v and %v", selector, a, b)
			}
		}
	}
}
