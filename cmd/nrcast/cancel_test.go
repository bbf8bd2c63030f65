package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A firstRelease answers as the server of that release does. It has the alerts 1 to 3,
// and fails to store the end of alert 4.
type firstRelease struct {
	mu        sync.Mutex
	cancelled []string
}

func (s *firstRelease) start(t *testing.T) (url string) {
	t.Helper()
	mux := http.NewServeMux()
	mux.Handle("/", httpapi.Handler(func(_ http.ResponseWriter, r *http.Request) error {
		return httpapi.Problemf(http.StatusNotFound, "RESOURCE_URI_STRUCTURE_NOT_FOUND", "this server has no %s", r.URL)
	}))
	mux.HandleFunc("GET /api/v1/alerts", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `[{"id":3,"state":"live"},{"id":1,"state":"live"}]`)
	})
	mux.Handle("DELETE /api/v1/alerts/{id}", httpapi.Handler(s.cancel))
	return servetest.Mock(t, mux)
}

func (s *firstRelease) cancel(w http.ResponseWriter, r *http.Request) error {
	id := r.PathValue("id")
	if id == "4" {
		return httpapi.Problemf(http.StatusInternalServerError, "SYSTEM_FAILURE", "the disk is full")
	}
	if id > "4" {
		return httpapi.Problemf(http.StatusNotFound, "", "there is no alert %s", id)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cancelled = append(s.cancelled, id)
	_, err := fmt.Fprintf(w, `{"id":%s,"state":"cancelled"}`, id)
	return err
}

func TestCancelWorksWithAServerOfTheFirstRelease(t *testing.T) {
	for name, test := range map[string]struct {
		args      []string
		path      string
		cancelled []string // in the order of the output
		failure   string
	}{
		"ids":           {args: []string{"2", "1", "2"}, cancelled: []string{"2", "1"}},
		"all":           {args: []string{"--all"}, cancelled: []string{"3", "1"}},
		"an unknown id": {args: []string{"9", "1"}, cancelled: []string{"1"}, failure: "there is no alert 9"},
		"a failure":     {args: []string{"4", "1"}, cancelled: []string{"1"}, failure: "alert 4: the disk is full"},
		"a wrong URL":   {args: []string{"1"}, path: "/x", failure: "this server has no"},
	} {
		t.Run(name, func(t *testing.T) {
			server := new(firstRelease)
			args := append([]string{"cancel", "--server", server.start(t) + test.path}, test.args...)
			code, stdout, stderr := call(t, args...)
			if (code == exitSuccess) != (test.failure == "") || !strings.Contains(stderr, test.failure) {
				t.Errorf("exit code %d and %q, want %q", code, stderr, test.failure)
			}

			want := ""
			for _, id := range test.cancelled {
				want += "alert " + id + ": cancelled\n"
			}
			slices.Sort(server.cancelled)
			if stdout != want || !slices.Equal(server.cancelled, slices.Sorted(slices.Values(test.cancelled))) {
				t.Errorf("the server has cancelled %v, and the output is %q; want %q", server.cancelled, stdout, want)
			}
		})
	}
}
