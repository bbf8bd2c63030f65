package console

import (
	"maps"
	"slices"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// A mapping is a cell's SIB27, with the session-area mapping of its MCCH.
type mapping struct {
	Areas []mappedArea `json:"areas"`
	// WholeCell has the sessions that are in no area.
	WholeCell []rrc.TMGI `json:"wholeCell"`
}

// A mappedArea is an area of SIB27, with the sessions that name its id.
type mappedArea struct {
	describe.Area
	Words    string     `json:"words"`
	Sessions []rrc.TMGI `json:"sessions"`
}

// mapping looks up the area ids of the MCCH's sessions in SIB27, as a UE would.
func (c *cell) mapping(s *schedule) mapping {
	var sessions []rrc.MBSSessionInfo
	if latest := c.latest[mcchLane]; latest != nil && s.lists(rrc.TypeSIB20) {
		sessions = latest.MCCH.Sessions
	}

	var m mapping
	if sib27 := c.currentSIB(s, rrc.TypeSIB27); sib27 != nil {
		for _, area := range sib27.Areas {
			m.Areas = append(m.Areas, mappedArea{Area: area, Words: area.String()})
		}
	}
	for _, session := range sessions {
		if len(session.Areas) == 0 {
			m.WholeCell = append(m.WholeCell, session.ID.TMGI)
		}
		for i := range m.Areas {
			if area := &m.Areas[i]; slices.Contains(session.Areas, area.ID.Value) {
				area.Sessions = append(area.Sessions, session.ID.TMGI)
			}
		}
	}
	return m
}

// A sessionArea is one intended area of an MBS session.
type sessionArea struct {
	Session rrc.TMGI `json:"session"`
	describe.Shape
}

// sessionAreas returns the intended areas that are on the air, in a stable order. An area
// that several cells broadcast is listed once.
func (c *Console) sessionAreas() []sessionArea {
	byJSON := make(map[string]sessionArea)
	seen := make(map[[2]string]bool) // most cells send the same bytes
	for _, cell := range c.cells {
		mcch := cell.latest[mcchLane]
		sib27 := cell.latest[laneOf(rrc.TypeSIB27)]
		if mcch == nil || sib27 == nil {
			continue
		}
		content := [2]string{string(mcch.Hex), string(sib27.Hex)}
		if seen[content] {
			continue
		}
		for _, area := range cell.sessionAreas(c.spacing) {
			seen[content] = true
			byJSON[string(httpapi.JSON(area).Content)] = area
		}
	}

	var sorted []sessionArea
	for _, key := range slices.Sorted(maps.Keys(byJSON)) {
		sorted = append(sorted, byJSON[key])
	}
	return sorted
}

func (c *cell) sessionAreas(scs rrc.SubcarrierSpacing) []sessionArea {
	schedule := scheduleOf(c.latest[sib1Lane], scs)
	var found []sessionArea
	for _, area := range c.mapping(&schedule).Areas {
		for _, session := range area.Sessions {
			found = append(found, sessionArea{Session: session, Shape: area.Shape})
		}
	}
	return found
}
