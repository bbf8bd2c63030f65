package cbc

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

const (
	callTimeout = 5 * time.Second
	// answerWait is how long a caller waits for nodes, and blindWait how long
	// where the AMF does not say which nodes there are.
	answerWait = 3 * time.Second
	blindWait  = time.Second
	// overrun is how long after its expiry a node may still count down a warning.
	overrun = 15 * time.Minute
	// nodeMemory is how long a node that was heard of is owed cancels.
	nodeMemory = 24 * time.Hour
)

// A round says how to ask for the warnings of an alert.
type round struct {
	// node, if present, has restarted and is the only one asked.
	node rrc.Optional[free5gc.NodeID]
	// replacing leaves the concurrent indicator off the first warning.
	replacing bool
}

// Run keeps the air as the alerts say, until the context ends.
func (c *CBC) Run(ctx context.Context) {
	refresh := time.NewTimer(0)
	defer refresh.Stop()
	expiry := time.NewTicker(min(time.Second, c.config.Refresh))
	defer expiry.Stop()
	for {
		select {
		case <-refresh.C:
			c.refresh(ctx)
			refresh.Reset(c.config.Refresh)
		case <-expiry.C:
			c.askAll(ctx, c.expire(), round{})
		case <-c.wake:
			c.reload(ctx)
		case <-ctx.Done():
			c.flush()
			c.unsubscribe(ctx)
			return
		}
		c.flush()
	}
}

func (c *CBC) openIDs() []uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Sorted(maps.Keys(c.open))
}

func (c *CBC) refresh(ctx context.Context) {
	c.expire()
	c.dispatch.Lock()
	_ = c.subscribe(ctx) // for restart indications; it logs its own failure
	c.dispatch.Unlock()
	c.askAll(ctx, c.openIDs(), round{})
}

// reload follows TS 23.041 §9.2.32.
func (c *CBC) reload(ctx context.Context) {
	c.mu.Lock()
	restarted := slices.Collect(maps.Keys(c.restarted))
	clear(c.restarted)
	c.mu.Unlock()
	for _, node := range restarted {
		c.askAll(ctx, c.openIDs(), round{node: rrc.Some(node)})
	}
}

func (c *CBC) expire() (expired []uint64) {
	c.mu.Lock()
	for id, a := range c.open {
		if a.State == Live && !c.config.Now().Before(a.expires()) {
			// No need to wait for the disk: the clock says the same after a restart.
			c.open[id] = a.ended(Expired, a.expires())
			c.dirty[id] = true
			expired = append(expired, id)
		}
	}
	c.mu.Unlock()
	return expired
}

// deliver goes on without its caller, as the alerts are stored.
func (c *CBC) deliver(caller context.Context, ids []uint64, replacing bool) {
	if blind := c.askAll(context.WithoutCancel(caller), ids, round{replacing: replacing}); blind {
		role.Sleep(caller, blindWait)
	}
	ctx, cancel := context.WithTimeout(caller, answerWait)
	defer cancel()
	for ctx.Err() == nil {
		c.mu.Lock()
		changed := c.changed
		waiting := slices.ContainsFunc(ids, func(id uint64) bool {
			return c.open[id] != nil && c.open[id].awaitsAnswer()
		})
		c.mu.Unlock()
		if !waiting {
			break
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	c.flush()
}

// askAll reports whether the AMF has kept to itself which nodes it asks. Once the
// AMF fails, the remaining warnings are only marked, and wait for the next refresh.
func (c *CBC) askAll(ctx context.Context, ids []uint64, r round) (blind bool) {
	var down error
	for _, id := range ids {
		more := true
		for i := 0; more && ctx.Err() == nil; i++ {
			var transfers []namf.Transfer
			var results []namf.TransferResult
			c.dispatch.Lock()
			transfers, more = c.transfersFor(id, i, r)
			fault := down
			if fault == nil {
				results, fault = c.transfer(ctx, transfers)
			}
			if _, answered := errors.AsType[*httpapi.ProblemError](fault); !answered {
				down = fault
			}
			if transfers != nil && ctx.Err() == nil {
				c.record(id, i, transfers, results, fault)
			}
			c.dispatch.Unlock()
			blind = blind || slices.ContainsFunc(results, func(r namf.TransferResult) bool { return r.Nodes == nil })
		}
	}
	return blind
}

func (c *CBC) transfersFor(id uint64, i int, r round) (transfers []namf.Transfer, more bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	a := c.open[id]
	now := c.config.Now()
	if a == nil {
		return nil, false
	}
	switch w := a.Warnings[i]; {
	case a.State != Live:
		transfers = w.Stops()
	case now.Before(w.Expires) && (r.node.Present || !c.isDisplaced(a, w)):
		transfers, _ = w.Starts(now, i > 0 || !r.replacing) // checked before it was stored
	}
	if r.node.Present {
		rat := r.node.Value.RAT()
		transfers = slices.DeleteFunc(transfers, func(t namf.Transfer) bool { return t.RAT.Value != rat })
		for j := range transfers {
			transfers[j].Nodes = []free5gc.NodeID{r.node.Value}
		}
	}
	return transfers, i+1 < len(a.Warnings)
}

// transfer takes it as no fault that there is no node, of one radio or of both.
func (c *CBC) transfer(ctx context.Context, transfers []namf.Transfer) (results []namf.TransferResult, _ error) {
	for _, t := range transfers {
		t.WantAnswers = true
		t.Caller = c.nfID
		result, err := c.call(ctx, t)
		if err == nil && result.NotSubscribed { // the AMF has restarted
			c.subscribed = false
			result, err = c.call(ctx, t)
		}
		problem, _ := errors.AsType[*httpapi.ProblemError](err)
		if problem != nil && problem.Cause == namf.NoMatchingNode {
			continue
		} else if err != nil {
			c.subscribed = false
			return results, err
		}
		results = append(results, result)
	}
	return results, nil
}

func (c *CBC) call(ctx context.Context, t namf.Transfer) (namf.TransferResult, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	// Passing on answers is optional for an AMF, and no reason to hold back a warning.
	if err := c.subscribe(ctx); err != nil && !errors.As(err, new(*httpapi.ProblemError)) {
		return namf.TransferResult{}, err
	}
	return c.amf.Transfer(ctx, t)
}

// subscribe needs the dispatch lock.
func (c *CBC) subscribe(ctx context.Context) error {
	if c.subscribed {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	old := c.subscription
	id, err := c.amf.Subscribe(ctx, namf.Subscription{
		Class:    namf.Everything,
		Callback: c.config.Callback + callbackPath + c.secret,
		Caller:   c.nfID,
	})
	if err != nil {
		if err.Error() != c.amfFault && !errors.Is(ctx.Err(), context.Canceled) {
			c.Log.WithError(err).Warn("the AMF does not take our subscription")
		}
		c.amfFault = err.Error()
		return err
	}
	c.subscription = id
	c.subscribed = true
	c.amfFault = ""
	if old != "" && old != id {
		_ = c.amf.Unsubscribe(ctx, old) // most likely the AMF has forgotten it
	}
	c.Log.Info("subscribed at the AMF")
	return nil
}

func (c *CBC) unsubscribe(ctx context.Context) {
	c.dispatch.Lock()
	defer c.dispatch.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if c.subscribed {
		_ = c.amf.Unsubscribe(ctx, c.subscription) // the AMF may be stopping too
	}
}

// record notes who has been asked. An answer may have come already.
func (c *CBC) record(id uint64, i int, transfers []namf.Transfer, results []namf.TransferResult, fault error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	a := c.open[id]
	if a == nil {
		return
	}
	w := a.Warnings[i]
	waiting := NoAnswer
	if a.State != Live {
		waiting = Stopping
	}
	w.Fault = ""
	if fault != nil {
		w.Fault = "the AMF has not taken it: " + fault.Error()
	}
	var unknown []rrc.TAI
	for _, result := range results {
		for _, node := range result.Nodes {
			if _, known := w.Nodes[node.String()]; !known {
				w.Nodes[node.String()] = NodeStatus{State: waiting}
				c.dirty[id] = true
			}
		}
		if result.UnknownTAIs != nil {
			unknown = result.UnknownTAIs
		}
	}
	if a.State == Live && fault == nil && len(transfers) > 0 && transfers[0].Nodes == nil {
		w.UnknownTAIs = unknown
	}
}

// flush stores the statuses, and closes the alerts that have stopped everywhere.
// What the disk refuses stays in memory for the next time.
func (c *CBC) flush() {
	c.mu.Lock()
	defer c.mu.Unlock()
	var settled []uint64
	for id, a := range c.open {
		if c.isSettled(a) {
			settled = append(settled, id)
			c.dirty[id] = true
		}
	}
	if len(c.dirty) == 0 && !c.newNodes {
		return
	}
	err := c.store.update(func(t tx) (err error) {
		for id := range c.dirty {
			err = errors.Join(err, t.put(c.open[id], !slices.Contains(settled, id)))
		}
		for name, at := range c.heard {
			err = errors.Join(err, t.putNode(name, at))
		}
		return err
	})
	if err != nil {
		c.Log.WithError(err).Error("statuses are not stored")
		return
	}
	clear(c.dirty)
	for _, id := range settled {
		delete(c.open, id)
	}
	c.newNodes = false
}

// isSettled asks every node that is known, as one may have got a warning whose
// answer was lost in a crash.
func (c *CBC) isSettled(a *Alert) bool {
	now := c.config.Now()
	if a.State == Live || now.After(a.expires().Add(overrun)) {
		return a.State != Live
	}
	for _, w := range a.Warnings {
		if w.hasNodeIn(Stopping) || !w.hasNodeIn(Stopped) {
			return false
		}
		for name, at := range c.heard {
			if now.Sub(at) < nodeMemory && w.Nodes[name].State != Stopped {
				return false
			}
		}
	}
	return true
}
