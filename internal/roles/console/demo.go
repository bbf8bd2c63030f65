package console

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/live"
)

// maxSpeed is about what one processor core keeps up for 500 cells.
const maxSpeed live.Speed = 100

// A Demo is a lab that no real node depends on. So the page may change its time, and end it for another scene.
type Demo struct {
	Scenes []string
	Scene  string
	// Caption says in a sentence what the scene shows.
	Caption string
	// Example is the alert that one click sends.
	Example alert.Request
	// Change asks for another of the scenes. It must not wait for this server to stop.
	Change func(scene string)
}

// SetDemo gives the page the controls of a demonstration. Call it before the server runs.
func (c *Console) SetDemo(demo Demo) { c.demo = &demo }

type demoState struct {
	Scenes  []string   `json:"scenes"`
	Scene   string     `json:"scene"`
	Caption string     `json:"caption"`
	Speed   live.Speed `json:"speed"`
}

func (d *Demo) state(speed live.Speed) *demoState {
	return &demoState{Scenes: d.Scenes, Scene: d.Scene, Caption: d.Caption, Speed: speed}
}

func (c *Console) serveSpeed(w http.ResponseWriter, r *http.Request) error {
	if c.demo == nil {
		return onlyInDemo("its time")
	}
	request, err := httpapi.ReadJSON[struct{ Speed *live.Speed }](r)
	if err != nil {
		return err
	}
	if speed := request.Speed; speed == nil || *speed < live.Paused || *speed > maxSpeed {
		return badRequest(fmt.Errorf("give a speed from %d to %d", live.Paused, maxSpeed))
	}
	c.own.broadcaster.SetSpeed(*request.Speed)
	return answerDone(w, nil)
}

func (c *Console) serveScene(w http.ResponseWriter, r *http.Request) error {
	if c.demo == nil {
		return onlyInDemo("its scene")
	}
	request, err := httpapi.ReadJSON[struct{ Scene string }](r)
	if err != nil {
		return err
	}
	if !slices.Contains(c.demo.Scenes, request.Scene) {
		return badRequest(fmt.Errorf("there is no scene %.40q; the scenes are %q", request.Scene, c.demo.Scenes))
	}
	c.demo.Change(request.Scene)
	return answerDone(w, nil)
}

func onlyInDemo(what string) error {
	return httpapi.Problemf(http.StatusConflict, "", "only the lab of nrcast demo --web can change %s", what)
}
