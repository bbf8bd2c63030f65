package plugin

import (
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/rrc"
)

// SetSession starts an MBS broadcast session, or replaces the one with its TMGI,
// and returns the cells that carry it. After an error nothing has changed.
//
// Satellites' cells are returned as the mapped cells that they serve. A session whose
// area none covers yet is kept, with a Waiting event, so the list may be empty.
func (n *Node) SetSession(now rrc.Slot, session mbsarea.Session) ([]rrc.CGI, error) {
	n.start(now)
	return n.sessions.Set(now, session)
}

// StopSession ends a session in every cell.
func (n *Node) StopSession(now rrc.Slot, tmgi rrc.TMGI) error {
	n.start(now)
	return n.sessions.Stop(now, tmgi)
}

// Session returns a running session, to be changed and set again.
func (n *Node) Session(tmgi rrc.TMGI) (mbsarea.Session, bool) { return n.sessions.Session(tmgi) }
