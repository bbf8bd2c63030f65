package gateway

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const (
	// MaxSubscriptions is how many there can be.
	MaxSubscriptions = 64
	// maxNotifications is how many wait for one subscriber. Further ones are dropped.
	maxNotifications = 2 * MaxAssociations
	notifyTimeout    = 5 * time.Second
)

type subscribers struct {
	role.Surroundings
	client   *httpapi.Client
	outcomes *prometheus.CounterVec
	senders  sync.WaitGroup

	mu     sync.Mutex
	byID   map[string]*subscriber
	closed bool
}

// A subscriber has a queue of its own, so a stalled one delays no other.
type subscriber struct {
	namf.Subscription
	queue chan namf.Notification
	stop  context.CancelFunc
}

func newSubscribers(client *httpapi.Client, around role.Surroundings) *subscribers {
	return &subscribers{
		Surroundings: around, client: client, byID: make(map[string]*subscriber),
		outcomes: around.Counter("gateway_notifications_total", "Notifications for subscribers.", "result"),
	}
}

func (g *Gateway) mayCallBack(host string) bool {
	address, _ := netip.ParseAddr(host)
	return httpapi.IsLoopback(host) || slices.ContainsFunc(g.config.CallbackHosts, func(allowed string) bool {
		prefix, _ := netip.ParsePrefix(allowed)
		return strings.EqualFold(allowed, host) || prefix.Contains(address)
	})
}

// Subscribe is part of [namf.Service]. It takes the place of one with the same
// caller and class, which a subscriber that has crashed leaves behind.
func (g *Gateway) Subscribe(ctx context.Context, subscription namf.Subscription) (string, error) {
	if callback, err := httpapi.ParseURL(subscription.Callback); err != nil || !g.mayCallBack(callback.Hostname()) {
		return "", httpapi.Problemf(http.StatusForbidden, "UNSPECIFIED", "the host of the callback is not loopback, and not in gateway.callbackHosts")
	}
	s := g.subscribers
	s.mu.Lock()
	defer s.mu.Unlock()
	for id, old := range s.byID {
		if old.Caller != "" && old.Caller == subscription.Caller && old.Class == subscription.Class && slices.Equal(old.Nodes, subscription.Nodes) {
			old.stop()
			delete(s.byID, id)
		}
	}
	if len(s.byID) >= MaxSubscriptions || s.closed {
		return "", httpapi.Problemf(http.StatusServiceUnavailable, "NF_CONGESTION", "there are %d subscriptions, which is the limit", MaxSubscriptions)
	}
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	id, added := rand.Text(), &subscriber{subscription, make(chan namf.Notification, maxNotifications), stop}
	s.byID[id] = added
	s.senders.Go(func() { s.send(ctx, id, added) })
	return id, nil
}

// Unsubscribe is part of [namf.Service].
func (g *Gateway) Unsubscribe(_ context.Context, id string) error {
	s := g.subscribers
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byID[id] == nil {
		return httpapi.Problemf(http.StatusNotFound, "SUBSCRIPTION_NOT_FOUND", "there is no subscription %.40q", id)
	}
	s.byID[id].stop()
	delete(s.byID, id)
	return nil
}

// has reports whether a caller would get answers. One without a name is anyone.
func (s *subscribers) has(caller string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, to := range s.byID {
		if to.Class != namf.Indications && (caller == "" || to.Caller == caller) {
			return true
		}
	}
	return false
}

func (s *subscribers) notify(n namf.Notification) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, to := range s.byID {
		if !to.Wants(n) {
			continue
		}
		select {
		case to.queue <- n:
		default:
			s.outcomes.WithLabelValues("dropped").Inc()
		}
	}
}

// send keeps the order, as a subscriber must see a start before its cancel.
func (s *subscribers) send(ctx context.Context, id string, to *subscriber) {
	for failing := false; ; {
		select {
		case n := <-to.queue:
			call, cancel := context.WithTimeout(ctx, notifyTimeout)
			err := namf.Notify(call, s.client, to.Callback, id, n)
			if cancel(); err != nil && !failing && ctx.Err() == nil {
				s.Log.WithField("subscription", id).Warn("a subscriber does not take its notifications")
			}
			failing = err != nil
			s.outcomes.WithLabelValues(map[bool]string{false: "delivered", true: "failed"}[failing]).Inc()
		case <-ctx.Done():
			return
		}
	}
}

func (s *subscribers) close() {
	s.mu.Lock()
	s.closed = true
	for _, to := range s.byID {
		to.stop()
	}
	s.mu.Unlock()
	s.senders.Wait()
	s.client.Close()
}
