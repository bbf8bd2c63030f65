package console

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/pws/cbs"
)

// maxArrivals is more than the alerts that the page lists.
const maxArrivals = 256

// An arrival says when the phones have shown a warning. Each phone counts once, with the first time that it did.
type arrival struct {
	cbs.Key
	Phones int       `json:"phones"`
	First  time.Time `json:"first"`
	Last   time.Time `json:"last"`

	phoneIDs []int
}

// arrivals has those of the latest warnings, the oldest first.
type arrivals []*arrival

func (list *arrivals) add(key cbs.Key, phoneID int, now time.Time) {
	i := slices.IndexFunc(*list, func(a *arrival) bool { return a.Key == key })
	if i < 0 {
		*list = lastOf(append(*list, &arrival{Key: key, First: now}), maxArrivals)
		i = len(*list) - 1
	}
	a := (*list)[i]
	if !slices.Contains(a.phoneIDs, phoneID) {
		a.phoneIDs = append(a.phoneIDs, phoneID)
		a.Phones++
		a.Last = now
	}
}
