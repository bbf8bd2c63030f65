package console

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// browserLifetime bounds all that a test does in the browser.
const browserLifetime = 3 * time.Minute

// A browser is one window of a headless Chromium.
type browser struct {
	t testing.TB
	// tab returns the context by which chromedp knows the tab.
	tab func() context.Context
}

func newBrowser(t testing.TB) browser {
	ctx, closeTab := chromium.newWindow(t)
	t.Cleanup(closeTab)
	lifetime := time.AfterFunc(browserLifetime, closeTab)
	t.Cleanup(func() { lifetime.Stop() })

	b := browser{t: t, tab: func() context.Context { return ctx }}
	b.failOnExceptions(closeTab)
	b.prefer(dark, lessMotion)
	// Reporting each poll to the test would be a quarter of the cost of an idle page.
	_, err := chromedp.Call(ctx, network.Disable, cdp.Empty{})
	check(t, err)
	t.Cleanup(func() {
		if t.Failed() {
			text, _ := chromedp.Run(ctx, chromedp.Evaluate[string]("document.body.innerText"))
			t.Logf("the page has: %.4000s", strings.Join(strings.Fields(text), " "))
		}
	})
	return b
}

// failOnExceptions fails the test at its end if a script has thrown one, or has broken the page's security policy.
func (b browser) failOnExceptions(closeTab func()) {
	messages := chromedp.Console(b.tab())
	var reader sync.WaitGroup
	reader.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || strings.Contains(message.Text, "Content Security Policy") {
				b.t.Errorf("the page reports: %s (%s:%d)", message.Text, message.URL, message.Line+1)
			}
		}
	})
	b.t.Cleanup(func() {
		closeTab()
		reader.Wait()
	})
}

// do runs an action, which waits for the element that it needs.
func (b browser) do(what string, action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.tab(), action); err != nil {
		b.t.Fatalf("waiting for the browser to %s: %v", what, err)
	}
}

// A preference is a setting of the user's system.
type preference = *emulation.MediaFeature

var (
	dark  preference = &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "dark"}
	light preference = &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "light"}
	// lessMotion spares the processor the pictures between two polls, as there is no GPU.
	lessMotion preference = &emulation.MediaFeature{Name: "prefers-reduced-motion", Value: "reduce"}
)

// prefer replaces all preferences.
func (b browser) prefer(preferences ...preference) {
	b.t.Helper()
	media := emulation.SetEmulatedMediaParams{Features: preferences}
	_, err := chromedp.Call(b.tab(), emulation.SetEmulatedMedia, media)
	check(b.t, err)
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

// activate presses Enter on a button. Unlike a click, that cannot miss one that is moving.
func (b browser) activate(selector string) {
	b.t.Helper()
	b.focus(selector)
	b.press(kb.Enter)
}

// fill replaces what a field has.
func (b browser) fill(selector, text string) {
	b.t.Helper()
	b.focus(selector)
	const script = "document.activeElement.select(); document.execCommand('insertText', false, %q)"
	evaluate[bool](b, fmt.Sprintf(script, text))
}

// choose picks an option of a menu by its value.
func (b browser) choose(selector, value string) {
	b.t.Helper()
	option := fmt.Sprintf("%s option[value='%s']", selector, value)
	b.awaitCount(option, 1)
	b.do("choose "+option, chromedp.SetValue(selector, value))
}

func (b browser) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, textOf(selector))
}

// textOf returns an expression for the text of an element, which is empty if there is none.
func textOf(selector string) string {
	return fmt.Sprintf("(document.querySelector(%q)?.textContent ?? '')", selector)
}

func (b browser) value(selector string) string {
	b.t.Helper()
	return evaluate[string](b, fmt.Sprintf("document.querySelector(%q).value", selector))
}

// focused returns the id of the element that has the focus.
func (b browser) focused() string {
	b.t.Helper()
	return evaluate[string](b, "document.activeElement.id")
}

// awaitTrue waits until a JavaScript expression is true. The page waits, which costs less than asking it.
func (b browser) awaitTrue(what, expression string) {
	b.t.Helper()
	const script = `(async () => {
		const deadline = performance.now() + %d;
		while (!(%s)) {
			if (performance.now() > deadline) return false;
			await new Promise(resolve => setTimeout(resolve, 30));
		}
		return true;
	})()`
	if !evaluate[bool](b, fmt.Sprintf(script, testenv.Patience.Milliseconds(), expression)) {
		b.t.Fatalf("gave up waiting: %s", what)
	}
}

// await waits until an element has the text in it.
func (b browser) await(selector, text string) {
	b.t.Helper()
	b.awaitTrue(selector+" has "+text, fmt.Sprintf("%s.includes(%q)", textOf(selector), text))
}

// awaitGone waits until an element does not have the text in it.
func (b browser) awaitGone(selector, text string) {
	b.t.Helper()
	b.awaitTrue(selector+" loses "+text, fmt.Sprintf("!%s.includes(%q)", textOf(selector), text))
}

// awaitMatch waits until the text of an element matches a regular expression.
func (b browser) awaitMatch(selector, pattern string) {
	b.t.Helper()
	b.awaitTrue(selector+" matches "+pattern, fmt.Sprintf("new RegExp(%q).test(%s)", pattern, textOf(selector)))
}

func (b browser) awaitCount(selector string, count int) {
	b.t.Helper()
	hasCount := fmt.Sprintf("document.querySelectorAll(%q).length === %d", selector, count)
	b.awaitTrue(fmt.Sprint(count, " of ", selector), hasCount)
}

// count returns how many elements match.
func (b browser) count(selector string) int {
	b.t.Helper()
	return evaluate[int](b, fmt.Sprintf("document.querySelectorAll(%q).length", selector))
}

// evaluate returns the value of a JavaScript expression in the page, or of the promise that it makes.
func evaluate[T any](b browser, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.tab(), chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatalf("waiting for the browser to evaluate %s: %v", script, err)
	}
	return value
}

// A pixel is a position in the window.
type pixel struct{ x, y float64 }

func (p pixel) plus(right, down float64) pixel { return pixel{x: p.x + right, y: p.y + down} }

// A box is an element's place in the window.
type box struct{ Left, Top, Right, Bottom float64 }

func (a box) overlaps(b box) bool {
	return a.Left < b.Right && b.Left < a.Right && a.Top < b.Bottom && b.Top < a.Bottom
}

func (b browser) boxesOf(selector string) []box {
	b.t.Helper()
	const script = `[...document.querySelectorAll(%q)].map(element => element.getBoundingClientRect())
		.map(({left, top, right, bottom}) => ({Left: left, Top: top, Right: right, Bottom: bottom}))`
	return evaluate[[]box](b, fmt.Sprintf(script, selector))
}

func (b browser) centreOf(selector string) pixel {
	b.t.Helper()
	b.awaitTrue(selector+" is there", fmt.Sprintf("document.querySelector(%q)", selector))
	boxes := b.boxesOf(selector)
	return pixel{x: (boxes[0].Left + boxes[0].Right) / 2, y: (boxes[0].Top + boxes[0].Bottom) / 2}
}

func (b browser) pointAt(at pixel) {
	b.t.Helper()
	b.do("move the mouse", chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at.x, at.y))
}

func (b browser) clickAt(at pixel) {
	b.t.Helper()
	b.drag(at, at)
}

// secondClickAt is the second click of a double click.
func (b browser) secondClickAt(at pixel) {
	b.t.Helper()
	for _, step := range []input.DispatchMouseEventType{chromedp.MousePressed, chromedp.MouseReleased} {
		b.do("click again", chromedp.MouseEvent(step, at.x, at.y, chromedp.ButtonLeft, chromedp.ClickCount(2)))
	}
}

// drop drops files on the page, as from a file manager.
func (b browser) drop(at pixel, paths ...string) {
	b.t.Helper()
	const copyOperation = 1
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: copyOperation}
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		event := input.DispatchDragEventParams{Type: step, X: at.x, Y: at.y, Data: data}
		_, err := chromedp.Call(b.tab(), input.DispatchDragEvent, event)
		check(b.t, err)
	}
}

// download presses a button, and returns the path of the file with that name which it saves.
func (b browser) download(selector, name string) string {
	b.t.Helper()
	folder := b.t.TempDir()
	behavior := cdpbrowser.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: folder, BrowserContextID: chromedp.FromContext(b.tab()).BrowserContextID,
	}
	_, err := chromedp.CallBrowser(b.tab(), cdpbrowser.SetDownloadBehavior, behavior)
	check(b.t, err)

	b.activate(selector)
	path := filepath.Join(folder, name)
	servetest.Eventually(b.t, name+" is saved", func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 0
	})
	return path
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
