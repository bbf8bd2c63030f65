package check

import (
	"strings"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// A kind is one of the two that LTE's paging tells apart. It indexes cell.promises.
type kind int

const (
	etws kind = iota
	cmas
)

// rolesOf has the SIBs of each kind. Either one will do for ETWS.
var rolesOf = [...][]rrc.SIBType{etws: {rrc.TypeSIB6, rrc.TypeSIB7}, cmas: {rrc.TypeSIB8}}

func (k kind) other() kind { return cmas - k }

// A promise is what a cell makes by paging for a kind of warning and listing its SIB: that the SIB will be sent.
type promise struct {
	// open has the pagings since the kind was last sent, and lastPaged is the time of the latest.
	open      pagings
	lastPaged time.Duration
	// listedSince is the first SIB1 after those to list the kind.
	listedSince rrc.Optional[time.Duration]
	// isOverdue says that several windows have stayed empty since.
	isOverdue bool
	// broken has the pagings of the earlier promises that ended overdue.
	broken pagings

	// listed is the latest listing that SIB1 has had, and firstListed the frame of the first, or 0.
	listed      listing
	firstListed int
	// isFresh says that the kind has not been sent since a SIB1 was without it. Otherwise
	// listing it proves little, as a cell may do so all the time, or between broadcasts.
	isFresh bool
}

type pagings struct{ firstFrame, count int }

func (p *pagings) add(more pagings) {
	if p.count == 0 {
		p.firstFrame = more.firstFrame
	}
	p.count += more.count
}

// A listing is what SIB1 says of the SIBs of one kind. The zero value is for none.
type listing struct {
	sibs []rrc.SIBType
	// These are the highest among the SIBs.
	period   time.Duration
	position int
}

func (l listing) String() string {
	names := make([]string, len(l.sibs))
	for i, sib := range l.sibs {
		names[i] = sib.String()
	}
	return strings.Join(names, " or ")
}

func (c *cell) listingOf(k kind) listing {
	var l listing
	for _, role := range rolesOf[k] {
		sib := typeIn(c.rat, role)
		if message, _ := c.sib1.messages.Find(sib); message != nil {
			l.sibs = append(l.sibs, sib)
			l.period = max(l.period, message.Periodicity.Duration())
			l.position = max(l.position, message.Position)
		}
	}
	return l
}

func (c *cell) lastSentOf(k kind) time.Duration {
	last := longAgo
	for _, role := range rolesOf[k] {
		last = max(last, c.carrierOf(role).lastSent)
	}
	return last
}

// makePromise takes a paging. One soon after a warning may be the end of the paging for that.
func (c *cell) makePromise(k kind, frame int) {
	p := &c.promises[k]
	quietSince := c.lastSentOf(k)
	if !p.isFresh {
		quietSince = max(quietSince, c.heardSince) // a warning may have been sent just before the capture
	}
	if !p.isFresh && c.rat == rrc.NR {
		quietSince = max(quietSince, c.lastSentOf(k.other()))
	}
	if c.now-quietSince > c.paging.cycle()+rrc.SIB1Period.Duration() {
		p.open.add(pagings{firstFrame: frame, count: 1})
		p.lastPaged = c.now
	}
}

// keepPromise takes a warning SIB. NR pages for both kinds at once, so the paging
// need not have been for the other kind, unless that is freshly listed.
func (c *cell) keepPromise(role rrc.SIBType) {
	k := etws
	if role == rrc.TypeSIB8 {
		k = cmas
	}
	c.promises[k].forget()
	c.promises[k].isFresh = false
	if other := &c.promises[k.other()]; c.rat == rrc.NR && !other.isFresh {
		other.forget()
	}
}

// followPromise takes a SIB1. A paging whose SIB is not listed promises nothing, as it may announce an end.
func (c *cell) followPromise(k kind) {
	const (
		emptyWindows = 3
		shortestWait = time.Second // for a cell that is slow to start a broadcast
	)
	p := &c.promises[k]
	listed := c.listingOf(k)
	if listed.sibs == nil {
		p.isFresh = true
		p.lapse()
		return
	}

	p.listed = listed
	if p.firstListed == 0 {
		p.firstListed = c.sib1Frame
	}
	if p.open.count > 0 && !p.listedSince.Present {
		p.listedSince = rrc.Some(c.now)
	}
	hasWaited := p.listedSince.Present && c.now-p.listedSince.Value > max(emptyWindows*listed.period, shortestWait)
	switch {
	case !hasWaited:
	case c.mayOnlyHoldPlace(k):
		c.report.leaveUnread(cancelledOrUnsent, p.open.firstFrame)
	default:
		p.isOverdue = true
	}
}

// mayOnlyHoldPlace reports whether a warning can have been cancelled before its first window. Its entry
// may then stay in SIB1, so that the window of a later one does not move. LTE stops paging for its kind.
func (c *cell) mayOnlyHoldPlace(k kind) bool {
	p := &c.promises[k]
	laterOneIsSent := c.listingOf(k.other()).position > p.listed.position &&
		c.lastSentOf(k.other()) >= p.listedSince.Value
	isStillPaged := c.rat == rrc.EUTRA && p.lastPaged > p.listedSince.Value+p.listed.period
	return laterOneIsSent && !isStillPaged
}

// lapse ends a promise that can no longer be kept.
func (p *promise) lapse() {
	if p.isOverdue {
		p.broken.add(p.open)
	}
	p.forget()
}

func (p *promise) forget() {
	p.open = pagings{}
	p.listedSince = rrc.Optional[time.Duration]{}
	p.isOverdue = false
}
