package console

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/ue"
)

const maxPhones = 256

// A phoneChange is the body of a request about a phone. Unless it removes the phone
// or dismisses its alerts, it gives the phone's position.
type phoneChange struct {
	Position geo.Point `json:"position"`
	Dismiss  bool      `json:"dismiss"`
	Remove   bool      `json:"remove"`
	// Model is for a new phone.
	Model ue.Model `json:"model"`
}

// readPhoneChange takes any media type and ignores unknown members, as scripts may rely on that.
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

func (c *Console) serveAddPhone(w http.ResponseWriter, r *http.Request) error {
	change, err := readPhoneChange(r)
	if err != nil {
		return err
	}
	return answerDone(w, c.AddPhone(Phone{Model: change.Model, Position: change.Position}))
}

// AddPhone switches a phone on.
func (c *Console) AddPhone(described Phone) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.hasAir {
		return httpapi.Problemf(http.StatusConflict, "", "phones need a gnb section beside the cbc, or gateway.standIn")
	}
	if len(c.phones) == maxPhones {
		return httpapi.Problemf(http.StatusConflict, "", "there are %d phones, which is the limit", maxPhones)
	}

	c.lastPhoneID++
	p := newPhone(c.lastPhoneID, described, c.own)
	p.departure = p.now().Slot
	if p.Route != nil {
		p.Position = p.Route.Track[0]
	}
	c.phones = append(c.phones, p)
	c.move(p, p.Position)
	return nil
}

func (c *Console) serveChangePhone(w http.ResponseWriter, r *http.Request) error {
	change, err := readPhoneChange(r)
	if err != nil {
		return err
	}
	return answerDone(w, c.changePhone(r.PathValue("id"), change))
}

func (c *Console) changePhone(id string, change phoneChange) error {
	c.mu.Lock()
	defer c.mu.Unlock()

	p, err := c.findPhone(id)
	switch {
	case err != nil:
		return err
	case change.Remove:
		c.enter(p, nil)
		c.phones = without(c.phones, p)
	case change.Dismiss:
		p.ringing = 0
	case p.Route != nil:
		return httpapi.Problemf(http.StatusConflict, "", "%s keeps to its route", p.Name)
	default:
		c.move(p, change.Position)
	}
	return nil
}

func (c *Console) serveChangePhones(w http.ResponseWriter, r *http.Request) error {
	change, err := readPhoneChange(r)
	if err != nil {
		return err
	}
	if !change.Dismiss {
		return badRequest(errors.New("all phones together can only dismiss their alerts"))
	}
	c.dismissAll()
	return answerDone(w, nil)
}

func (c *Console) dismissAll() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range c.phones {
		p.ringing = 0
	}
}

func (c *Console) servePhoneAlerts(w http.ResponseWriter, r *http.Request) error {
	return answerLocked(c, w, func() ([]shownAlert, error) {
		p, err := c.findPhone(r.PathValue("id"))
		if err != nil {
			return nil, err
		}
		return p.alerts, nil
	})
}

func (c *Console) findPhone(idText string) (*phone, error) {
	id, _ := strconv.Atoi(idText) // No phone has 0.
	i := slices.IndexFunc(c.phones, func(p *phone) bool { return p.id == id })
	if i < 0 {
		return nil, httpapi.Problemf(http.StatusNotFound, "", "there is no such phone")
	}
	return c.phones[i], nil
}

func without(phones []*phone, unwanted *phone) []*phone {
	return slices.DeleteFunc(phones, func(p *phone) bool { return p == unwanted })
}
