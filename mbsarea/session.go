package mbsarea

import (
	"errors"
	"slices"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// The reasons for which a session is refused, beside [geo.ErrShape] and [rrc.ErrRange].
var (
	ErrNoCell         = errors.New("the service area has no NR cell of this node")
	ErrNoRoom         = errors.New("the cell has no room for the session")
	ErrUnknownSession = errors.New("no such session")
	ErrDuplicateTMGI  = errors.New("two sessions have the same TMGI")
)

// A Session is a broadcast service. Only its TMGI has to be set.
type Session struct {
	TMGI rrc.TMGI
	// NID names the private network that the TMGI belongs to. It is kept, and never
	// broadcast, so a node carries only one session with each TMGI.
	NID rrc.Optional[uint64]
	// Locations says which cells carry the session. Nil is every cell.
	Locations []Location
	// Areas is the intended service area, in each location that has no areas of
	// its own. Without any, the session is meant for the whole cell. The shapes are
	// enlarged as [geo.CoverIntendedArea] explains, unless they are from [geo.KeepIntendedArea].
	Areas []geo.Shape

	// GRNTI is picked for the session if it is zero.
	GRNTI uint16
	// Bearers defaults to one, on logical channel 1.
	Bearers []rrc.MRB
	// Neighbours has the cells that provide the session too. Of these, each cell
	// announces those in its own [Config.Neighbours]. Nil announces nothing either way.
	Neighbours []rrc.NeighbourCell
	// Indexes point into the lists of the cell's [Config.MTCH].
	Indexes rrc.MTCHIndexes
}

// A Location is one part of a service area (TS 38.413 §9.3.1.208). With neither
// cells nor tracking areas it is every cell.
type Location struct {
	Cells []rrc.CGI
	TAIs  []rrc.TAI
	Areas []geo.Shape
}

func (l *Location) includes(cell *CellConfig) bool {
	if len(l.Cells) == 0 && len(l.TAIs) == 0 {
		return true
	}
	tai := rrc.TAI{PLMN: cell.CGI.PLMN, TAC: cell.TAC}
	return slices.Contains(l.Cells, cell.CGI) || slices.Contains(l.TAIs, tai)
}

// A fittedSession has its defaults filled in, and its shapes fitted to the coding of SIB27.
type fittedSession struct {
	Session
	areas  [][]area // for each of the Locations
	growth geo.Growth
}

func fit(session Session, corners cornerUse) (*fittedSession, error) {
	if session.Locations == nil {
		session.Locations = []Location{{}}
	}
	if len(session.Bearers) == 0 {
		session.Bearers = []rrc.MRB{{LogicalChannel: 1}}
	}

	// A polygon takes milliseconds, so the locations without areas of their own share one result.
	var shared encodedAreas
	areasAt := func(location Location) (encodedAreas, error) {
		if len(location.Areas) > 0 {
			return encodeAreas(location.Areas, corners)
		}
		var err error
		if shared.areas == nil {
			shared, err = encodeAreas(session.Areas, corners)
		}
		return shared, err
	}

	fitted := &fittedSession{Session: session}
	for _, location := range session.Locations {
		encoded, err := areasAt(location)
		if err != nil {
			return nil, err
		}
		fitted.areas = append(fitted.areas, encoded.areas)
		fitted.growth.Before += encoded.growth.Before
		fitted.growth.After += encoded.growth.After
	}
	return fitted, nil
}

// inCell returns the session as one cell announces it, or nil for a cell outside the service area.
func (f *fittedSession) inCell(cell *CellConfig) *cellSession {
	areas, included := f.areasIn(cell)
	if !included {
		return nil
	}
	return f.withAreas(cell, areas)
}

func (f *fittedSession) withAreas(cell *CellConfig, areas []area) *cellSession {
	return &cellSession{
		tmgi:  f.TMGI,
		areas: areas,
		info: rrc.MBSSessionInfo{
			ID:          f.sessionID(cell),
			GRNTI:       f.GRNTI,
			Bearers:     cloneBearers(f.Bearers),
			Neighbours:  f.neighbourBits(cell),
			MTCHIndexes: f.Indexes,
		},
	}
}

// cloneBearers copies what a bearer points to as well, so that a caller who changes
// it in place and sets the session again is seen to have changed it.
func cloneBearers(bearers []rrc.MRB) []rrc.MRB {
	clones := slices.Clone(bearers)
	for i, bearer := range clones {
		if bearer.ROHC != nil {
			clones[i].ROHC = new(*bearer.ROHC)
		}
	}
	return clones
}

// areasIn joins the areas of all locations that include the cell. If one of those
// has no areas, the session is meant for the whole cell, and there are none.
func (f *fittedSession) areasIn(cell *CellConfig) (areas []area, included bool) {
	for i := range f.Locations {
		if !f.Locations[i].includes(cell) {
			continue
		}
		if len(f.areas[i]) == 0 {
			return nil, true
		}
		areas = append(areas, f.areas[i]...)
	}
	return distinct(areas), len(areas) > 0
}

// sessionID names the cell's own network by its index in SIB1, which is shorter than the PLMN.
func (f *fittedSession) sessionID(cell *CellConfig) rrc.MBSSessionID {
	if f.TMGI.PLMN == cell.CGI.PLMN {
		return rrc.MBSSessionID{TMGI: rrc.TMGI{Service: f.TMGI.Service}, PLMNIndex: 1}
	}
	return rrc.MBSSessionID{TMGI: f.TMGI}
}

// neighbourBits returns mtch-NeighbourCell, which has a bit for each entry of the cell's neighbour list.
func (f *fittedSession) neighbourBits(cell *CellConfig) rrc.Optional[uint8] {
	if f.Neighbours == nil || len(cell.Neighbours) == 0 {
		return rrc.Optional[uint8]{}
	}
	const firstNeighbour = 0x80
	var bits uint8
	for i, neighbour := range cell.Neighbours {
		if slices.Contains(f.Neighbours, neighbour) {
			bits |= firstNeighbour >> i
		}
	}
	return rrc.Some(bits)
}
