package console

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/geo"
)

//go:embed testdata/legibility.js
var legibilityScript string

// A measuredText has its size in pixels.
type measuredText struct {
	Text           string
	Contrast, Size float64
}

// checkLegible fails if any text on the page is small, or has less contrast than WCAG's level AAA asks for.
func (p consolePage) checkLegible(view string, leastSize float64) {
	p.t.Helper()
	const leastContrast = 7
	p.screenshot(view + ".png")
	texts := evaluate[[]measuredText](p.browser, legibilityScript)
	faintest := slices.MinFunc(texts, func(a, b measuredText) int { return cmp.Compare(a.Contrast, b.Contrast) })
	smallest := slices.MinFunc(texts, func(a, b measuredText) int { return cmp.Compare(a.Size, b.Size) })
	report := p.t.Logf
	if faintest.Contrast < leastContrast || smallest.Size < leastSize {
		report = p.t.Errorf
	}
	report("%s: of %d texts, %.30q has a contrast of %.2f, and %.30q is %.1f pixels high",
		view, len(texts), faintest.Text, faintest.Contrast, smallest.Text, smallest.Size)
}

func TestInChromiumBothThemesAreReadableFromAProjector(t *testing.T) {
	t.Parallel()
	inAlertsArea := geo.Point{Latitude: 24.83, Longitude: 120.90}
	inSendingCell := geo.Point{Latitude: 24.79, Longitude: 121.05}
	p := openDemo(t, "ground", laptop)
	p.activate("#example")
	p.await("#alert-1 .arrival", "Reached 1 phone")
	p.activate("#speed-0")
	p.activate("#more summary")
	p.compose("severe", "A draft", "48,11,10km")
	p.await("#preview .problem", "reach")

	for _, theme := range []struct {
		preference preference
		page       string
	}{{dark, "rgb(7, 12, 22)"}, {light, "rgb(233, 238, 245)"}} {
		name := theme.preference.Value
		p.prefer(theme.preference, lessMotion)
		hasItsColour := fmt.Sprintf("getComputedStyle(document.body).backgroundColor === %q", theme.page)
		p.awaitTrue("the page is "+name, hasItsColour)
		p.awaitPaint(geo.Point{Latitude: 24.7, Longitude: 121}, paint{
			name + " land", "ground", fmt.Sprintf("alpha > 200 && red > 128 === %t", theme.preference == light),
		})
		p.awaitPaint(inAlertsArea, alertArea)
		p.awaitPaint(inSendingCell, sending)
		p.awaitPaint(inHillCell, idleCell)

		p.do("resize its window", chromedp.EmulateViewport(desktop.width, desktop.height))
		p.checkLegible(name+"-1920", 18)
		p.do("resize its window", chromedp.EmulateViewport(laptop.width, laptop.height))
		p.checkLegible(name+"-1366", 14)

		p.click("#sessions-tab")
		p.activate("#inspect-1")
		p.activate("#row-SIB1 button")
		p.awaitCount("#sheet[open]", 1)
		p.checkLegible(name+"-message", 14)
		p.press(kb.Escape)
		p.click("#alerts-tab")
		p.click("#timeline-tab")
	}
}
