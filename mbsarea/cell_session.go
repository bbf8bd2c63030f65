package mbsarea

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A cellSession is a session as one cell announces it. It is never changed: a new
// version is a new value, so comparing pointers tells whether a session has changed.
type cellSession struct {
	tmgi  rrc.TMGI
	info  rrc.MBSSessionInfo // without the ids of its areas
	areas []area             // sorted; none for the whole cell
}

// covers reports whether s is meant for every place that other is meant for.
func (s *cellSession) covers(other *cellSession) bool {
	if len(s.areas) == 0 {
		return true
	}
	return len(other.areas) > 0 && containsAll(s.areas, other.areas)
}

// findSession returns nil if none of the sessions has the TMGI.
func findSession(sessions []*cellSession, tmgi rrc.TMGI) *cellSession {
	for _, session := range sessions {
		if session.tmgi == tmgi {
			return session
		}
	}
	return nil
}

// withSession returns a copy of the list with the session in place of its old version, or else at the end.
func withSession(sessions []*cellSession, session *cellSession) []*cellSession {
	sessions = slices.Clone(sessions)
	i := slices.Index(sessions, findSession(sessions, session.tmgi))
	if i < 0 {
		return append(sessions, session)
	}
	sessions[i] = session
	return sessions
}

// areasOf returns each area of the sessions once.
func areasOf(sessions ...*cellSession) []area {
	var areas []area
	for _, session := range sessions {
		areas = append(areas, session.areas...)
	}
	return distinct(areas)
}

// changeNotice returns the MCCH change notification for a change of the session list.
//
// A session that extends to a new place counts as a start too. UEs there are not
// receiving it, and so heed no other notification (TS 38.331 §5.9.2.2).
func changeNotice(before, after []*cellSession) rrc.MCCHNotice {
	var notice rrc.MCCHNotice
	for _, session := range after {
		old := findSession(before, session.tmgi)
		if old == nil || !old.covers(session) {
			notice |= rrc.SessionStart
		}
	}
	for _, old := range before {
		if findSession(after, old.tmgi) != old {
			notice |= rrc.SessionChange
		}
	}
	return notice
}
