package cbc

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const (
	// redialAfter is short, as nodes that join a restarted gateway wait that long for their warnings.
	redialAfter = 500 * time.Millisecond
	// catchUpTimeout is how long a command waits to learn which nodes there are.
	catchUpTimeout = time.Second
	// rosterRetry is how soon a roster that is withheld is asked for again.
	rosterRetry = 5 * time.Second
)

var (
	errNotReachedYet = errors.New("it has not answered yet")
	// errRosterWithheld is a server error or silence in place of the roster. The AMF may still be our gateway,
	// behind a proxy that does not pass the roster on.
	errRosterWithheld = fmt.Errorf("%w at present", namf.ErrNoRoster)
)

// A link is what is known of the AMF.
type link struct {
	// fault is why the AMF cannot be reached, or nil.
	fault error
	// isBlind says that the AMF has no roster, and hasHadRoster that it has had one in this run.
	isBlind, hasHadRoster bool
	// isSilent says that a command's own request for the roster has timed out, while the long poll for it has not
	// failed yet.
	isSilent bool
	// version is that of the latest roster. coreFault is why our gateway cannot reach the real AMF behind it.
	version   namf.Version
	coreFault string
	// standInFor has the ids and name patterns of the nodes in whose place the gateway broadcasts.
	standInFor []string
	// takesBatches says that the gateway accepts many transfers in one request.
	takesBatches bool
	// updates counts the times that the AMF has been asked for its roster.
	updates int

	isSubscribed bool
	// refusal is why the AMF does not take our subscription, or nil.
	refusal error
}

// err says what is wrong with the AMF.
func (l link) err() error {
	switch {
	case l.fault != nil:
		return fmt.Errorf("the AMF cannot be reached: %w", l.fault)
	case l.coreFault != "":
		return fmt.Errorf("at the gateway, %s", l.coreFault)
	case l.refusal != nil:
		return fmt.Errorf("the AMF does not pass on the nodes' answers: %w", l.refusal)
	}
	return nil
}

// watchAMF keeps the subscription and follows the roster, until the context ends.
func (c *CBC) watchAMF(ctx context.Context) {
	var subscription string
	var version namf.Version
	for {
		roster, err := c.fetchRoster(ctx, version)
		mayBeHeldUp := errors.Is(err, context.DeadlineExceeded) && !c.currentLink().hasHadRoster
		if err == nil || mayBeHeldUp || errors.Is(err, namf.ErrNoRoster) {
			subscription = c.keepSubscribed(ctx, subscription, mayBeHeldUp || (err == nil && !roster.Subscribed))
		}
		if mayBeHeldUp && c.currentLink().isSubscribed { // a proxy lets only the standard paths through
			err = fmt.Errorf("%w: %w", errRosterWithheld, err)
		}
		if ctx.Err() != nil {
			break
		}
		c.noteRoster(roster, err)
		version = roster.Version
		if err == nil {
			continue
		}

		pause := redialAfter
		if errors.Is(err, errRosterWithheld) {
			pause = min(rosterRetry, c.config.Refresh)
		} else if errors.Is(err, namf.ErrNoRoster) {
			pause = c.config.Refresh
		}
		select {
		case <-time.After(pause):
		case <-c.askAgain:
		case <-ctx.Done():
		}
	}

	if subscription != "" {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		defer cancel()
		_ = c.amf.Unsubscribe(ctx, subscription) // the AMF may be stopping too
	}
}

// fetchRoster takes any refusal of the request as the lack of a roster, since AMFs differ in how they refuse one.
func (c *CBC) fetchRoster(ctx context.Context, after namf.Version) (namf.Roster, error) {
	watcher, ok := c.amf.(namf.NodeWatcher)
	if !ok {
		return namf.Roster{}, namf.ErrNoRoster
	}
	if after == "" { // without a version it is no long poll, and is answered at once
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, callTimeout)
		defer cancel()
	}
	roster, err := watcher.WatchNodes(ctx, c.nfID, after)
	switch {
	case err == nil:
		return roster, nil
	case !isAnswer(err):
		return namf.Roster{}, err
	case httpapi.ProblemOf(err).Status < http.StatusInternalServerError:
		return namf.Roster{}, namf.ErrNoRoster
	case after != "": // a proxy may have timed the long poll out
		return c.fetchRoster(ctx, "")
	}
	return namf.Roster{}, fmt.Errorf("%w: %w", errRosterWithheld, err)
}

func (c *CBC) currentLink() link {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.link
}

// keepSubscribed subscribes if need be, and returns the id of the latest subscription.
func (c *CBC) keepSubscribed(ctx context.Context, old string, isForgotten bool) string {
	if !isForgotten && c.currentLink().isSubscribed {
		return old
	}

	callCtx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	id, err := c.amf.Subscribe(callCtx, namf.Subscription{
		Class:    namf.Everything,
		Callback: c.config.Callback + callbackPath + c.secret,
		Caller:   c.nfID,
		Extended: true,
	})
	if err == nil && old != "" && old != id {
		_ = c.amf.Unsubscribe(callCtx, old) // most likely the AMF has forgotten it
	}
	if ctx.Err() == nil {
		c.noteSubscription(err)
	}
	if err != nil {
		return old
	}
	return id
}

// noteSubscription takes the outcome of subscribing. Passing on answers is optional
// for an AMF, so a refusal is no reason to hold back a warning.
func (c *CBC) noteSubscription(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.Log.Info("subscribed at the AMF")
		for _, node := range c.known.Nodes {
			node.Doubt() // their answers and indications have gone nowhere
		}
		c.replan(c.known.Nodes...)
	} else if c.link.refusal == nil {
		c.Log.WithError(err).Warn("the AMF does not take our subscription")
	}
	c.link.isSubscribed = err == nil
	c.link.refusal = err
}

// noteRoster takes the outcome of asking for the roster.
func (c *CBC) noteRoster(roster namf.Roster, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	wasReached := c.link.fault == nil || errors.Is(c.link.fault, errNotReachedYet)
	wasBlind := c.link.isBlind
	c.link.updates++
	c.link.version = roster.Version
	c.link.coreFault = roster.AMFFault
	c.link.takesBatches = roster.TakesBatches
	c.link.isBlind = errors.Is(err, namf.ErrNoRoster)
	c.link.fault = nil
	c.link.isSilent = false

	switch {
	case err == nil:
		c.link.hasHadRoster = true
		c.link.standInFor = roster.StandInFor
		c.updateNodes(roster.Nodes, now)
		c.forgetStandIns(now)
	case c.link.isBlind:
		c.link.standInFor = nil
		if !wasBlind {
			c.Log.Infof("the AMF does not list its nodes, so live warnings are sent again every %v", c.config.Refresh)
			c.known.Reconnect(c.config.Refresh, now)
			c.hasUnstoredNodes = true
		}
		c.discover(free5gc.NodeID{}, now)
		c.replan(c.known.Nodes...)
	default:
		if wasReached {
			c.Log.WithError(err).Warn("the AMF cannot be reached")
		}
		c.link.fault = err
		c.link.isSubscribed = false
		c.hasUnstoredNodes = c.known.Disconnect(now) || c.hasUnstoredNodes
		c.replan(c.known.Nodes...)
	}
}

// updateNodes takes the nodes of a roster. The caller holds c.mu.
func (c *CBC) updateNodes(roster []namf.Node, now time.Time) {
	changes := c.known.Update(c.wanted, roster, c.nfID, now)
	for _, node := range changes.New {
		c.inherit(node, now)
		if twins := c.known.Twins(node); len(twins) > 0 {
			c.Log.Warnf("another node has the id %s; %q at %s is shown as %s",
				node.GlobalID, node.Name, node.Host, node.Label)
			c.recall(node, twins, now)
		}
	}
	if changes.Described {
		c.hasUnstoredNodes = true
		clear(c.nextPlan)
	}
	c.replan(changes.Changed...)
}

// discover returns the node that an AMF without a roster has named. The caller holds c.mu.
func (c *CBC) discover(id free5gc.NodeID, now time.Time) *delivery.Node {
	node, hasJoined := c.known.Discover(id, c.config.Refresh, now)
	if hasJoined {
		// It may have got whatever was sent to all nodes.
		if unnamed := c.known.Labelled(delivery.Unnamed); unnamed != nil && unnamed != node {
			node.TakeOver(c.wanted, unnamed)
		}
		c.hasUnstoredNodes = true
		c.replan(node)
	}
	return node
}

// catchUp returns once the CBC knows the nodes that are connected now. Without it, a command could
// overtake the news of a node that has just joined or left, or of a gateway that has just come back.
func (c *CBC) catchUp(ctx context.Context) {
	before := c.currentLink()
	if before.isBlind {
		return
	}

	ctx, cancel := context.WithTimeout(ctx, catchUpTimeout)
	defer cancel()
	roster, err := c.fetchRoster(ctx, "")
	c.mu.Lock()
	c.link.isSilent = errors.Is(err, context.DeadlineExceeded) && c.link.updates == before.updates
	c.mu.Unlock()
	if err != nil && before.fault != nil && !errors.Is(err, namf.ErrNoRoster) && before.updates > 0 {
		return
	}
	signal(c.askAgain)
	c.await(ctx, catchUpTimeout, func() bool {
		if err != nil {
			return c.link.updates > before.updates
		}
		// The first update may have been under way before, and the version may have moved on since.
		return c.link.version == roster.Version || c.link.updates > before.updates+1
	})
}
