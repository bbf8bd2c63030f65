package deliverysim

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

// An order is an alert as the operator has asked for it. Its text is its name.
type order struct {
	// number is higher for a later order.
	number  int
	cbc     *cbcProcess
	request alert.Request
	cells   []*cell
	// isLocated says that its cells follow from their positions, and formerCells has those from before a move.
	isLocated   bool
	formerCells []*cell
	etws        bool
	// isCAP says that it is sent as a CAP document, which is an Update if updates is set.
	isCAP   bool
	updates *order
	// sent is the request as it was posted, and replaced has the orders that it has ended.
	sent     alert.Request
	replaced orders
	expires  time.Time
	// withdrawn is set by a cancel or a replacement.
	withdrawn bool
	// sentAgain says that the CBC may have several alerts with this text.
	sentAgain bool
	// confirmedBy has the nodes that the CBC has ever shown to have it on the air.
	confirmedBy map[*node]bool
}

func (o *order) text() string { return o.request.Text }

func (o *order) live() bool { return !o.withdrawn && time.Now().Before(o.expires) }

// aboutToExpire reports whether the order is so near its expiry, before or after, that it may be
// on the air or off it. A node stops at its last broadcast, which is up to a period early.
func (o *order) aboutToExpire() bool {
	margin := time.Duration(o.request.PeriodSeconds)*time.Second + 2*time.Second
	return !o.withdrawn && time.Until(o.expires).Abs() < margin
}

// orders has all that has been ordered.
type orders []*order

func (all orders) where(match func(*order) bool) orders {
	return slices.DeleteFunc(slices.Clone(all), func(o *order) bool { return !match(o) })
}

func (all orders) of(c *cbcProcess) orders {
	return all.where(func(o *order) bool { return o.cbc == c })
}

func (all orders) setWithdrawn(withdrawn bool) {
	for _, o := range all {
		o.withdrawn = withdrawn
	}
}

func (all orders) withText(text string) *order {
	for _, o := range all {
		if o.text() == text {
			return o
		}
	}
	return nil
}

// rivals returns the other orders that may have an order's place in a cell. A cell carries
// one ETWS warning: of one CBC's the newest, and between two CBCs either.
func (all orders) rivals(o *order, c *cell) orders {
	return all.where(func(other *order) bool {
		isOlderOfSameCBC := other.cbc == o.cbc && other.number <= o.number
		mayBeOn := other.live() || other.aboutToExpire()
		return o.etws && other.etws && mayBeOn && !isOlderOfSameCBC && slices.Contains(other.cells, c)
	})
}

// enter records an order that is about to be sent, in the place of any with its text. It
// returns the others that it replaces, and a function that undoes all this.
func (r *referee) enter(o *order) (replaced orders, takeBack func()) {
	r.entered++
	o.number = r.entered
	o.expires = time.Now().Add(time.Duration(o.request.DurationSeconds) * time.Second)

	hasText := func(other *order) bool { return other.text() == o.text() }
	earlier := r.orders.where(hasText)
	r.orders = slices.DeleteFunc(r.orders, hasText)
	if o.request.Replace {
		replaced = r.orders.of(o.cbc).where((*order).live)
	}
	if o.updates != nil && o.updates.live() {
		replaced = append(replaced, o.updates)
	}
	o.replaced = replaced
	replaced.setWithdrawn(true)
	r.orders = append(r.orders, o)

	return replaced, func() {
		replaced.setWithdrawn(false)
		r.orders = append(slices.DeleteFunc(r.orders, hasText), earlier...)
	}
}
