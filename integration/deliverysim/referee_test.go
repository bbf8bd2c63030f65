package deliverysim

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

// listening is long enough for a new phone to read every warning of a cell.
const listening = 8 * time.Second

// A referee knows what was ordered, which faults there are, and what the cells do. It
// takes nothing from the CBC but the claims that it judges.
type referee struct {
	*world
	orders  orders
	entered int
	// inDoubt has the sends that have ended in an error. Each may be stored or not, and the next list tells.
	inDoubt  []command
	objected bool
}

func (r *referee) objectf(format string, args ...any) {
	r.objected = true
	r.transcript.printf("OBJECTION: "+format, args...)
}

// calm reports whether nothing has been faulty for so long that all must work.
func (r *referee) calm() bool {
	return !slices.ContainsFunc(r.troubles(), func(t *trouble) bool { return !t.recovered() })
}

// pathIsSound reports whether the same is true of all that lies between a CBC and a node.
func (r *referee) pathIsSound(c *cbcProcess, n *node) bool {
	return c.recovered() && r.gateway.recovered() && n.recovered()
}

// judgeCommand holds a command to its exit code. Whatever that is, a fault
// elsewhere must not keep the command from the nodes that are sound.
func (r *referee) judgeCommand(c command, result outcome) {
	if c.starts != nil && !result.answered {
		r.inDoubt = append(r.inDoubt, c)
	}
	if !result.succeeded && r.calm() && !r.waitsForLostKeys(result.unfinished) {
		r.objectf("the command has failed, though nothing is faulty")
	}
	for _, cell := range r.cells() {
		sound := r.pathIsSound(c.cbc, cell.node)
		if o := c.starts; o != nil && (sound || (result.succeeded && r.canKnowOf(o, cell))) {
			r.expectOn(o, cell, result.began, "after the command")
		}
		for _, o := range c.stops {
			isVouchedFor := result.succeeded && r.canKnowOf(o, cell) && !r.hasOnlyAnEarlierAlert(o, cell, result.began)
			if sound || isVouchedFor {
				r.expectOff(o, cell, "after the command")
			}
		}
	}
}

// waitsForLostKeys reports whether there are alerts, and the cancel of each has to wait as hasLostKey says.
func (r *referee) waitsForLostKeys(alerts []*cbc.Alert) bool {
	hasItsKey := func(a *cbc.Alert) bool { return !r.hasLostKey(r.orders.withText(textOf(a)), a) }
	return len(alerts) > 0 && !slices.ContainsFunc(alerts, hasItsKey)
}

// hasOnlyAnEarlierAlert reports whether all that a cell broadcasts with an order's text had been
// replaced by the same text before a command began. The command answers for the later alert only.
// The earlier one is judged in the list, where it has to show a problem.
func (r *referee) hasOnlyAnEarlierAlert(o *order, c *cell, began time.Time) bool {
	for _, b := range c.history() {
		if b.text != o.text() || !b.running() {
			continue
		}
		replacesIt := func(later *broadcast) bool {
			return later.text == b.text && later.key != b.key && later.began.After(b.began) && later.began.Before(began)
		}
		if !slices.ContainsFunc(r.cells(), func(other *cell) bool { return other.has(replacesIt) }) {
			return false
		}
	}
	return !c.isOff(o.text())
}

// canKnowOf reports whether a CBC must know that a cell matters to an order. A standard AMF
// does not say which nodes there are, so there it knows only of those that have answered.
func (r *referee) canKnowOf(o *order, c *cell) bool {
	if r.layout.amf == standardAMF {
		return o.confirmedBy[c.node]
	}
	// No node says which cells it has. So a listed cell is accounted for once any node has confirmed it.
	standsIn := func(twin *cell) bool {
		return twin != c && twin.cgi == c.cgi && twin.wasOn(o.text(), r.newsHorizon(twin.node))
	}
	isAway := !c.node.recovered() || !r.gateway.recovered()
	listsCells := o.request.Cells != nil || o.isLocated
	return !o.live() || !listsCells || !isAway || !slices.ContainsFunc(r.cells(), standsIn)
}

// expectOn objects unless the cell is outside the order's area, or has had it or a rival on the air since then.
func (r *referee) expectOn(o *order, c *cell, since time.Time, when string) {
	if !slices.Contains(o.cells, c) || !o.live() || o.aboutToExpire() || c.wasOn(o.text(), since) {
		return
	}
	for _, rival := range r.orders.rivals(o, c) {
		if c.wasOn(rival.text(), since) || rival.aboutToExpire() {
			return
		}
	}
	r.objectf("%s, %s is not on the air in %s", when, o.text(), c)
}

func (r *referee) expectOff(o *order, c *cell, when string) {
	if !c.isOff(o.text()) {
		r.objectf("%s, %s is still on the air in %s", when, o.text(), c)
	}
	// Under a fault, a trigger may be left to finish its one broadcast.
	if r.calm() && !r.layout.keysCollide && c.hasTriggerFor(o) {
		r.objectf("%s, a trigger for %s is still on the air in %s", when, o.text(), c)
	}
}

// judgeWhatPhonesHear checks, by the bytes that the cells transmit, that the air is exactly
// the live alerts, and that it stays as it is.
func (r *referee) judgeWhatPhonesHear() {
	time.Sleep(time.Second) // one CBC may have yet to put back what the other has just replaced
	began := time.Now()
	expiring := r.orders.where((*order).aboutToExpire)
	before := r.orders.where((*order).live)
	for _, c := range r.cells() {
		c.switchPhoneOn()
	}
	time.Sleep(listening)
	expiring = append(expiring, before.where(func(o *order) bool { return !o.live() || o.aboutToExpire() })...)

	for _, c := range r.cells() {
		heard := c.switchPhoneOff()
		r.transcript.printf("a new phone in %s shows %v", c, heard)
		r.judgeHeard(c, heard, expiring)
		if len(expiring) == 0 && c.startedSince(began) {
			r.objectf("%s has started a warning, though nothing has changed", c)
		}
	}
}

func (r *referee) judgeHeard(c *cell, heard []string, expiring orders) {
	isHeard := func(o *order) bool { return slices.Contains(heard, o.text()) }
	etwsMayChange := slices.ContainsFunc(expiring, func(o *order) bool { return o.etws })
	for _, text := range heard {
		if r.orders.withText(text) == nil {
			r.objectf("%s has %s, which was refused", c, text)
		}
	}
	for _, o := range r.orders {
		if slices.Contains(expiring, o) || (o.etws && o.live() && etwsMayChange) {
			continue
		}
		wanted := o.live() && slices.Contains(o.cells, c)
		rivals := r.orders.rivals(o, c)
		switch {
		case !wanted && (isHeard(o) || !c.isOff(o.text())):
			r.objectf("%s has %s, which should not be there", c, o.text())
		case wanted && !isHeard(o) && !slices.ContainsFunc(rivals, isHeard):
			r.objectf("%s lacks %s", c, o.text())
		case isHeard(o) && len(rivals.of(o.cbc)) > 0:
			r.objectf("%s has %s in the place of a newer ETWS alert", c, o.text())
		}
	}
}
