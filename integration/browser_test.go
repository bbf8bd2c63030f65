package integration

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// browserLifetime bounds all that a test does in the browser.
const browserLifetime = 3 * time.Minute

// A browser is one tab of a headless Chromium, which can reach only 127.0.0.1.
type browser struct {
	t *testing.T
	// tab returns the context by which chromedp knows the tab.
	tab func() context.Context
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.NeedChromium(t)),
		chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, cancel := context.WithTimeout(context.Background(), browserLifetime)
	t.Cleanup(cancel)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(closeBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	return browser{t: t, tab: func() context.Context { return ctx }}
}

// do runs an action, which waits for the element that it needs.
func (b browser) do(what string, action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.tab(), action); err != nil {
		b.t.Fatalf("waiting for the browser to %s: %v", what, err)
	}
}

func (b browser) open(url string) {
	b.t.Helper()
	b.do("open "+url, chromedp.Navigate(url))
}

func (b browser) click(selector string) {
	b.t.Helper()
	b.do("click "+selector, chromedp.Click(selector))
}

func (b browser) typeInto(selector, text string) {
	b.t.Helper()
	b.do("type into "+selector, chromedp.SendKeys(selector, text))
}

func (b browser) focus(selector string) {
	b.t.Helper()
	b.do("focus "+selector, chromedp.Focus(selector))
}

// press sends keys to whatever has the focus.
func (b browser) press(keys string) {
	b.t.Helper()
	b.do(fmt.Sprintf("press %q", keys), chromedp.KeyEvent(keys))
}

// await waits until an element has the text in it.
func (b browser) await(selector, text string) {
	b.t.Helper()
	script := fmt.Sprintf("document.querySelector(%q)?.textContent ?? ''", selector)
	servetest.Eventually(b.t, selector+" has "+text, func() bool {
		return strings.Contains(evaluate[string](b, script), text)
	})
}

// count returns how many elements match.
func (b browser) count(selector string) int {
	b.t.Helper()
	return evaluate[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// evaluate returns the value of a JavaScript expression in the page.
func evaluate[T any](b browser, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.tab(), chromedp.Evaluate[T](script))
	if err != nil {
		b.t.Fatalf("waiting for the browser to evaluate %s: %v", script, err)
	}
	return value
}

// A pixel is a position in the window.
type pixel struct{ x, y float64 }

func (p pixel) plus(right, down float64) pixel { return pixel{x: p.x + right, y: p.y + down} }

func (b browser) centreOf(selector string) pixel {
	b.t.Helper()
	const centre = "(box => [box.x + box.width / 2, box.y + box.height / 2])"
	box := fmt.Sprintf("document.querySelector(%q).getBoundingClientRect()", selector)
	xy := evaluate[[2]float64](b, centre+"("+box+")")
	return pixel{x: xy[0], y: xy[1]}
}

func (b browser) drag(from, to pixel) {
	b.t.Helper()
	left := chromedp.ButtonLeft
	once := chromedp.ClickCount(1)
	b.do("start a drag", chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, from.x, from.y, left, once))
	b.do("drag", chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, to.x, to.y, left))
	b.do("end a drag", chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, to.x, to.y, left, once))
}

// screenshot saves a picture in the folder that NRCAST_SCREENSHOTS names, if that is set.
func (b browser) screenshot(name string) {
	b.t.Helper()
	folder := os.Getenv("NRCAST_SCREENSHOTS")
	if folder == "" {
		return
	}
	image, err := chromedp.Run(b.tab(), chromedp.CaptureScreenshot())
	if err != nil {
		b.t.Fatalf("waiting for the browser to take %s: %v", name, err)
	}
	check(b.t, os.WriteFile(filepath.Join(folder, name), image, 0o600))
}
