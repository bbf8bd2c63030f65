// Package console is the web page of a CBC. Beside a gNB it also shows the air,
// and has phones that receive it.
package console

import (
	"embed"
	"io/fs"
	"net/http"
	"sync"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

//go:embed static
var static embed.FS

// contentSecurityPolicy lets the page load nothing from elsewhere, run no inline script,
// and sit in no frame.
const contentSecurityPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A Console holds what the page shows besides the alerts. It is safe for concurrent use.
type Console struct {
	// cells is every cell that the CBC knows.
	cells []alert.Cell
	// localCells and profile are those of the gNB in the same process, if there is one.
	localCells map[rrc.CGI]bool
	profile    rrc.Profile

	mu          sync.Mutex
	now         rrc.Slot // of the last transmission
	timeline    timeline
	phones      []*phone
	lastPhoneID int
}

// New adds the console's routes to a server. The page's files hold no data, so they
// need no token. Without a gNB, node is nil.
func New(server *httpapi.Server, cells []alert.Cell, node *gnb.GNB) *Console {
	c := &Console{cells: cells, localCells: make(map[rrc.CGI]bool)}
	if node != nil {
		for _, cell := range node.Identity().Cells {
			c.localCells[cell.CGI] = true
		}
		c.profile = node.Profile()
		node.Watch(c.onTransmission)
	}

	files := staticFiles()
	server.Open.Handle("GET /{$}", files)
	server.Open.Handle("GET /static/", http.StripPrefix("/static", files))
	server.Mux.HandleFunc("GET /console/state", c.serveState)
	server.Mux.Handle("POST /console/phones", httpapi.Handler(c.serveAddPhone))
	server.Mux.Handle("PUT /console/phones/{id}", httpapi.Handler(c.serveChangePhone))
	return c
}

func staticFiles() http.Handler {
	folder, _ := fs.Sub(static, "static") // This fails only for a malformed name.
	files := http.FileServerFS(folder)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
		files.ServeHTTP(w, r)
	})
}

// hasAir reports whether there is a gNB for phones to receive.
func (c *Console) hasAir() bool { return len(c.localCells) > 0 }

// onTransmission gives a transmission of the gNB to the timeline, and to the phones in its cell.
func (c *Console) onTransmission(tx plugin.Transmission) {
	c.mu.Lock()
	defer c.mu.Unlock()

	c.now = tx.Slot
	c.timeline.addTransmission(tx, c.profile)
	for _, p := range c.phones {
		if p.cell == tx.Cell {
			c.report(p, p.Receive(tx.Slot, tx.Channel, tx.Payload))
		}
	}
}
