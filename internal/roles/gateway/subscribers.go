package gateway

import (
	"context"
	"crypto/rand"
	"net/http"
	"slices"
	"sync"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// MaxSubscriptions is how many subscriptions the gateway holds.
const MaxSubscriptions = 64

// Subscribe is part of [namf.Service]. The subscription replaces one with the same
// caller, class and nodes, which a subscriber leaves behind when it crashes.
func (g *Gateway) Subscribe(ctx context.Context, subscription namf.Subscription) (string, error) {
	if !g.config.allowsCallback(subscription.Callback) {
		return "", httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED",
			"the host of the callback is not loopback, and not in gateway.callbackHosts")
	}
	return g.subscribers.add(ctx, subscription)
}

// Unsubscribe is part of [namf.Service].
func (g *Gateway) Unsubscribe(_ context.Context, id string) error {
	return g.subscribers.remove(id)
}

// A subscriber has a queue and a sender of its own, so a stalled one delays no other.
type subscriber struct {
	namf.Subscription
	id         string
	outbox     outbox
	stopSender context.CancelFunc
}

func (s *subscriber) isReplacedBy(newer namf.Subscription) bool {
	sameCaller := s.Caller != "" && s.Caller == newer.Caller
	return sameCaller && s.Class == newer.Class && slices.Equal(s.Nodes, newer.Nodes)
}

// A subscriberTable holds the subscriptions, and posts their notifications.
type subscriberTable struct {
	log               logrus.FieldLogger
	client            *httpapi.Client
	nodes             *nodeTable
	notificationCount *prometheus.CounterVec
	senders           sync.WaitGroup

	mu     sync.Mutex
	byID   map[string]*subscriber
	closed bool
}

func newSubscriberTable(client *httpapi.Client, nodes *nodeTable, around role.Surroundings) *subscriberTable {
	return &subscriberTable{
		log:               around.Log,
		client:            client,
		nodes:             nodes,
		notificationCount: around.Counter("gateway_notifications_total", "Notifications for subscribers.", "result"),
		byID:              make(map[string]*subscriber),
	}
}

// add enters a subscription, starts its sender, and returns its id.
func (t *subscriberTable) add(ctx context.Context, subscription namf.Subscription) (string, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, old := range t.byID {
		if old.isReplacedBy(subscription) {
			old.stopSender()
			delete(t.byID, old.id)
		}
	}
	if len(t.byID) >= MaxSubscriptions || t.closed {
		return "", congested("there are %d subscriptions, which is the limit", MaxSubscriptions)
	}

	ctx, stop := context.WithCancel(context.WithoutCancel(ctx)) // the sender outlives the request
	s := &subscriber{
		Subscription: subscription,
		id:           rand.Text(),
		outbox:       outbox{hasMore: make(chan struct{}, 1)},
		stopSender:   stop,
	}
	t.byID[s.id] = s
	t.senders.Go(func() { t.runSender(ctx, s) })
	t.nodes.touch()
	return s.id, nil
}

func (t *subscriberTable) remove(id string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	s, found := t.byID[id]
	if !found {
		return httpapi.Problemf(http.StatusNotFound, namf.SubscriptionNotFound, "there is no subscription %.40q", id)
	}
	s.stopSender()
	delete(t.byID, id)
	t.nodes.touch()
	return nil
}

// getsAnswers reports whether a caller has subscribed to the nodes' answers. For a
// caller without an nfId, anyone's subscription counts.
func (t *subscriberTable) getsAnswers(caller string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, s := range t.byID {
		if s.Class != namf.Indications && (caller == "" || s.Caller == caller) {
			return true
		}
	}
	return false
}

// close refuses further subscriptions, and returns when all senders have stopped.
func (t *subscriberTable) close() {
	t.stopSenders()
	t.senders.Wait()
	t.client.Close()
}

func (t *subscriberTable) stopSenders() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.closed = true
	for _, s := range t.byID {
		s.stopSender()
	}
}
