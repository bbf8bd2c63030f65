// Package console is the web page of a CBC. Beside a gNB it also shows the air,
// and has phones that receive it.
//
// The gNB calls the console under its own lock. So the console never calls the gNB while it holds c.mu.
package console

import (
	"crypto/rand"
	"embed"
	"io/fs"
	"net/http"
	"sync"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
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

// A Console holds what the page shows besides the alerts and the MBS sessions. It is safe for concurrent use.
type Console struct {
	// run tells the page that the server has restarted.
	run     string
	network alert.Network
	centre  *cbc.CBC
	// node is the gNB in the same process, or nil. profile and spacing are its own.
	node    *gnb.GNB
	profile rrc.Profile
	spacing rrc.SubcarrierSpacing
	demo    *Demo // nil in any other server

	mu       sync.Mutex
	now      gnb.Instant // the gNB has sent everything up to it
	cells    []*cell     // the gNB's
	cellByID map[rrc.CellIdentity]*cell
	timeline timeline

	phones      []*phone
	lastPhoneID int
	nextMove    rrc.Slot // when the ferries and the beams are next moved
}

// New adds the console's routes to a server. The page's files hold no data, so they
// need no token. Without a gNB, node is nil.
func New(server *httpapi.Server, network alert.Network, centre *cbc.CBC, node *gnb.GNB) *Console {
	c := &Console{run: rand.Text(), network: network, centre: centre, node: node}
	if node != nil {
		c.profile = node.Profile()
		c.spacing = node.SubcarrierSpacing()
		c.addCells(node.Identity())
		node.WatchTime(c.onTime)
		node.Watch(c.onTransmission)
	}

	files := staticFiles()
	server.Open.Handle("GET /{$}", files)
	server.Open.Handle("GET /static/", http.StripPrefix("/static", files))
	for pattern, handler := range c.routes() {
		server.Mux.Handle(pattern, handler)
	}
	return c
}

func (c *Console) routes() map[string]httpapi.Handler {
	return map[string]httpapi.Handler{
		"GET /console/state":               c.serveState,
		"GET /console/cells/{id}":          c.serveInspection,
		"GET /console/cells/{id}/air.pcap": c.serveCellCapture,
		"GET /console/timeline/{number}":   c.serveMessage,
		"GET /console/timeline.pcap":       c.serveTimelineCapture,
		"POST /console/phones":             c.serveAddPhone,
		"PUT /console/phones":              c.serveChangePhones,
		"PUT /console/phones/{id}":         c.serveChangePhone,
		"GET /console/phones/{id}/alerts":  c.servePhoneAlerts,
		"POST /console/previews":           c.servePreview,
		"POST /console/shapes":             c.serveShapes,
		"POST /console/files":              serveFile,
		"PUT /console/speed":               c.serveSpeed,
		"PUT /console/scene":               c.serveScene,
	}
}

func staticFiles() http.Handler {
	folder, _ := fs.Sub(static, "static") // This fails only for a malformed name.
	files := http.FileServerFS(folder)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentSecurityPolicy)
		files.ServeHTTP(w, r)
	})
}

// onTransmission gives a transmission of the gNB to the timeline, and to the phones in its cell.
func (c *Console) onTransmission(tx plugin.Transmission) {
	c.mu.Lock()
	defer c.mu.Unlock()

	cell := c.cellByID[tx.Cell.Cell]
	message, isChange := cell.record(tx, c.profile, c.spacing)
	c.timeline.addTransmission(tx, c.now.DateOf(tx.Slot, c.spacing), message, isChange)
	for _, p := range cell.phones {
		c.report(p, p.Receive(tx.Slot, tx.Channel, tx.Payload))
	}
}
