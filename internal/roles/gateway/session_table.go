package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/roles/lookalike"
)

// flushInterval is how often files that are out of date are written when no request waits for that.
// Many gNBs that join at once then cost few writes.
const flushInterval = time.Second

// A sessionTable does the I/O of package delivery: it stores the MBS sessions, sends what
// is planned, and feeds back what happens on N2.
type sessionTable struct {
	nodes *nodeTable

	// News from N2 waits in the inbox, so that relaying never waits for the disk.
	inboxMu sync.Mutex
	inbox   []func(now time.Time)
	hasNews chan struct{}

	// mu guards the rest. Whoever changes known calls step before unlocking.
	mu      sync.Mutex
	known   delivery.Known
	folder  *sessionFolder
	claimed map[free5gc.SessionID]bool // the sessions for which a command is under way
	stepped chan struct{}              // closed and replaced after each step
	timer   *time.Timer                // for the next step
	flushAt time.Time                  // the end of flushInterval
}

// openSessions reads the sessions that the last run has left.
func openSessions(config Config, nodes *nodeTable, log logrus.FieldLogger) (*sessionTable, error) {
	t := &sessionTable{
		nodes:   nodes,
		hasNews: make(chan struct{}, 1),
		folder:  newSessionFolder(config, log),
		claimed: make(map[free5gc.SessionID]bool),
		stepped: make(chan struct{}),
		timer:   time.NewTimer(0),
	}
	nodes.onJoin = t.join
	nodes.onLeave = t.leave
	return t, t.folder.restore(&t.known, time.Now())
}

// run takes steps until stop is closed, and then until no command is under way.
func (t *sessionTable) run(stop <-chan struct{}) {
	for {
		select {
		case <-t.hasNews:
		case <-t.timer.C:
		case <-stop:
			t.lock()
			defer t.mu.Unlock()
			t.waitWhile(context.Background(), func() bool { return len(t.claimed) > 0 })
			t.flush()
			return
		}
		t.lock()
		t.mu.Unlock()
	}
}

// lock takes the lock, and brings the table up to the present.
func (t *sessionTable) lock() {
	t.mu.Lock()
	t.step()
}

// waitWhile gives up the lock until the condition is false after a step, or the context ends.
func (t *sessionTable) waitWhile(ctx context.Context, condition func() bool) {
	for condition() && ctx.Err() == nil {
		stepped := t.stepped
		t.mu.Unlock()
		select {
		case <-stepped:
		case <-ctx.Done():
		}
		t.mu.Lock()
	}
}

// post queues news without waiting.
func (t *sessionTable) post(news func(now time.Time)) {
	t.inboxMu.Lock()
	defer t.inboxMu.Unlock()
	t.inbox = append(t.inbox, news)
	wake(t.hasNews)
}

func (t *sessionTable) takeNews() []func(now time.Time) {
	t.inboxMu.Lock()
	defer t.inboxMu.Unlock()
	news := t.inbox
	t.inbox = nil
	return news
}

func (t *sessionTable) join(n *node) {
	if n.id.Kind != free5gc.GNB {
		t.leave(n) // it may have been one before its update
		return
	}
	host := lookalike.HostOf(n.toNode.Remote().String())
	description := delivery.Description{ID: n.id, Name: n.name, Host: host, TAIs: n.taiList}
	joined := delivery.Node{Description: description, Instance: n.instance, IsStandIn: n.isStandIn}
	t.post(func(now time.Time) { t.known.Join(joined, now) })
}

func (t *sessionTable) leave(n *node) {
	t.post(func(now time.Time) { t.known.Leave(n.instance, now) })
}

// step takes the news, and stores and plans each session that is due. The caller holds the lock.
func (t *sessionTable) step() {
	now := time.Now()
	for _, news := range t.takeNews() {
		news(now)
	}
	flushes := !now.Before(t.flushAt)
	if flushes {
		t.flushAt = now.Add(flushInterval)
		t.known.Prune(now)
		t.folder.saveNodes(&t.known)
	}

	var next time.Time
	for id, s := range t.known.Sessions {
		due := s.NextPlan()
		if (!due.IsZero() && !due.After(now)) || (flushes && t.folder.faultOf(id) != nil) {
			t.deliver(s, now)
		}
		if s.IsOver(now) && !s.AwaitsAnswers() && !t.claimed[id] && t.folder.faultOf(id) == nil {
			delete(t.known.Sessions, id)
		}
		next = earliest(next, s.NextPlan())
	}
	if !flushes || len(t.folder.faults) > 0 {
		next = earliest(next, t.flushAt)
	}
	if !next.IsZero() {
		t.timer.Reset(time.Until(next))
	}
	close(t.stepped)
	t.stepped = make(chan struct{})
}

// flush is step, and writes every file that is out of date.
func (t *sessionTable) flush() {
	t.flushAt = time.Time{}
	t.step()
}

// earliest takes a zero time for never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}

func (t *sessionTable) deliver(s *delivery.Session, now time.Time) {
	isStored := t.folder.save(&t.known, s, now) == nil
	for _, planned := range s.Plan(now, isStored) {
		n := t.nodes.find(planned.To.Instance)
		if n == nil {
			continue // the news that it has left is on its way
		}
		report := func(r result) {
			n.logFailure(r)
			t.post(func(now time.Time) { t.noteResult(s.ID, planned, r, now) })
		}
		if refusal := n.submit(sessionRequest(planned.Message, report)); refusal != "" {
			report(result{failure: refusal})
		}
	}
}

func (t *sessionTable) noteResult(id free5gc.SessionID, request delivery.Request, r result, now time.Time) {
	switch s := t.known.Sessions[id]; {
	case s == nil:
	case r.message == nil:
		s.TimeOut(request, now)
	default:
		s.Answer(request, r.message, now)
	}
}
