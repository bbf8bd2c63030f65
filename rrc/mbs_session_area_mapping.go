package rrc

import (
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// The session-area mapping says in which areas of SIB27 each session is provided.
// It is the nonCriticalExtension of MBSBroadcastConfiguration, and has two forms.
const (
	// The published form has an entry for each entry of mbs-SessionInfoList, in the same order.
	mappingByPosition = "mbs-SessionInfoList-v1900"
	// The draft form has entries only for sessions with areas, and names them by TMGI.
	mappingByTMGI = "mbs-SessionAreaMapping"
)

func hasAreas(session MBSSessionInfo) bool { return len(session.Areas) > 0 }

func writeSessionAreaMapping(w *uper.Writer, sessions []MBSSessionInfo, profile Profile) {
	w.Flags(true)  // the mapping is present
	w.Flags(false) // nonCriticalExtension
	if profile == Draft {
		writeMappingByTMGI(w, sessions)
	} else {
		writeMappingByPosition(w, sessions)
	}
}

// readSessionAreaMapping sets the Areas of the sessions.
func readSessionAreaMapping(r *uper.Reader, sessions []MBSSessionInfo, profile Profile) {
	name := mappingByPosition
	if profile == Draft {
		name = mappingByTMGI
	}
	hasMapping := r.Present(name)
	r.Present("nonCriticalExtension")
	if !hasMapping {
		return
	}

	for i := range r.Length(name, 1, MaxMBSSessions) {
		r.Item(name, i, func(r *uper.Reader) {
			if profile == Draft {
				readEntryByTMGI(r, sessions)
			} else {
				readEntryByPosition(r, sessions, i)
			}
		})
	}
}

func writeMappingByPosition(w *uper.Writer, sessions []MBSSessionInfo) {
	writeList(w, mappingByPosition, sessions, MaxMBSSessions, func(session *MBSSessionInfo, w *uper.Writer) {
		w.Flags(hasAreas(*session))
		if hasAreas(*session) {
			writeAreaIDs(w, session.Areas, Standard)
		}
	})
}

func readEntryByPosition(r *uper.Reader, sessions []MBSSessionInfo, position int) {
	if !r.Present("mbs-SessionAreaList") {
		return
	}
	start := r.Pos()
	areas := readAreaIDs(r, "mbs-SessionAreaList", Standard)
	if position >= len(sessions) {
		r.Fail(ErrRange, "mbs-SessionAreaList", start, "is for a session past the end of mbs-SessionInfoList")
		return
	}
	sessions[position].Areas = areas
}

func writeMappingByTMGI(w *uper.Writer, sessions []MBSSessionInfo) {
	var mapped []MBSSessionInfo
	for _, session := range sessions {
		if hasAreas(session) {
			mapped = append(mapped, session)
		}
	}
	writeList(w, mappingByTMGI, mapped, MaxMBSSessions, func(session *MBSSessionInfo, w *uper.Writer) {
		session.ID.write(w)
		writeAreaIDs(w, session.Areas, Draft)
	})
}

func readEntryByTMGI(r *uper.Reader, sessions []MBSSessionInfo) {
	start := r.Pos()
	var id MBSSessionID
	r.Field("mbs-SessionId", id.read)
	areas := readAreaIDs(r, "mbs-AreaInfoList", Draft)

	i := slices.IndexFunc(sessions, func(session MBSSessionInfo) bool { return session.ID == id })
	if i < 0 {
		r.Fail(ErrRange, "mbs-SessionId", start, "is not in mbs-SessionInfoList")
		return
	}
	sessions[i].Areas = append(sessions[i].Areas, areas...) // a session may have several entries
}

func writeAreaIDs(w *uper.Writer, ids []AreaID, profile Profile) {
	writeList(w, "mbs-SessionAreaList", ids, MaxIntendedAreas, func(id *AreaID, w *uper.Writer) {
		writeAreaID(w, *id, profile)
	})
}

func readAreaIDs(r *uper.Reader, name string, profile Profile) []AreaID {
	return readList(r, name, MaxIntendedAreas, func(id *AreaID, r *uper.Reader) {
		*id = readAreaID(r, uper.Self, profile)
	})
}
