package cbc

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/rrc"
)

// A query reads the parameters of a request. It keeps the first error, which finish returns.
type query struct {
	unread url.Values
	err    error
}

func queryOf(r *http.Request) *query {
	values, err := url.ParseQuery(r.URL.RawQuery)
	q := &query{unread: values}
	if err != nil {
		q.fail("the query", err)
	}
	return q
}

// withoutQuery is for a route that has no parameters.
func withoutQuery(handle httpapi.Handler) httpapi.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := queryOf(r).finish(); err != nil {
			return err
		}
		return handle(w, r)
	}
}

// take returns a parameter, and marks it as read.
func (q *query) take(name string) (text string, present bool) {
	if len(q.unread[name]) > 1 {
		q.fail(name, errors.New("it is given more than once"))
	}
	present = q.unread.Has(name)
	text = q.unread.Get(name)
	q.unread.Del(name)
	return text, present
}

func (q *query) has(name string) bool { return q.unread.Has(name) }

// text reads a parameter as it is. An absent one is empty.
func (q *query) text(name string) string {
	text, _ := q.take(name)
	return text
}

// number reads a parameter from least to most. An absent one has the fallback value.
func (q *query) number(name string, least, most, fallback int64) int64 {
	text, present := q.take(name)
	if !present {
		return fallback
	}
	n, err := notation.Number(text, least, most)
	if err != nil {
		q.fail(name, err)
	}
	return n
}

// optionalSeconds reads a parameter for which 0 is not the same as none.
func (q *query) optionalSeconds(name string) rrc.Optional[int] {
	if !q.has(name) {
		return rrc.Optional[int]{}
	}
	return rrc.Some(int(q.number(name, 0, math.MaxInt32, 0)))
}

// flag reads a boolean parameter. One that is given without a value is true.
func (q *query) flag(name string) bool {
	text, present := q.take(name)
	if text == "" {
		return present
	}
	set, err := strconv.ParseBool(text)
	if err != nil {
		q.fail(name, err)
	}
	return set
}

func (q *query) fail(name string, err error) {
	if q.err == nil {
		q.err = fmt.Errorf("%s: %w", name, err)
	}
}

// finish returns a 400 if a parameter was wrong or is unknown. A misspelt dryRun must not send an alert.
func (q *query) finish() error {
	for name := range q.unread {
		q.fail(name, errors.New("there is no such parameter here"))
	}
	if q.err != nil {
		return httpapi.Problemf(http.StatusBadRequest, "", "%v", q.err)
	}
	return nil
}
