package integration

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

type browser struct {
	t   *testing.T
	ctx context.Context //nolint:containedctx // it is the tab
}

func newBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.NeedChromium(t)), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); closeBrowser(); stop() })
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b browser, script string, args ...any) T {
	b.t.Helper()
	v, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(script, args...)))
	check(b.t, err)
	return v
}

func (b browser) await(selector, text string) {
	b.t.Helper()
	servetest.Eventually(b.t, selector+" has "+text, func() bool {
		return strings.Contains(evaluate[string](b, "document.querySelector(%q)?.textContent ?? ''", selector), text)
	})
}

func (b browser) centreOf(selector string) [2]float64 {
	return evaluate[[2]float64](b, "(r => [r.x + r.width / 2, r.y + r.height / 2])(document.querySelector(%q).getBoundingClientRect())", selector)
}

func (b browser) drag(from, to [2]float64) {
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, from[0], from[1], chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, to[0], to[1], chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, to[0], to[1], chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

// screenshot saves one in the folder that NRCAST_SCREENSHOTS names, if that is set.
func (b browser) screenshot(name string) {
	if folder := os.Getenv("NRCAST_SCREENSHOTS"); folder != "" {
		image, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		check(b.t, errors.Join(err, os.WriteFile(filepath.Join(folder, name), image, 0o600)))
	}
}

func openDemo(t *testing.T, width, height int64) (_ browser, url string) {
	b := newBrowser(t)
	lab := startNrcast(t, "demo", "--web", "--listen", "127.0.0.1:0")
	lab.log.Await(t, "in a browser", 1)
	t.Cleanup(func() { _, _ = lab.Process.Signal(os.Interrupt), lab.Wait() }) // so that it removes its state
	url = regexp.MustCompile(`Open (\S+)`).FindStringSubmatch(lab.log.String())[1]
	b.do(chromedp.EmulateViewport(width, height), chromedp.Navigate(url))
	b.await("#phone-1", "Silent: not paged")
	return b, url
}

const harbourPhone, cityPhone, hillPhone = "#phone-1", "#phone-2", "#phone-3"

func TestInChromiumOnePhoneRingsAndAnotherStaysSilent(t *testing.T) {
	b, url := openDemo(t, 1440, 860)
	const text = "Tsunami waves expected. Leave the harbour now and go to high ground."
	b.await(hillPhone, "receives MBS 000001")
	b.do(chromedp.Click(`[data-tool="circle"]`))
	harbour := b.centreOf("#marker-1 rect")
	b.drag(harbour, [2]float64{harbour[0] + 115, harbour[1] + 35}) // into the next cell, short of its phone
	b.do(chromedp.SendKeys("#type", "extreme"), chromedp.SendKeys("#text", text), chromedp.SetValue("#period", "3"))
	b.await("#preview", "GSM 7-bit, 1 page, 1 segment")
	b.do(chromedp.Click("#send"))
	b.await("#alerts", "cell 0x10 on air")
	b.await(harbourPhone+".ringing", text)
	b.await(cityPhone, "Silent: outside the area")
	b.await("#timeline", "SIB8: 4371/")
	b.screenshot("console.png")

	b.drag(b.centreOf("#marker-2 rect"), [2]float64{harbour[0] + 30, harbour[1] + 30})
	b.await(cityPhone+".ringing", text)
	b.do(chromedp.Click("#cancel-1"))
	b.await("#alerts", "cell 0x10 stopped after")
	if foreign := evaluate[[]string](b, "performance.getEntriesByType('resource').map(e => e.name).filter(n => !n.startsWith(location.origin))"); len(foreign) > 0 {
		t.Errorf("the page asks for %q", foreign)
	}

	otherSite := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!doctype html><body><script>
			const body = '{"type": "national", "text": "Forged", "everywhere": true}', url = '%s/api/v1/alerts';
			Promise.allSettled([
				fetch(url, {method: 'POST', mode: 'no-cors', body}),
				fetch(url, {method: 'POST', headers: {'Content-Type': 'application/json'}, body}),
			]).then(() => document.body.append('over' + ' now'))</script>`, url)
	}))
	defer otherSite.Close()
	b.do(chromedp.Navigate(otherSite.URL))
	b.await("body", "over now")
	b.do(chromedp.Navigate(url))
	if b.await("#alerts", "#1 cancelled"); evaluate[int](b, "document.querySelectorAll('#alerts li').length") != 1 {
		t.Error("another site has sent an alert")
	}
}

func TestInChromiumItWorksByKeyboardAtPhoneWidthAndTextStaysText(t *testing.T) {
	b, _ := openDemo(t, 375, 1500)
	const text = `<img src=x onerror="document.title='run'"> مرحبا`
	left, right, up, down := strings.Repeat(kb.ArrowLeft, 8), strings.Repeat(kb.ArrowRight, 16), strings.Repeat(kb.ArrowUp, 8), strings.Repeat(kb.ArrowDown, 8)
	b.do(chromedp.Focus(`[data-tool="polygon"]`), chromedp.KeyEvent(kb.Enter),
		chromedp.KeyEvent(left+kb.Enter+up+kb.Enter+right+kb.Enter+down+kb.Enter+kb.Enter), // the map's upper half
		chromedp.Focus("#type"), chromedp.KeyEvent("severe"+kb.Tab+text), chromedp.Focus("#send"), chromedp.KeyEvent(kb.Enter))
	b.await(harbourPhone+".ringing", text)
	b.await("#alerts", text)
	b.await(hillPhone, "Silent: outside the area")
	b.do(chromedp.Click("#fit"))
	b.screenshot("console-phone.png")
	if !evaluate[bool](b, "document.documentElement.scrollWidth <= innerWidth && document.querySelectorAll('main img').length == 0 && document.title != 'run'") {
		t.Error("the page is wider than the phone, or has taken text for HTML")
	}
	b.do(chromedp.Focus("#marker-3"), chromedp.KeyEvent(strings.Repeat(kb.ArrowRight, 12)))
	b.await(hillPhone, "Silent: no cell")
	b.do(chromedp.Focus("#cancel-1"), chromedp.KeyEvent(kb.Enter))
	b.await("#alerts", "#1 cancelled")
}

func TestInChromiumItAsksForTheToken(t *testing.T) {
	b, s := newBrowser(t), servetest.Start(t, "http: {token: sesame}\n"+servetest.Gateway+servetest.CBC)
	b.do(chromedp.Navigate(s.HTTP.URL()), chromedp.SendKeys("#token", "sesame"+kb.Enter))
	b.await("#alerts", "None yet")
}
