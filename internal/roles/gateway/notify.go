package gateway

import (
	"context"
	"math"
	"time"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const (
	notifyTimeout = 5 * time.Second
	// A batch is posted up to batchAttempts times, with retryDelay between them.
	batchAttempts = 3
	retryDelay    = 250 * time.Millisecond
)

// An audience picks the subscribers that may be sent a notification.
type audience func(*subscriber) bool

func everyone(*subscriber) bool { return true }

// audienceOf returns who gets the answers to a transfer, which is whoever has asked. A standard
// client may leave its nfId out of the transfer or the subscription, and is still sent them.
func (t *subscriberTable) audienceOf(transfer namf.Transfer) audience {
	caller := transfer.Caller
	switch {
	case caller == "":
		return func(s *subscriber) bool { return s.Caller == "" || !s.Extended }
	case transfer.Instances == nil && !t.getsAnswers(caller):
		return func(s *subscriber) bool { return s.Caller == "" || s.Caller == caller }
	}
	return func(s *subscriber) bool { return s.Caller == caller }
}

// notify queues a notification for each subscriber in the audience that wants it. It never waits.
func (t *subscriberTable) notify(n namf.Notification, includes audience) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, s := range t.byID {
		if !includes(s) || !s.Wants(n) {
			continue
		}
		if queued := s.outbox.add(n); !queued {
			t.lose(s, "dropped", n)
		}
	}
}

// lose counts notifications that a subscriber will not get, and lets its roster show that.
func (t *subscriberTable) lose(s *subscriber, why string, lost ...namf.Notification) {
	for _, n := range lost {
		t.notificationCount.WithLabelValues(why).Inc()
		t.nodes.changeAir(n.Instance, func(a *air) bool { return s.Extended && a.noteMissed(s.Caller) })
	}
}

// runSender posts a subscriber's notifications until the context ends. It makes one post
// at a time, because the answer to a warning must arrive before that to its cancel.
func (t *subscriberTable) runSender(ctx context.Context, s *subscriber) {
	wasFailing := false // only the first of a run of failures is logged
	for ctx.Err() == nil {
		batch := s.nextBatch()
		if len(batch) == 0 {
			select {
			case <-s.outbox.hasMore:
			case <-ctx.Done():
			}
			continue
		}

		err := t.deliver(ctx, s, batch)
		if err != nil && !wasFailing && ctx.Err() == nil {
			t.log.WithField("subscription", s.id).Warn("a subscriber does not take its notifications")
		}
		wasFailing = err != nil
		if namf.HasCause(err, namf.SubscriptionNotFound) {
			// It is from an earlier run of its caller, and has come so late that it has replaced the
			// present one. The caller subscribes again once it finds that it has none.
			_ = t.remove(s.id) // it may have been replaced meanwhile
		}
	}
	t.lose(s, "dropped", s.outbox.take(math.MaxInt)...)
}

// nextBatch has at most one notification for a standard subscription.
func (s *subscriber) nextBatch() []namf.Notification {
	if s.Extended {
		return s.outbox.take(maxBatchOctets)
	}
	return s.outbox.take(1)
}

// deliver tries again only for an extended subscription, which can tell a repeat by its request.
func (t *subscriberTable) deliver(ctx context.Context, s *subscriber, batch []namf.Notification) error {
	err := t.post(ctx, s, batch)
	for attempt := 1; err != nil && s.Extended && attempt < batchAttempts; attempt++ {
		role.Sleep(ctx, retryDelay)
		err = t.post(ctx, s, batch)
	}
	if err != nil {
		t.lose(s, "failed", batch...)
		return err
	}
	t.notificationCount.WithLabelValues("delivered").Add(float64(len(batch)))
	return nil
}

func (t *subscriberTable) post(ctx context.Context, s *subscriber, batch []namf.Notification) error {
	ctx, cancel := context.WithTimeout(ctx, notifyTimeout)
	defer cancel()
	if s.Extended {
		return namf.NotifyBatch(ctx, t.client, s.Callback, batch)
	}
	return namf.Notify(ctx, t.client, s.Callback, s.id, batch[0])
}
