package gateway

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

// ReleaseContext is part of [namf.Service]. The release goes to every gNB, even for a session
// that is not known, as a gNB may have it from a run whose state is lost. It succeeds only
// once each gNB that had the session has confirmed. The others are told when they next join.
func (g *Gateway) ReleaseContext(ctx context.Context, ref string) error {
	c, err := g.contexts.claimByRef(ref)
	if err != nil {
		return err
	}
	defer g.unclaim(c)

	wasKnown := c.beginRelease()
	answers := g.askGNBs(ctx, c, defaultWait, func(n *node) free5gc.Message {
		if n.id.Kind != free5gc.GNB {
			return nil
		}
		return releaseRequest(c.id)
	})

	c.mu.Lock()
	defer c.mu.Unlock()
	unconfirmed := c.endRelease(g.nodes.all())
	storeErr := g.contexts.folder.save(c)
	switch {
	case !wasKnown:
		return noSuchSession(ref, "; "+describeBlindRelease(answers))
	case len(unconfirmed) > 0:
		return httpapi.Problemf(http.StatusServiceUnavailable, "",
			"the session is released, but may still be on the air at %s; each is told when it is back%s",
			strings.Join(unconfirmed, ", "), describeNotStored(c, storeErr))
	case storeErr != nil && c.stored != nil:
		return httpapi.Problemf(http.StatusInsufficientStorage, "",
			"the session is off the air%s", describeNotStored(c, storeErr))
	}
	return nil
}

// beginRelease reports whether the gateway knew of the session.
func (c *mbsContext) beginRelease() (wasKnown bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	wasKnown = c.mayBeOnAir()
	c.state = namf.ContextStopping
	if !wasKnown {
		c.releaseUntil = time.Now().Add(releaseRepeat)
	}
	return wasKnown
}

// endRelease names the gNBs that have not confirmed the release. The caller holds the lock.
func (c *mbsContext) endRelease(connected []*node) []string {
	var unconfirmed []string
	for _, h := range slices.Clone(c.holders) {
		unconfirmed = append(unconfirmed, h.id.String())
		c.releaseUntil = time.Now().Add(releaseRepeat) // the gNB may come back under another id

		// A gNB that reconnects before its old association has timed out looks like two with
		// one id. To wait for the other could be to wait for ever, so it is reported only once.
		hasTwin := slices.ContainsFunc(connected, func(n *node) bool { return n.id == h.id })
		if hasTwin && !h.isAmong(connected) && len(c.latecomers) == 0 {
			c.removeHolder(h)
		}
	}
	slices.Sort(unconfirmed)
	return unconfirmed
}

func describeBlindRelease(answers tally) string {
	text := fmt.Sprintf("it is released all the same (gNBs that confirm: %d), and at any that joins within a day",
		answers.accepted)
	return strings.Join(append([]string{text}, answers.faults...), "; ")
}

// describeNotStored is empty unless an earlier state of the context is left in its file.
func describeNotStored(c *mbsContext, err error) string {
	if err == nil || c.stored == nil {
		return ""
	}
	return fmt.Sprintf("; the stop is not stored, so a restart of the gateway may start it again: %v", err)
}
