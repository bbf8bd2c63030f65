// Package console is the web page of a CBC. Beside a gNB it also shows the air,
// and has phones that receive it.
package console

import (
	"embed"
	"encoding/json"
	"io/fs"
	"net/http"
	"strconv"
	"sync"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

//go:embed static
var static embed.FS

// policy lets the page load nothing from elsewhere, run no inline script, and sit in no frame.
const policy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A Console is safe for concurrent use.
type Console struct {
	cells []alert.Cell
	// own has the cells of the gNB beside it, if there is one.
	own     map[rrc.CGI]bool
	profile rrc.Profile

	mu       sync.Mutex
	now      rrc.Slot
	timeline timeline
	phones   []*phone
	added    int
}

// New serves the page, which has no data in it and so needs no token. node may be nil.
func New(server *httpapi.Server, cells []alert.Cell, node *gnb.GNB) *Console {
	c := &Console{cells: cells, own: make(map[rrc.CGI]bool)}
	if node != nil {
		for _, cell := range node.Identity().Cells {
			c.own[cell.CGI] = true
		}
		c.profile = node.Profile()
		node.Watch(c.hear)
	}
	files, _ := fs.Sub(static, "static") // it is embedded
	page := func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		http.FileServerFS(files).ServeHTTP(w, r)
	}
	server.Open.HandleFunc("GET /{$}", page)
	server.Open.Handle("GET /static/", http.StripPrefix("/static", http.HandlerFunc(page)))
	server.Mux.HandleFunc("GET /console/state", c.serveState)
	server.Mux.Handle("POST /console/phones", phoneHandler(func(_ int, change phoneChange) error { return c.AddPhone("", change.Position) }))
	server.Mux.Handle("PUT /console/phones/{id}", phoneHandler(c.changePhone))
	return c
}

func (c *Console) hear(tx plugin.Transmission) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = tx.Slot
	c.timeline.hear(tx, c.profile)
	for _, p := range c.phones {
		if p.cell == tx.Cell {
			c.report(p, p.Receive(tx.Slot, tx.Channel, tx.Payload))
		}
	}
}

type state struct {
	Types    []string      `json:"types"`
	Cells    []alert.Cell  `json:"cells"`
	HasAir   bool          `json:"hasAir"`
	Sessions []sessionArea `json:"sessions"`
	Phones   []phoneState  `json:"phones"`
	Timeline []entry       `json:"timeline"`
}

func (c *Console) serveState(w http.ResponseWriter, _ *http.Request) {
	c.mu.Lock()
	s := state{Types: alert.TypeNames(), Cells: c.cells, HasAir: len(c.own) > 0, Sessions: c.timeline.sessionAreas(), Timeline: c.timeline.entries}
	for _, p := range c.phones {
		s.Phones = append(s.Phones, p.state())
	}
	body := httpapi.JSON(s)
	c.mu.Unlock()
	httpapi.Write(w, http.StatusOK, body)
}

type phoneChange struct {
	Position geo.Point `json:"position"`
	Dismiss  bool      `json:"dismiss"`
	Remove   bool      `json:"remove"`
}

func phoneHandler(do func(id int, change phoneChange) error) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := httpapi.Read(r)
		if err != nil {
			return err
		}
		var change phoneChange
		if err = json.Unmarshal(body.Content, &change); err == nil {
			err = change.Position.Validate()
		}
		if err != nil {
			return httpapi.Problemf(http.StatusBadRequest, "", "%v", err)
		}
		id, _ := strconv.Atoi(r.PathValue("id")) // no phone has 0
		if err = do(id, change); err == nil {
			w.WriteHeader(http.StatusNoContent)
		}
		return err
	}
}
