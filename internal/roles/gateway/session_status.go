package gateway

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// ListContexts is part of [namf.ContextKeeper].
func (g *Gateway) ListContexts(context.Context) (namf.ContextList, error) {
	t := g.sessions
	t.lock()
	defer t.mu.Unlock()
	list := namf.ContextList{Sessions: []namf.ContextStatus{}}
	for _, s := range t.known.Sessions {
		if t.isOpen(s) {
			list.Sessions = append(list.Sessions, g.statusOf(s))
		}
	}
	slices.SortFunc(list.Sessions, func(a, b namf.ContextStatus) int { return cmp.Compare(a.Ref, b.Ref) })
	return list, nil
}

// isOpen reports whether a session may be on the air, or a restart would bring it back.
func (t *sessionTable) isOpen(s *delivery.Session) bool {
	return s.MayBeOnAir() || t.folder.staleFaultOf(s.ID) != nil
}

func (t *sessionTable) describeStoreFault(s *delivery.Session) string {
	if err := t.folder.staleFaultOf(s.ID); err != nil {
		return fmt.Sprintf("; that is not stored yet, so a restart of the gateway may undo it: %v", err)
	}
	return ""
}

func (g *Gateway) statusOf(s *delivery.Session) namf.ContextStatus {
	status := namf.ContextStatus{Ref: namf.ContextRef(s.ID), Session: s.ID.TMGI, State: s.State()}
	status.Nodes = []namf.ContextNode{}
	if v := cmp.Or(s.Wanted, s.Stopped); v != nil {
		status.Area = v.Area
		status.CellTAIs = v.ListCellTAIs()
	}
	if err := g.sessions.folder.faultOf(s.ID); err != nil {
		status.NotStored = err.Error()
	}
	for _, at := range s.Statuses() {
		if at.LacksTheCells {
			continue
		}
		if at.Entry.State == namf.SessionOnAir {
			at.Entry.State = g.airOf(s.Wanted, at.Node)
		}
		status.Nodes = append(status.Nodes, at.Entry)
		if at.IsStandIn {
			status.StandIns = append(status.StandIns, at.Entry.Node)
		}
	}
	return status
}

// airOf returns the state of a gNB that has set a version up. One with satellites does that even
// with no beam over the area, and its answer names no cells (TS 38.413 §9.2.16.2).
func (g *Gateway) airOf(v *delivery.Version, n *delivery.Node) namf.ContextNodeState {
	network := &g.config.Network
	if n.IsStandIn || !network.HasMappedCells(n.ID, v.Broadcast) {
		return namf.SessionOnAir
	}
	isTwin := func(other *delivery.Node) bool { return other != n && other.ID == n.ID && other.IsConnected() }
	isOwn := network.IsOwnNode(n.ID, n.Name) && !slices.ContainsFunc(g.sessions.known.Nodes, isTwin)
	switch {
	case !isOwn || g.config.OwnNodeCarries == nil:
		return namf.SessionBeamsNotReported
	case g.config.OwnNodeCarries(v.TMGI):
		return namf.SessionOnAir
	}
	return namf.SessionWaitingForBeam
}

// resultOf is what a command reports. It has the same facts as the list.
func (g *Gateway) resultOf(s *delivery.Session, notes []string) namf.BroadcastResult {
	status := g.statusOf(s)
	result := namf.BroadcastResult{Ref: status.Ref, Notes: notes}
	for _, entry := range status.Nodes {
		switch entry.State {
		case namf.SessionOnAir:
		case namf.SessionWaitingForBeam, namf.SessionBeamsNotReported:
			result.Waiting = append(result.Waiting, entry.String())
		default:
			result.Faults = append(result.Faults, entry.String())
		}
	}
	if len(status.Nodes) == 0 {
		result.Faults = []string{"no gNB has the session"}
	}
	result.Complete = len(result.Faults) == 0
	return result
}

func describeRefusals(s *delivery.Session) []string {
	var refusals []string
	for _, at := range s.Statuses() {
		if at.Entry.State == namf.SessionRefused {
			refusals = append(refusals, fmt.Sprintf("%s: %s", at.ID, at.Entry.Detail))
		}
	}
	if refusals == nil {
		return []string{"the gNBs have left"}
	}
	return refusals
}

// ForgetGNB is part of [namf.ContextKeeper].
func (g *Gateway) ForgetGNB(_ context.Context, name string) (namf.ForgottenGNB, error) {
	t := g.sessions
	t.lock()
	defer t.mu.Unlock()
	named := t.known.NodesWith(func(n *delivery.Node) bool { return n.ID.String() == name })
	if len(named) == 0 {
		return namf.ForgottenGNB{}, httpapi.Problemf(http.StatusNotFound, namf.NoMatchingNode,
			"there is no gNB %.60q; nrcast mbs list has the names", name)
	}
	away := slices.DeleteFunc(named, (*delivery.Node).IsConnected)
	if len(away) == 0 {
		return namf.ForgottenGNB{}, httpapi.Problemf(http.StatusConflict, "",
			"%s is connected; only a gNB that is away can be forgotten", name)
	}

	forgotten := namf.ForgottenGNB{Node: name, Contexts: []string{}}
	for _, n := range away {
		for _, s := range t.known.Forget(n, time.Now()) {
			forgotten.Contexts = append(forgotten.Contexts, namf.ContextRef(s.ID))
		}
	}
	slices.Sort(forgotten.Contexts)
	forgotten.Contexts = slices.Compact(forgotten.Contexts)
	g.Log.Infof("%s is forgotten", name)
	t.flush()
	for _, err := range t.folder.faults {
		return namf.ForgottenGNB{}, httpapi.Problemf(http.StatusInsufficientStorage, "",
			"%s is forgotten; that is not stored yet, so a restart of the gateway may undo it: %v", name, err)
	}
	return forgotten, nil
}
