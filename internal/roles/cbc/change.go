package cbc

import (
	"errors"
	"net/http"
	"time"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A change starts and ends alerts in one transaction of the store. Either all of
// it takes effect, or none.
type change struct {
	tx
	cbc *CBC
	now time.Time

	ended   map[uint64]*Alert
	started *Alert
	// startedNames has the names by which later requests find the new alert.
	startedNames []string
	// superseded has the names of the CAP messages that it marks as updated or cancelled.
	superseded []string
	// carried is for a CAP Update that leaves older alerts on the air for now. It files them under the Update's
	// name, so that a later Cancel of the Update finds them.
	carried map[string][]uint64
}

// prepare works out a change without applying it, as a preview needs. build says what starts and ends. The caller
// holds c.mu.
func (c *CBC) prepare(build func(*change) error) (*change, error) {
	now := c.now()
	c.advance(now)
	ch := &change{cbc: c, now: now, ended: make(map[uint64]*Alert)}
	err := c.store.view(func(t tx) error {
		ch.tx = t
		return build(ch)
	})
	return ch, err
}

// commit works out a change, stores it and applies it. If the store cannot be written, nothing is applied, unless
// the change only ends alerts: a broadcast must stop even then.
func (c *CBC) commit(build func(*change) error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	ch, err := c.prepare(build)
	if err != nil && !isAnswer(err) {
		return httpapi.Problemf(http.StatusInsufficientStorage, "",
			"nothing is changed, as the store cannot be used: %v", err)
	}
	onlyEnds := ch.started == nil && ch.carried == nil
	if isEmpty := onlyEnds && len(ch.ended) == 0 && ch.superseded == nil; err != nil || isEmpty {
		return err
	}

	err = c.update(ch.write)
	if err != nil && (!onlyEnds || !isStoreFault(err)) {
		return err
	}
	if err != nil {
		c.unstoredNames = append(c.unstoredNames, ch.superseded...)
	}
	for _, a := range ch.ended {
		a.isUnstored = err != nil
		c.keep(a)
	}
	if ch.started != nil {
		c.keep(ch.started)
	}
	c.noteWanted()
	return nil
}

// keep replaces an open alert in memory, and logs its new state.
func (c *CBC) keep(a *Alert) {
	c.open[a.ID] = a
	first := a.Warnings[0]
	c.Log.WithField("alert", a.ID).Infof("%s: %s, %s", a.State, first.Key, first.Class)
}

// write stores the change. A new alert gets its id and its serial numbers.
func (ch *change) write(t tx) error {
	var err error
	for _, a := range ch.ended {
		err = errors.Join(err, t.put(a, true))
	}
	for _, name := range ch.superseded {
		err = errors.Join(err, t.putName(name, noAlert))
	}
	for name, ids := range ch.carried {
		for _, id := range ids {
			err = errors.Join(err, t.putName(name, id))
		}
	}
	if err != nil || ch.started == nil {
		return err
	}

	if err := t.beginSerials(ch.cbc.config.FirstSerial); err != nil {
		return err
	}
	if err := t.add(ch.started); err != nil {
		return err
	}
	for _, name := range ch.startedNames {
		err = errors.Join(err, t.putName(name, ch.started.ID))
	}
	return err
}

// end puts an alert in a final state. One that has ended stays as it is, and an unknown id is a 404.
func (ch *change) end(id uint64, state State) error {
	a, err := ch.cbc.load(ch.tx, id)
	if err == nil && !a.hasEnded() {
		ch.ended[id] = a.ended(state, ch.now)
	}
	return err
}

// stoppingBefore returns the alerts that these have replaced, and that some node may still broadcast. A command
// about an alert is no success until those have stopped too.
func (ch *change) stoppingBefore(ids ...uint64) []uint64 {
	var stopping []uint64
	for _, id := range ids {
		a, err := ch.cbc.load(ch.tx, id)
		if err != nil {
			continue // the command meets that error itself
		}
		for _, replaced := range a.Replaces {
			if old := ch.cbc.open[replaced]; old != nil && old.hasEnded() && !ch.cbc.isOver(old, ch.now) {
				stopping = append(stopping, replaced)
			}
		}
	}
	return stopping
}
