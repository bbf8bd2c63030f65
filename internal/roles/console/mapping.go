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

// sessions returns those of the MCCH, while the cell has one.
func (c *cell) sessions(s *schedule) []rrc.MBSSessionInfo {
	if latest := c.latest[mcchLane]; latest != nil && s.lists(rrc.TypeSIB20) {
		return latest.MCCH.Sessions
	}
	return nil
}

// mapping looks up the area ids of the MCCH's sessions in SIB27, as a UE would.
func (c *cell) mapping(s *schedule) mapping {
	var m mapping
	if sib27 := c.currentSIB(s, rrc.TypeSIB27); sib27 != nil {
		for _, area := range sib27.Areas {
			m.Areas = append(m.Areas, mappedArea{Area: area, Words: area.String()})
		}
	}
	for _, session := range c.sessions(s) {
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

// A sessionSurvey is the MBS sessions that are on the air.
type sessionSurvey struct {
	// Sessions has their intended areas in a stable order, each once however many cells broadcast it.
	Sessions []sessionArea `json:"sessions"`
	// SessionCells counts, by the service id, the cells whose MCCH has a session.
	SessionCells map[string]int `json:"sessionCells"`
}

// mappingBytes is what a cell's mapping is read from.
type mappingBytes struct{ mcch, sib27 string }

func (c *Console) surveySessions() sessionSurvey {
	survey := sessionSurvey{SessionCells: make(map[string]int)}
	areas := make(map[string]sessionArea)
	isMapped := make(map[mappingBytes]bool)
	for _, cell := range c.cells {
		schedule := scheduleOf(cell.latest[sib1Lane], cell.node.spacing)
		sessions := cell.sessions(&schedule)
		for _, session := range sessions {
			survey.SessionCells[rrc.TMGI{Service: session.ID.TMGI.Service}.String()]++
		}
		if len(sessions) == 0 || cell.currentSIB(&schedule, rrc.TypeSIB27) == nil {
			continue
		}

		// Most cells send the same bytes, and the air waits while this runs.
		sent := mappingBytes{mcch: string(cell.latest[mcchLane].Hex), sib27: string(cell.latest[sib27Lane].Hex)}
		if isMapped[sent] {
			continue
		}
		isMapped[sent] = true
		for _, area := range cell.mapping(&schedule).Areas {
			for _, session := range area.Sessions {
				found := sessionArea{Session: session, Shape: area.Shape}
				areas[string(httpapi.JSON(found).Content)] = found
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(areas)) {
		survey.Sessions = append(survey.Sessions, areas[key])
	}
	return survey
}
