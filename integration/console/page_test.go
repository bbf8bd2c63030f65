package console

import (
	"fmt"
	"os"
	"regexp"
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

// openDemo starts nrcast demo --web, and opens its page.
func openDemo(t testing.TB, scene string, size windowSize) consolePage {
	t.Helper()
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

// awaitPolls waits until the page has been told the lab's state that many more times.
func (p consolePage) awaitPolls(count int) {
	p.t.Helper()
	const script = `import('./static/core/lab.js').then(({stateFeed}) => new Promise(resolve => {
		let left = %d;
		stateFeed.watch(() => --left === 0 && requestAnimationFrame(() => requestAnimationFrame(() => resolve(true))));
	}))`
	evaluate[bool](p.browser, fmt.Sprintf(script, count))
}

// onMap evaluates an expression in which x and y are a point's pixel on the map.
func onMap[T any](p consolePage, point geo.Point, expression string) T {
	p.t.Helper()
	const script = `import('./static/map/view.js').then(({view}) => {
		const {x, y} = view.project({latitude: %v, longitude: %v});
		return %s;
	})`
	return evaluate[T](p.browser, fmt.Sprintf(script, point.Latitude, point.Longitude, expression))
}

func (p consolePage) pixelOf(point geo.Point) pixel {
	p.t.Helper()
	xy := onMap[[2]float64](p, point, "[x, y]")
	frame := p.boxesOf("#map")[0]
	return pixel{x: frame.Left + xy[0], y: frame.Top + xy[1]}
}

// A paint is a pixel of one of the map's canvases.
type paint struct{ red, green, blue, alpha int }

func (c paint) isClear() bool { return c.alpha == 0 }
func (c paint) isWarm() bool  { return !c.isClear() && c.red > c.blue } // as warnings are
func (c paint) isCool() bool  { return !c.isClear() && c.red < c.blue } // as idle cells are

// awaitPaint waits until the canvas "ground" or "overlay" has such a pixel at a point.
func (p consolePage) awaitPaint(canvas string, point geo.Point, what string, matches func(paint) bool) {
	p.t.Helper()
	read := fmt.Sprintf("[...document.getElementById(%q).getContext('2d').getImageData(x, y, 1, 1).data]", canvas)
	servetest.Eventually(p.t, fmt.Sprintf("the map is %s at %s", what, point), func() bool {
		rgba := onMap[[4]int](p, point, read)
		return matches(paint{rgba[0], rgba[1], rgba[2], rgba[3]})
	})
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
