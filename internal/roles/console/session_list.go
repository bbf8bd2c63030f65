package console

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// sessionListTimeout is short, because the page polls.
const sessionListTimeout = 2 * time.Second

// A sessionList is empty if the AMF cannot list its sessions, and Unavailable then says why.
type sessionList struct {
	Sessions    []listedSession `json:"sessions"`
	Unavailable string          `json:"unavailable,omitzero"`
}

// A listedSession has its tracking areas and cells as an update takes them. No list is nil.
type listedSession struct {
	Session rrc.TMGI           `json:"session"`
	Service string             `json:"service"`
	Context string             `json:"context"`
	State   namf.ContextState  `json:"state"`
	Nodes   []namf.ContextNode `json:"nodes"`
	Shapes  []describe.Shape   `json:"shapes"`
	TAIs    []string           `json:"tais"`
	Cells   []string           `json:"cells"`
}

func (s *Sessions) serveList(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), sessionListTimeout)
	defer cancel()

	list := sessionList{Sessions: []listedSession{}}
	contexts, err := s.amf.ListContexts(ctx)
	if err != nil {
		list.Unavailable = sessionProblem(err).Error()
	}
	for _, status := range contexts.Sessions {
		list.Sessions = append(list.Sessions, s.listed(status))
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(list))
}

// listed joins the locations of a session that has several.
func (s *Sessions) listed(status namf.ContextStatus) listedSession {
	session := listedSession{
		Session: status.Session,
		Service: fmt.Sprintf("%06x", status.Session.Service),
		Context: status.Ref,
		State:   status.State,
		Nodes:   append([]namf.ContextNode{}, status.Nodes...),
		Shapes:  []describe.Shape{},
		TAIs:    []string{},
		Cells:   []string{},
	}
	cellTAIs := make(map[rrc.CGI]rrc.TAI)
	for _, entry := range status.CellTAIs {
		cellTAIs[entry.Cell] = entry.TAI
	}

	for _, location := range status.Area {
		shapes, _ := location.Shapes() // those that cannot be read cannot be drawn
		for _, shape := range shapes {
			session.Shapes = append(session.Shapes, describe.ShapeOf(shape))
		}
		for _, tai := range location.TAIs {
			session.TAIs = append(session.TAIs, s.network.FormatTAI(tai))
		}
		for _, cell := range location.Cells {
			session.Cells = append(session.Cells, s.network.FormatCell(cell, cellTAIs[cell]))
		}
	}
	return session
}
