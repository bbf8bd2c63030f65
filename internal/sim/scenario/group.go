package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A group is an entry of phones: one phone, or many that are alike.
type group struct {
	line     int
	name     string
	count    int
	models   []ue.Model // which its phones have in turn
	state    ue.State
	loss     *float64
	services []rrc.TMGI

	position *geo.Point
	track    notation.Track
	speed    geo.Metres // in a second
	shapes   []geo.Shape
}

func (s *Scenario) readGroup(g *group) config.Reader {
	g.count = 1
	g.models = []ue.Model{ue.Default}
	return withLine(&g.line, s.document.Shapes(&g.shapes, config.Keys{
		"name":     config.Text(&g.name),
		"count":    config.Number(&g.count, 1, maxPhones),
		"model":    config.Parsed(&g.models, parseModels),
		"state":    config.Parsed(&g.state, parseState),
		"loss":     config.Pointer(&g.loss, func(to *float64) config.Reader { return config.Parsed(to, parsePercent) }),
		"services": config.List(&g.services, readTMGI),
		"position": config.Pointer(&g.position, readPoint),
		"track":    config.List((*[]geo.Point)(&g.track), readPoint),
		"speed":    config.Parsed(&g.speed, parseSpeed),
	}, "name"))
}

func parseModels(text string) ([]ue.Model, error) {
	if text == "mixed" {
		return ue.Models(), nil
	}
	var model ue.Model
	if err := model.UnmarshalText([]byte(text)); err != nil {
		return nil, fmt.Errorf("%q is not mixed or one of %v", text, ue.Models())
	}
	return []ue.Model{model}, nil
}

func parseState(text string) (ue.State, error) {
	state, known := map[string]ue.State{"idle": ue.Idle, "inactive": ue.Inactive, "connected": ue.Connected}[text]
	if !known {
		return 0, fmt.Errorf("%q is not one of idle, inactive, connected", text)
	}
	return state, nil
}

func (s *Scenario) checkGroup(g *group) error {
	first, _ := s.group(g.name)
	hasTrack := g.track != nil
	switch {
	case first != g:
		return fmt.Errorf("line %d has the name %q too", first.line, g.name)
	case s.Phones() > maxPhones:
		return fmt.Errorf("a scenario has at most %d phones", maxPhones)
	case hasTrack != (g.speed > 0):
		return errors.New("give both track and speed, or neither")
	case hasTrack && len(g.track) < 2:
		return errors.New("a track needs two points or more")
	}
	g.loss = cmp.Or(g.loss, &s.loss)
	for i := range g.services {
		g.services[i] = g.services[i].In(s.network.PLMN)
	}
	return exactlyOne("position, track and shapes to scatter over", g.position != nil, hasTrack, g.shapes != nil)
}

func (s *Scenario) group(name string) (*group, error) {
	i := slices.IndexFunc(s.groups, func(g group) bool { return g.name == name })
	if i < 0 {
		return nil, fmt.Errorf("no entry of phones has the name %q", name)
	}
	return &s.groups[i], nil
}
