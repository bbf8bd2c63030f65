package gateway

import (
	"slices"
	"sync"

	"github.com/nrcast/nrcast/internal/transport/namf"
)

// A notification counts as the octets of its PDU, and notificationOverhead more.
const (
	notificationOverhead = 200
	// maxOutboxOctets is how much can wait for one subscriber: some 270,000 answers of small nodes.
	maxOutboxOctets = 64 << 20
	// maxBatchOctets is how much goes in one post to an extended subscription.
	maxBatchOctets = 512 << 10
)

// An outbox has the notifications that wait for one subscriber.
type outbox struct {
	hasMore chan struct{} // wakes the sender

	mu      sync.Mutex
	waiting []namf.Notification
	octets  int
}

func octetsOf(n namf.Notification) int { return len(n.PDU) + notificationOverhead }

// add reports false if there is no room.
func (o *outbox) add(n namf.Notification) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.octets >= maxOutboxOctets {
		return false
	}
	o.waiting = append(o.waiting, n)
	o.octets += octetsOf(n)
	wake(o.hasMore)
	return true
}

// take removes the oldest notifications, until it has that many octets or there are no more.
func (o *outbox) take(octets int) []namf.Notification {
	o.mu.Lock()
	defer o.mu.Unlock()
	count := 0
	taken := 0
	for count < len(o.waiting) && taken < octets {
		taken += octetsOf(o.waiting[count])
		count++
	}

	batch := slices.Clone(o.waiting[:count])
	clear(o.waiting[:count])
	o.waiting = o.waiting[count:]
	o.octets -= taken
	if len(o.waiting) == 0 {
		o.waiting = nil // frees the room that a burst has taken
	}
	return batch
}
