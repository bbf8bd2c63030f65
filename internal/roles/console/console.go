// Package console is the web page of a CBC. Beside a gNB or stand-ins it also shows the air,
// and has phones that receive it.
//
// A node calls the console under its own lock. So the console never calls a node while it holds c.mu.
package console

import (
	"crypto/rand"
	"embed"
	"io/fs"
	"net/http"
	"sync"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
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
	// coverages has the CBC's cells, with nil for those that have no position.
	coverages map[rrc.CGI]*geo.Circle
	// own is the gnb role's node, or nil. hasAir says that there is one, or may be stand-ins.
	own    *localNode
	hasAir bool
	demo   *Demo // nil in any other server

	mu       sync.Mutex
	nodes    []*localNode
	cells    []*cell // of all nodes
	timeline timeline

	phones      []*phone
	arrivals    arrivals
	lastPhoneID int
	nextMove    rrc.Slot // when the ferries and the beams are next moved
}

// New adds the console's routes to a server. The page's files hold no data, so they
// need no token. Without a gNB, node is nil.
func New(server *httpapi.Server, network alert.Network, centre *cbc.CBC, node *gnb.GNB) *Console {
	c := &Console{run: rand.Text(), network: network, centre: centre, coverages: make(map[rrc.CGI]*geo.Circle)}
	for _, known := range network.Cells {
		c.coverages[known.CGI] = known.Coverage
	}
	if node != nil {
		c.hasAir = true
		c.own = c.addNode(node.Broadcaster, nil)
		node.WatchTime(c.onTime)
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

// date returns the gNB's date, which in a demo is not the wall clock's.
func (c *Console) date() time.Time {
	if c.own == nil {
		return time.Now()
	}
	return c.own.broadcaster.Now().Date
}
