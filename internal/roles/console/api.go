package console

import (
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A state is what the page polls for.
type state struct {
	Types    []string      `json:"types"`
	Cells    []alert.Cell  `json:"cells"`
	HasAir   bool          `json:"hasAir"`
	Sessions []sessionArea `json:"sessions"`
	Phones   []phoneState  `json:"phones"`
	Timeline []entry       `json:"timeline"`
}

func (c *Console) serveState(w http.ResponseWriter, _ *http.Request) {
	httpapi.Write(w, http.StatusOK, c.encodeState())
}

// encodeState encodes under the lock, because the state shares slices with the console.
func (c *Console) encodeState() httpapi.Body {
	c.mu.Lock()
	defer c.mu.Unlock()

	s := state{
		Types:    alert.TypeNames(),
		Cells:    c.cells,
		HasAir:   c.hasAir(),
		Sessions: c.timeline.sessionAreas(),
		Timeline: c.timeline.entries,
	}
	for _, p := range c.phones {
		s.Phones = append(s.Phones, p.state())
	}
	return httpapi.JSON(s)
}

// A phoneChange is the body of a request about a phone. Unless it removes the phone
// or dismisses its alerts, it gives the phone's position.
type phoneChange struct {
	Position geo.Point `json:"position"`
	Dismiss  bool      `json:"dismiss"`
	Remove   bool      `json:"remove"`
}

func (c *Console) serveAddPhone(w http.ResponseWriter, r *http.Request) error {
	change, err := readPhoneChange(r)
	if err != nil {
		return err
	}
	if err := c.AddPhone("", change.Position); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (c *Console) serveChangePhone(w http.ResponseWriter, r *http.Request) error {
	change, err := readPhoneChange(r)
	if err != nil {
		return err
	}
	id, err := strconv.Atoi(r.PathValue("id"))
	if err != nil {
		return noSuchPhone()
	}
	if err := c.changePhone(id, change); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func readPhoneChange(r *http.Request) (phoneChange, error) {
	body, err := httpapi.Read(r)
	if err != nil {
		return phoneChange{}, err
	}

	var change phoneChange
	if err := json.Unmarshal(body.Content, &change); err != nil {
		return phoneChange{}, badRequest(err)
	}
	if err := change.Position.Validate(); err != nil {
		return phoneChange{}, badRequest(err)
	}
	return change, nil
}

func badRequest(err error) error { return httpapi.Problemf(http.StatusBadRequest, "", "%v", err) }

func noSuchPhone() error { return httpapi.Problemf(http.StatusNotFound, "", "there is no such phone") }
