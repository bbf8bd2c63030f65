package deliverysim

import (
	"context"
	"errors"
	"maps"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// sessionAnnouncement is how long a change takes to reach the MCCH, when SIB27 has to go first.
const sessionAnnouncement = 10 * time.Second

// A sessionReferee holds what the commands and the list promise against the air. The nodes
// give that for every instant, and their MCCHs confirm it.
type sessionReferee struct {
	*sessionWorld
	// possible has, for each service, the areas that the replies so far allow it to end up with.
	possible map[uint32][]*sessionArea
	objected bool
}

func (r *sessionReferee) object(format string, args ...any) {
	r.transcript.printf("OBJECTION: "+format, args...)
	r.objected = true
}

func (r *sessionReferee) report(t *testing.T) {
	t.Helper()
	if r.objected {
		t.Error(r.transcript)
	}
}

func (r *sessionReferee) possibleAreas(service uint32) []*sessionArea {
	if r.possible[service] == nil {
		return []*sessionArea{nil}
	}
	return r.possible[service]
}

func sessionAreaOf(area free5gc.ServiceArea) *sessionArea {
	return &sessionArea{tais: area[0].TAIs, cells: area[0].Cells, shapes: len(area[0].IntendedAreas)}
}

func (a *sessionArea) equals(other *sessionArea) bool { return a.String() == other.String() }

// isSuccess reports whether the command exits with 0.
func (r sessionReply) isSuccess() bool { return r.err == nil && r.Complete && r.Waiting == nil }

func (r *sessionReferee) judgeReply(order *sessionOrder, reply sessionReply) {
	before := r.possibleAreas(order.TMGI.Service)
	r.possible[order.TMGI.Service] = r.areasAfter(order, reply, before)
	if reply.isSuccess() {
		r.judgeSuccess(order, reply.began)
	}
	if !reply.Complete && r.isCalm() && r.hasToSucceed(order, before) {
		r.object("the command fails, though nothing is wrong")
	}
}

// areasAfter takes a start or an update that is refused to change nothing, and any other reply to be for good.
func (r *sessionReferee) areasAfter(order *sessionOrder, reply sessionReply, before []*sessionArea) []*sessionArea {
	_, isProblem := errors.AsType[*httpapi.ProblemError](reply.err)
	switch {
	case reply.err == nil:
		return []*sessionArea{order.area}
	case !isProblem, r.diskIsBroken, r.disk.ended.After(reply.began):
		return append([]*sessionArea{order.area}, before...)
	case order.verb == sessionStop:
		return []*sessionArea{nil}
	}
	return before
}

// hasToSucceed is for a world without faults.
func (r *sessionReferee) hasToSucceed(order *sessionOrder, before []*sessionArea) bool {
	if len(before) > 1 {
		return false
	}
	isRunning := before[0] != nil
	if order.verb == sessionStop {
		return isRunning
	}
	isReached := false
	for _, n := range r.gnbs {
		isReached = isReached || n.serves(order.area)
	}
	if order.verb == sessionStart {
		return isReached && (!isRunning || before[0].equals(order.area))
	}
	return isReached && isRunning
}

// judgeSuccess wants every node to be as ordered, unless it has crashed since the command began.
func (r *sessionReferee) judgeSuccess(order *sessionOrder, began time.Time) {
	for _, n := range r.gnbs {
		held := n.held(order.TMGI)
		hasCrashedSince := n.struck.After(began) && held == nil
		switch {
		case !n.serves(order.area) && held != nil:
			r.object("after the %s, %s has the session in an area that is not wanted", order.verb, n)
		case !n.serves(order.area), hasCrashedSince:
		case !held.equals(order.area):
			r.object("after the %s, %s has the session in %s", order.verb, n, held)
		case len(n.airFor(held)) == 0:
			r.object("after the %s, no beam of %s is over the area", order.verb, n)
		}
	}
}

// judgeMCCH waits for the air to follow the nodes, and wants the session in that area and nowhere else.
func (r *sessionReferee) judgeMCCH(tmgi rrc.TMGI, area *sessionArea) {
	time.Sleep(sessionAnnouncement)
	for _, n := range r.gnbs {
		if heard := n.heard(tmgi); !maps.Equal(heard, n.airFor(area)) {
			r.object("the MCCHs of %s have %s as %v, want %v", n, tmgi, heard, n.airFor(area))
		}
	}
}

// listed returns the list's entry for each service, which is empty for one that it lacks.
func (r *sessionReferee) listed() map[rrc.TMGI]namf.ContextStatus {
	synctest.Wait()
	list, err := r.amf().ListContexts(context.Background())
	if err != nil {
		return nil
	}
	entries := make(map[rrc.TMGI]namf.ContextStatus)
	for _, service := range sessionServices {
		entries[rrc.TMGI{Service: service, PLMN: r.network.PLMN}] = namf.ContextStatus{}
	}
	for _, status := range list.Sessions {
		entries[status.Session] = status
	}
	return entries
}

func sessionAreaListed(status namf.ContextStatus) *sessionArea {
	if status.State != namf.ContextRunning && status.State != namf.ContextStarting {
		return nil
	}
	return sessionAreaOf(status.Area)
}

func (r *sessionReferee) judgeList() {
	for tmgi, status := range r.listed() {
		for _, n := range r.gnbs {
			r.judgeEntry(tmgi, status, n.id())
		}
	}
}

// judgeEntry counts the nodes with one id, as the list need not tell them apart.
func (r *sessionReferee) judgeEntry(tmgi rrc.TMGI, status namf.ContextStatus, id free5gc.NodeID) {
	var holding, onAir, waiting int
	for _, n := range r.gnbs {
		if n.id() != id {
			continue
		}
		held := n.held(tmgi)
		if held != nil {
			holding++
		}
		mayLookAlive := time.Now().Before(n.foundDead.Add(time.Second))
		isAsListed := held != nil && held.equals(sessionAreaListed(status))
		if mayLookAlive || (isAsListed && len(n.airFor(held)) > 0) {
			onAir++
		}
		if mayLookAlive || (isAsListed && len(n.airFor(held)) == 0) {
			waiting++
		}
	}

	for _, entry := range status.Nodes {
		if entry.Node != id.String() {
			continue
		}
		holding--
		if entry.State == namf.SessionOnAir {
			onAir--
		}
		if entry.State == namf.SessionWaitingForBeam {
			waiting--
		}
	}
	if waiting < 0 {
		r.object("the list says that %s waits for a beam, which it does not: %+v", id, status)
	}
	if onAir < 0 {
		r.object("the list says on air of %s, which does not broadcast that: %+v", id, status)
	}
	if holding > 0 {
		r.object("the list leaves out %s, which has %s: %+v", id, tmgi, status)
	}
}

// judgeOutcome is for a world without faults. The replies, the list and the air have to agree, with nothing left open.
func (r *sessionReferee) judgeOutcome() {
	entries := r.listed()
	if entries == nil {
		r.object("there is no list")
	}
	for _, service := range sessionServices {
		tmgi := rrc.TMGI{Service: service, PLMN: r.network.PLMN}
		status := entries[tmgi]
		area := sessionAreaListed(status)
		if !slices.ContainsFunc(r.possibleAreas(service), area.equals) {
			r.object("the list has %s in %s, and the replies allow %v", tmgi, area, r.possibleAreas(service))
		}
		r.possible[service] = []*sessionArea{area}

		isOpen := slices.ContainsFunc(status.Nodes, func(n namf.ContextNode) bool {
			return n.State == namf.SessionUnconfirmed || n.State == namf.SessionNodeAway
		})
		if isOpen || status.State == namf.ContextStopping || status.State == namf.ContextStarting {
			r.object("the list does not settle: %+v", status)
		}
		r.judgeMCCH(tmgi, area)
	}
}
