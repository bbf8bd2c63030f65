package console

import (
	"context"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// A sharedChromium is the one process in which all tests have their windows. It can reach only 127.0.0.1.
type sharedChromium struct {
	once sync.Once
	// firstTab returns the context from which the others derive.
	firstTab func() context.Context
	err      error
	cleanUp  func() // nil until it has started
}

var chromium sharedChromium

// costlyFeatures would start further processes for each window, mostly for an address bar that nobody sees.
var costlyFeatures = []string{
	"WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup", "InitialWebUI", "WebUIReloadButton",
	"PreloadTopChromeWebUI", "SpareRendererForSitePerProcess", "BackForwardCache", "Translate",
}

// newWindow starts the browser if no test has yet. Each window has the focus, and storage and downloads of its own.
func (c *sharedChromium) newWindow(t testing.TB) (context.Context, context.CancelFunc) {
	t.Helper()
	path := testenv.NeedChromium(t)
	c.once.Do(func() { c.err = c.start(path) })
	check(t, c.err)
	return chromedp.NewContext(c.firstTab(), chromedp.WithNewBrowserContext())
}

func (c *sharedChromium) start(path string) error {
	// Chromium leaves folders in its temporary directory when it is killed, so it gets one of its own.
	folder, err := os.MkdirTemp("", "chromium-")
	if err != nil {
		return err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.Env("TMPDIR="+folder),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-gpu", true),
		chromedp.Flag("disable-features", strings.Join(costlyFeatures, ",")),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, kill := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	c.firstTab = func() context.Context { return ctx }
	c.cleanUp = func() {
		closeTab()
		kill()
		_ = os.RemoveAll(folder) // No test is left to fail.
	}
	return chromedp.Do(ctx)
}

func (c *sharedChromium) stop() {
	if c.cleanUp != nil {
		c.cleanUp()
	}
}
