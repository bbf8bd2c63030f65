package console

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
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

// A listedSession has the places of all its locations together, and of each by itself. No list is nil.
type listedSession struct {
	Session rrc.TMGI           `json:"session"`
	Service string             `json:"service"`
	Context string             `json:"context"`
	State   namf.ContextState  `json:"state"`
	Nodes   []namf.ContextNode `json:"nodes"`
	listedPlaces
	Locations []listedLocation `json:"locations"`
}

// listedPlaces has tracking areas and cells as an update takes them.
type listedPlaces struct {
	Shapes []describe.Shape `json:"shapes"`
	TAIs   []string         `json:"tais"`
	Cells  []string         `json:"cells"`
}

func noPlaces() listedPlaces {
	return listedPlaces{Shapes: []describe.Shape{}, TAIs: []string{}, Cells: []string{}}
}

// A listedLocation has an id only in a location-dependent session. IntendedAreas is its Shapes as they are encoded.
type listedLocation struct {
	AreaSessionID rrc.Optional[uint16] `json:"areaSessionId,omitzero"`
	listedPlaces
	IntendedAreas []rrc.Octets `json:"intendedServiceAreas"`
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

func (s *Sessions) listed(status namf.ContextStatus) listedSession {
	session := listedSession{
		Session:      status.Session,
		Service:      fmt.Sprintf("%06x", status.Session.Service),
		Context:      status.Ref,
		State:        status.State,
		Nodes:        append([]namf.ContextNode{}, status.Nodes...),
		listedPlaces: noPlaces(),
		Locations:    []listedLocation{},
	}
	cellTAIs := cellTAIsOf(status)
	for _, location := range status.Area {
		listed := s.listedLocation(location, cellTAIs)
		session.Locations = append(session.Locations, listed)
		session.Shapes = append(session.Shapes, listed.Shapes...)
		session.TAIs = append(session.TAIs, listed.TAIs...)
		session.Cells = append(session.Cells, listed.Cells...)
	}
	return session
}

func (s *Sessions) listedLocation(location free5gc.Location, cellTAIs map[rrc.CGI]rrc.TAI) listedLocation {
	listed := listedLocation{
		AreaSessionID: location.AreaSessionID,
		listedPlaces:  noPlaces(),
		IntendedAreas: append([]rrc.Octets{}, location.IntendedAreas...),
	}
	shapes, _ := location.Shapes() // those that cannot be read cannot be drawn
	for _, shape := range shapes {
		listed.Shapes = append(listed.Shapes, describe.ShapeOf(shape))
	}
	for _, tai := range location.TAIs {
		listed.TAIs = append(listed.TAIs, s.network.FormatTAI(tai))
	}
	for _, cell := range location.Cells {
		listed.Cells = append(listed.Cells, s.network.FormatCell(cell, cellTAIs[cell]))
	}
	return listed
}

func cellTAIsOf(status namf.ContextStatus) map[rrc.CGI]rrc.TAI {
	cellTAIs := make(map[rrc.CGI]rrc.TAI)
	for _, entry := range status.CellTAIs {
		cellTAIs[entry.Cell] = entry.TAI
	}
	return cellTAIs
}
