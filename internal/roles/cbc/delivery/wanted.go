// Package delivery decides which requests bring the air into line with the alerts.
//
// [Wanted] has what should be on the air, and a [Node] has what is known of one NG-RAN
// node. [Plan] compares the two, and [Node.Status] says how they differ. There is no
// lock, clock or I/O here: the caller passes the time, and reports what it has sent and heard.
package delivery

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/pws/cbs"
)

const (
	// slowestBroadcast is how long one broadcast can take: in a cell that is full of
	// warnings of 15 pages, each waits for all the others. That is with SIB8 every 128 frames.
	slowestBroadcast = 12 * time.Minute
	// Overrun allows for a request that reaches its node late.
	Overrun = 15 * time.Minute
)

// A Warning is a warning of an alert that is live, or that a node may still broadcast.
type Warning struct {
	*alert.Warning
	// Alert is the id of its alert. A trigger has 0.
	Alert uint64
	// Rank is higher for a warning that has started later. A trigger has 0.
	Rank uint64
	// Received is when it was given to the CBC or, if it was scheduled, when it was due.
	Received time.Time
	// Ended says that its alert is cancelled, replaced or expired.
	Ended bool
	// Rehearsal says that it is a test or an exercise, which displaces no real warning.
	Rehearsal bool

	endedAt time.Time // of a trigger that has ended early
}

// IsLive reports whether the warning should be on the air.
func (w *Warning) IsLive(now time.Time) bool { return !w.Ended && now.Before(w.Expires) }

// CountedOut returns when even the slowest node has made all the broadcasts that it was asked for, and so has
// stopped by itself. Until then, a node that has not confirmed the cancel may be broadcasting.
func (w *Warning) CountedOut() time.Time {
	period := max(w.Period(), time.Second)
	broadcasts := min(w.Expires.Sub(w.Received)/period+1, alert.MaxBroadcasts)
	delay := broadcasts * max(slowestBroadcast-period, 0)
	return w.Expires.Add(min(delay, alert.MaxDuration) + Overrun)
}

// isInLastPeriod reports whether a node may have made its last broadcast. A repeated
// request is then no duplicate to it, and would start the warning anew, with paging.
func (w *Warning) isInLastPeriod(now time.Time) bool {
	return w.Contents != nil && !now.Before(w.Expires.Add(-w.Period()))
}

// Wanted has the warnings of all open alerts.
type Wanted struct {
	// MappedCells has the ground that satellites serve.
	MappedCells []alert.MappedCell
	// PrimaryDuration is how long the nodes keep an ETWS primary notification on the air.
	PrimaryDuration time.Duration

	// inOrder has the order in which nodes are asked: ETWS by precedence, and then the others, the oldest first.
	inOrder []*Warning
	etws    []*Warning
	byKey   map[cbs.Key]*Warning
	// newest is the highest Rank.
	newest uint64
}

// NewWanted takes the warnings in the order in which they have started.
func NewWanted(warnings []*Warning) *Wanted {
	wanted := &Wanted{PrimaryDuration: alert.DefaultPrimaryDuration, byKey: make(map[cbs.Key]*Warning, len(warnings))}
	var actual, rehearsals, others []*Warning
	for _, w := range warnings {
		wanted.byKey[w.Key] = w
		wanted.newest = max(wanted.newest, w.Rank)
		switch {
		case !w.ID.IsETWS():
			others = append(others, w)
		case w.Rehearsal:
			rehearsals = append(rehearsals, w)
		default:
			actual = append(actual, w)
		}
	}
	wanted.etws = slices.Concat(rehearsals, actual)
	slices.Reverse(wanted.etws)
	wanted.inOrder = slices.Concat(wanted.etws, others)
	return wanted
}

// Find returns the warning with that identifier and serial number, or nil.
func (wanted *Wanted) Find(key cbs.Key) *Warning { return wanted.byKey[key] }

// ETWS returns the warnings that compete for cells.
func (wanted *Wanted) ETWS() []*Warning { return wanted.etws }
