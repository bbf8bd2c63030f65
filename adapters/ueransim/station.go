package ueransim

import (
	"math/rand/v2"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Station is the cells that one node has on a link. It is safe for concurrent use.
//
// Deprecated: Only nrcast's own nodes share a link. Use [Listen] and [Link.Transmit].
type Station struct {
	link  *Link
	cells []rrc.CellIdentity
	// id is the sender's id in its messages. A UE takes a new one for a new cell.
	id uint64
}

// Attach puts a node's cells on the link. Where two stations have one cell, UEs hear the older.
//
// Deprecated: Only nrcast's own nodes share a link. Use [Listen] and [Link.Transmit].
func (l *Link) Attach(cells ...rrc.CellIdentity) *Station {
	s := &Station{link: l, cells: slices.Clone(cells), id: rand.Uint64()}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stations = append(l.stations, s)
	return s
}

// Detach takes the cells off the link. Their UEs look for a cell again.
func (s *Station) Detach() {
	l := s.link
	l.mu.Lock()
	l.stations = slices.DeleteFunc(l.stations, func(other *Station) bool { return other == s })
	l.mu.Unlock()

	l.dropPeers(func(p *peer) bool { return p.station == s })
}

// findCell returns the wanted cell, or the link's first if none is named. The station is
// nil if there is no such cell. The caller holds the lock.
func (l *Link) findCell(wanted rrc.Optional[rrc.CellIdentity]) (*Station, rrc.CellIdentity) {
	for _, s := range l.stations {
		for _, cell := range s.cells {
			if !wanted.Present || cell == wanted.Value {
				return s, cell
			}
		}
	}
	return nil, 0
}
