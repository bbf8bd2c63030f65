package deliverysim

import "slices"

// judgeStarts checks each warning that a cell has started since it was last called.
func (r *referee) judgeStarts() {
	for _, c := range r.cells() {
		history := c.history()
		for _, b := range c.takeUnjudged() {
			if o := r.orders.withText(b.text); o != nil && b.named == nil {
				r.judgeStart(c, o, b, history)
			}
		}
	}
}

func (r *referee) judgeStart(c *cell, o *order, b broadcast, history []broadcast) {
	wasHeldUp := c.node.hasThawedSince(o.expires) || r.gateway.hasThawedSince(o.expires)
	if b.began.After(o.expires.Add(r.newsDelay())) && !wasHeldUp {
		r.objectf("%s has started %s after its expiry", c, o.text())
	}

	// With two CBCs, each may have to put back what the other has displaced. Without
	// a roster, a CBC that has restarted cannot know that a node has not.
	isExcuse := func(t *trouble) bool { return t.repair != nil && t.isExcuse }
	hasExcuse := r.layout.cbcs > 1 || r.layout.amf == standardAMF || slices.ContainsFunc(r.troubles(), isExcuse)
	hasFinished := func(earlier broadcast) bool {
		isSame := earlier.key == b.key && earlier.sib == b.sib && earlier.began.Before(b.began)
		isPrimaryOfText := b.isPrimary() && b.text != alarmOnly
		return isSame && !isPrimaryOfText && earlier.hasFinished && earlier.began.After(r.excusedAt)
	}
	if !hasExcuse && slices.ContainsFunc(history, hasFinished) {
		r.objectf("%s has started %s again after it had finished", c, o.text())
	}
}

func (c *cell) takeUnjudged() []broadcast {
	c.mu.Lock()
	defer c.mu.Unlock()
	var unjudged []broadcast
	for _, b := range c.broadcasts {
		if !b.isJudged {
			b.isJudged = true
			unjudged = append(unjudged, *b)
		}
	}
	return unjudged
}
