package cbc

import (
	"context"
	"slices"
	"time"
)

// Cancel ends an alert, and waits for the nodes to confirm. For an alert that has
// ended and is not yet stopped everywhere, the cancel is sent again.
func (c *CBC) Cancel(ctx context.Context, id uint64) (*Alert, error) {
	err := c.commit(func(ch *change) error { return ch.end(id, Cancelled) })
	if err != nil {
		return nil, err
	}
	c.deliver(ctx, []uint64{id}, false)
	return c.Get(id)
}

// A change starts and ends alerts in one transaction of the store. Either all of
// it takes effect, or none.
type change struct {
	tx
	cbc     *CBC
	now     time.Time
	written []*Alert // the alerts that it has started or ended so far
}

// commit has build make a change. Memory is updated only once the change is on disk.
func (c *CBC) commit(build func(*change) error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	ch := &change{cbc: c, now: c.config.Now()}
	err := c.store.update(func(t tx) error {
		ch.tx = t
		return build(ch)
	})
	if err != nil {
		return err
	}

	for _, a := range ch.written {
		c.open[a.ID] = a
		first := a.Warnings[0]
		c.Log.WithField("alert", a.ID).Infof("%s: %s, %s", a.State, first.Key, first.Class)
	}
	return nil
}

// start stores a new alert, which gets its id and its serial numbers.
func (ch *change) start(a *Alert) error {
	if err := ch.add(a); err != nil {
		return err
	}
	ch.written = append(ch.written, a)
	return nil
}

// end puts a live alert in a final state. An alert that has ended stays as it is.
func (ch *change) end(id uint64, state State) error {
	a, err := ch.cbc.load(ch.tx, id)
	if err != nil {
		return err
	}
	alreadyWritten := slices.ContainsFunc(ch.written, func(other *Alert) bool { return other.ID == id })
	if a.State != Live || alreadyWritten {
		return nil
	}

	ended := a.ended(state, ch.now)
	ch.written = append(ch.written, ended)
	return ch.put(ended, true)
}
