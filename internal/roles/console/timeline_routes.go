package console

import (
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A filter chooses entries of the timeline.
type filter struct {
	hidden []string // topics, or "routine" for the routine of phones
	words  []string // in lower case; each has to be in the source or the text
	upTo   int      // the number of the last entry
}

func readFilter(query url.Values) (filter, error) {
	f := filter{hidden: query["hide"], words: strings.Fields(strings.ToLower(query.Get("find"))), upTo: math.MaxInt}
	if !query.Has("upTo") {
		return f, nil
	}
	upTo, err := notation.Number(query.Get("upTo"), 0, math.MaxInt32)
	if err != nil {
		return filter{}, badRequest(fmt.Errorf("upTo: %w", err))
	}
	f.upTo = int(upTo)
	return f, nil
}

func (f filter) matches(e *entry) bool {
	if slices.Contains(f.hidden, string(e.Topic)) || (e.isRoutine && slices.Contains(f.hidden, "routine")) {
		return false
	}
	if len(f.words) == 0 {
		return true
	}
	line := strings.ToLower(e.Source + " " + e.Text)
	return !slices.ContainsFunc(f.words, func(word string) bool { return !strings.Contains(line, word) })
}

// find returns the entries that match, the oldest first, and counts those that have come after upTo.
func (t *timeline) find(f filter) (found []*entry, newer int) {
	for _, e := range t.entries {
		switch {
		case !f.matches(e):
		case e.Number > f.upTo:
			newer++
		default:
			found = append(found, e)
		}
	}
	return found, newer
}

// serveMessage answers with the fields and the bytes of an entry.
func (c *Console) serveMessage(w http.ResponseWriter, r *http.Request) error {
	number, _ := strconv.Atoi(r.PathValue("number")) // No entry has 0.
	e := c.findEntry(number)
	if e == nil || e.Topic == topicPhone {
		return httpapi.Problemf(http.StatusNotFound, "", "the timeline has no such message, or has dropped it as old")
	}
	pdu, err := e.describe()
	if err != nil {
		return err
	}
	httpapi.Write(w, http.StatusOK, httpapi.JSON(pdu))
	return nil
}

func (c *Console) findEntry(number int) *entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.timeline.entries, func(e *entry) bool { return e.Number == number })
	if i < 0 {
		return nil
	}
	return c.timeline.entries[i]
}

func (e *entry) describe() (describe.PDU, error) {
	if e.Topic == topicNGAP {
		return describe.NGAPPDU(e.ngap)
	}
	return describe.Air(e.tx.Channel, e.tx.Payload, e.profile)
}
