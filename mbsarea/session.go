// Package mbsarea keeps the MBS broadcast sessions of a node's cells and the areas
// that each is meant for, and turns them into SIB20, SIB27 and the MCCH message.
//
// SIB27 and the MCCH change on different clocks. An area goes into SIB27 before
// the MCCH names it, and leaves afterwards. The user plane is not modelled.
package mbsarea

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// The reasons for which a session is refused, beside [geo.ErrShape] and [rrc.ErrRange].
var (
	ErrNoCell         = errors.New("the service area has no NR cell of this node")
	ErrNoRoom         = errors.New("the cell has no room for the session")
	ErrUnknownSession = errors.New("no such session")
)

// A Session is a broadcast service. Only its TMGI has to be set.
type Session struct {
	TMGI rrc.TMGI
	// Locations says which cells carry the session. Nil is every cell.
	Locations []Location
	// Areas is where it is meant for, in each location that has no areas of its
	// own. Without any it is for the whole cell.
	Areas []geo.Shape

	// GRNTI is picked by the node if it is zero.
	GRNTI uint16
	// Bearers defaults to one, on logical channel 1.
	Bearers []rrc.MRB
	// Neighbours has the cells that provide the session too. Of these, each cell
	// announces those in its own list. Nil announces nothing either way.
	Neighbours []rrc.NeighbourCell
	Indexes    rrc.MTCHIndexes
}

// A Location is one part of a service area (TS 38.413 §9.3.1.208). With neither
// cells nor tracking areas it is every cell.
type Location struct {
	Cells []rrc.CGI
	TAIs  []rrc.TAI
	Areas []geo.Shape
}

func (l *Location) has(cell *CellConfig) bool {
	return len(l.Cells)+len(l.TAIs) == 0 ||
		slices.Contains(l.Cells, cell.CGI) || slices.Contains(l.TAIs, rrc.TAI{PLMN: cell.CGI.PLMN, TAC: cell.TAC})
}

// An area is the encoded coordinates of a shape, so that equal ones can be told.
type area string

func encodeAreas(shapes []geo.Shape, growth *geo.Growth) (areas []area, _ error) {
	for i, shape := range shapes {
		coordinates, grown, err := geo.EncodeIntendedArea(shape)
		if err != nil {
			return nil, fmt.Errorf("area %d: %w", i+1, err)
		}
		encoded, err := coordinates.Append(nil)
		if err != nil {
			return nil, err
		}
		areas = append(areas, area(encoded))
		growth.Before, growth.After = growth.Before+grown.Before, growth.After+grown.After
	}
	return areas, nil
}

// A fitted session has the areas of each of its locations encoded.
type fitted struct {
	Session
	areas  [][]area
	growth geo.Growth
}

func fit(session Session, configured []geo.Shape) (*fitted, error) {
	f := &fitted{Session: session}
	if f.Locations == nil {
		f.Locations = []Location{{}}
	}
	if len(f.Bearers) == 0 {
		f.Bearers = []rrc.MRB{{LogicalChannel: 1}}
	}
	if len(f.Areas) == 0 {
		f.Areas = configured
	}
	for _, location := range f.Locations {
		if len(location.Areas) == 0 {
			location.Areas = f.Areas
		}
		areas, err := encodeAreas(location.Areas, &f.growth)
		if err != nil {
			return nil, err
		}
		f.areas = append(f.areas, areas)
	}
	return f, nil
}

// An entry is a session as one cell has it.
type entry struct {
	tmgi  rrc.TMGI
	info  rrc.MBSSessionInfo // without the ids of its areas
	areas []area             // sorted; none for the whole cell
}

// entryFor returns nil for a cell outside the service area.
func (f *fitted) entryFor(cell *CellConfig) *entry {
	var areas []area
	inside, wholeCell := false, false
	for i := range f.Locations {
		if f.Locations[i].has(cell) {
			inside, wholeCell, areas = true, wholeCell || len(f.areas[i]) == 0, append(areas, f.areas[i]...)
		}
	}
	if !inside {
		return nil
	}
	e := &entry{tmgi: f.TMGI, info: rrc.MBSSessionInfo{
		ID: rrc.MBSSessionID{TMGI: f.TMGI}, GRNTI: f.GRNTI, Bearers: slices.Clone(f.Bearers), MTCHIndexes: f.Indexes,
	}}
	if !wholeCell {
		e.areas = distinct(areas)
	}
	if f.TMGI.PLMN == cell.CGI.PLMN {
		e.info.ID = rrc.MBSSessionID{TMGI: rrc.TMGI{Service: f.TMGI.Service}, PLMNIndex: 1}
	}
	e.info.Neighbours.Present = f.Neighbours != nil && len(cell.Neighbours) > 0
	for i, neighbour := range cell.Neighbours {
		if slices.Contains(f.Neighbours, neighbour) {
			e.info.Neighbours.Value |= 0x80 >> i
		}
	}
	return e
}

func distinct(areas []area) []area {
	slices.Sort(areas)
	return slices.Compact(areas)
}

func areasOf(entries ...*entry) (areas []area) {
	for _, e := range entries {
		areas = append(areas, e.areas...)
	}
	return distinct(areas)
}

// reaches reports whether e is meant for everywhere that other is.
func (e *entry) reaches(other *entry) bool {
	return len(e.areas) == 0 || len(other.areas) > 0 && len(areasOf(e, other)) == len(e.areas)
}
