package console

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A sessionUpdate is the body of a request to change a session.
type sessionUpdate struct {
	alert.Places
	// IntendedAreas has shapes as the list gives them encoded. They stay as they are, whereas
	// one that is written out is fitted to the coding again, and grows.
	IntendedAreas []rrc.Octets `json:"intendedServiceAreas"`
	// AreaSessionID names the one location to change. Without it, the places replace all locations.
	AreaSessionID rrc.Optional[uint16] `json:"areaSessionId"`
}

func (s *Sessions) serveUpdate(w http.ResponseWriter, r *http.Request) error {
	update, err := httpapi.ReadJSON[sessionUpdate](r)
	if err != nil {
		return err
	}
	request, err := s.readUpdate(update)
	if err != nil {
		return badRequest(err)
	}

	ctx, cancel := context.WithTimeout(r.Context(), sessionChangeTimeout)
	defer cancel()
	ref := r.PathValue("context")
	if update.AreaSessionID.Present {
		if err := s.addOtherLocations(ctx, ref, &request); err != nil {
			return err
		}
	}
	result, err := request.Update(ctx, s.amf, ref)
	if err != nil {
		return sessionProblem(err)
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(newSessionResult(sessionOfContext(result.Ref), result)))
	return nil
}

// readUpdate returns a request with one location.
func (s *Sessions) readUpdate(update sessionUpdate) (mbs.Request, error) {
	request, err := s.network.NewRequest(rrc.TMGI{}, update.Places) // an update names the context, and not the session
	if err != nil {
		return mbs.Request{}, err
	}
	location := &request.Area[0]
	location.AreaSessionID = update.AreaSessionID
	location.IntendedAreas = append(location.IntendedAreas, update.IntendedAreas...)
	_, err = location.Shapes()
	return request, err
}

// addOtherLocations puts the one location of a request among the others that the session has.
func (s *Sessions) addOtherLocations(ctx context.Context, ref string, request *mbs.Request) error {
	contexts, err := s.amf.ListContexts(ctx)
	if err != nil {
		return sessionProblem(err)
	}
	i := slices.IndexFunc(contexts.Sessions, func(status namf.ContextStatus) bool { return status.Ref == ref })
	if i < 0 {
		return httpapi.Problemf(http.StatusNotFound, "", "there is no session %.40s", ref)
	}
	status := contexts.Sessions[i]

	changed := request.Area[0]
	i = slices.IndexFunc(status.Area, func(l free5gc.Location) bool { return l.AreaSessionID == changed.AreaSessionID })
	if i < 0 {
		return httpapi.Problemf(http.StatusNotFound, "", "the session has no location %d", changed.AreaSessionID.Value)
	}
	request.Area = status.Area
	request.Area[i] = changed

	cellTAIs := cellTAIsOf(status)
	maps.Copy(cellTAIs, request.CellTAIs)
	request.CellTAIs = cellTAIs
	return nil
}
