package console

import (
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/gnb"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/rrc"
)

// A state is what the page polls for. api.d.ts has the same for the scripts.
type state struct {
	Run  string     `json:"run"`
	Time time.Time  `json:"time"`
	Demo *demoState `json:"demo,omitzero"`

	Types    []string      `json:"types"`
	TypeMenu []alert.Type  `json:"typeMenu"`
	Example  alert.Request `json:"example"`

	// Cells is those that the CBC knows or that stand-ins have, and MappedCells those that satellites serve.
	Cells       []alert.Cell `json:"cells"`
	MappedCells []rrc.CGI    `json:"mappedCells"`

	HasAir     bool        `json:"hasAir"`
	LocalCells []localCell `json:"localCells"`
	Satellites []satellite `json:"satellites"`
	sessionSurvey
	Phones   []phoneState `json:"phones"`
	Arrivals arrivals     `json:"arrivals"`

	// Timeline has the latest of the TimelineCount entries that the query asks for, the oldest first.
	Timeline      []*entry `json:"timeline"`
	TimelineCount int      `json:"timelineCount"`
	// TimelineNewer counts those that only the query's upTo leaves out.
	TimelineNewer int `json:"timelineNewer"`
	TimelineEnd   int `json:"timelineEnd"` // the number of the last entry of all
}

// A localCell is a cell of a node in the same process.
type localCell struct {
	CGI    rrc.CGI `json:"cgi"`
	Name   string  `json:"name"`
	IsBeam bool    `json:"isBeam,omitzero"`
	// Beam is what it covers at present, unless it is off.
	Beam       *geo.Circle `json:"beam,omitzero"`
	HasWarning bool        `json:"hasWarning,omitzero"`
}

// A satellite is one of the gnb role's. Beam names the first of its cells.
type satellite struct {
	Beam     string      `json:"beam"`
	Position geo.Point   `json:"position"`
	Track    []geo.Point `json:"track"`
}

// testAlert is the example outside the demo, which only scripts use. Any phone can tell that it is not real.
var testAlert = alert.Request{
	Options: alert.Options{Type: "local-test", Everywhere: true, DurationSeconds: 120},
	Text:    "This is a test of the public warning system. No action is needed.",
}

func (c *Console) serveState(w http.ResponseWriter, r *http.Request) error {
	filter, err := readFilter(r.URL.Query())
	if err != nil {
		return err
	}
	now := moment{date: c.date(), surveys: c.survey()}
	if c.demo != nil {
		now.speed = c.own.broadcaster.Speed()
	}
	return answerLocked(c, w, func() (state, error) { return c.state(now, filter), nil })
}

// A moment is what the nodes have been asked before the console is locked.
type moment struct {
	date    time.Time
	speed   live.Speed
	surveys map[*localNode]gnb.Survey
}

func (c *Console) state(now moment, filter filter) state {
	const maxRows = 200
	entries, newer := c.timeline.find(filter)
	s := state{
		Run:           c.run,
		Time:          now.date,
		Types:         alert.TypeNames(),
		TypeMenu:      alert.Types(),
		Example:       testAlert,
		Cells:         c.placedCells(),
		HasAir:        c.hasAir,
		LocalCells:    c.localCells(now.surveys),
		sessionSurvey: c.surveySessions(),
		Arrivals:      c.arrivals,
		Timeline:      lastOf(entries, maxRows),
		TimelineCount: len(entries),
		TimelineNewer: newer,
		TimelineEnd:   c.timeline.lastNumber,
	}
	for _, mapped := range c.network.MappedCells {
		s.MappedCells = append(s.MappedCells, mapped.CGI)
	}
	for _, found := range now.surveys[c.own].Satellites {
		drawn := satellite{Beam: found.Cell.String(), Position: found.Position, Track: found.Track}
		s.Satellites = append(s.Satellites, drawn)
	}
	for _, p := range c.phones {
		s.Phones = append(s.Phones, p.state())
	}
	if c.demo != nil {
		s.Demo = c.demo.state(now.speed)
		s.Example = c.demo.Example
	}
	return s
}

// placedCells returns the cells that the CBC knows, and those of the stand-ins.
func (c *Console) placedCells() []alert.Cell {
	cells := slices.Clip(c.network.Cells)
	for _, cell := range c.cells {
		if cell.node != c.own && c.coverages[cell.CGI] == nil {
			cells = append(cells, alert.Cell{CGI: cell.CGI, Coverage: cell.coverage})
		}
	}
	return cells
}

func (c *Console) localCells(surveys map[*localNode]gnb.Survey) []localCell {
	var cells []localCell
	for _, cell := range c.cells {
		id := cell.CGI.Cell
		survey := surveys[cell.node]
		local := localCell{CGI: cell.CGI, Name: id.String(), IsBeam: cell.Satellite}
		_, local.HasWarning = slices.BinarySearch(survey.WithWarning, id)
		if circle, isOn := survey.Beams[id]; isOn {
			local.Beam = &circle
		}
		cells = append(cells, local)
	}
	return cells
}

// lastOf returns the end of a list, with at most that many items.
func lastOf[T any](list []T, limit int) []T { return list[max(0, len(list)-limit):] }
