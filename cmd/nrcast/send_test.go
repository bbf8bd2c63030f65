package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

func TestAnAcceptedAlertIsNeitherASuccessNorAFailure(t *testing.T) {
	for name, test := range map[string]struct {
		state    cbc.NodeState
		problems []string
		want     int
	}{
		"on air":                  {state: cbc.OnAir, want: 0},
		"accepted":                {state: cbc.Accepted, want: 3},
		"accepted, and a problem": {state: cbc.Accepted, problems: []string{"gNB 2: no answer"}, want: 1},
	} {
		t.Run(name, func(t *testing.T) {
			warning := &cbc.Warning{Nodes: map[string]cbc.NodeStatus{"gNB 1": {State: test.state}}}
			result := cbc.Result{Alert: &cbc.Alert{ID: 1, Warnings: []*cbc.Warning{warning}, Problems: test.problems}}
			url := servetest.Mock(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				httpapi.Write(w, http.StatusAccepted, httpapi.JSON(result))
			}))

			var output strings.Builder
			args := []string{"send", "--server", url, "--type", "severe", "--everywhere", "Go"}
			if code := run(t.Context(), args, nil, &output, &output); code != test.want {
				t.Errorf("the exit code is %d, want %d:\n%s", code, test.want, &output)
			}
		})
	}
}

func TestEachAlertToPickFromHasALine(t *testing.T) {
	const feed = `<feed><alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>one</identifier></alert>` +
		`<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>two</identifier></alert></feed>`
	var output strings.Builder
	code := run(t.Context(), []string{"send", "--dry-run", "--cap", "-"}, strings.NewReader(feed), &output, &output)
	if code != 1 || !strings.Contains(output.String(), "\n  1  \"one\"\n  2  \"two\"\n") {
		t.Errorf("exit code %d:\n%s", code, &output)
	}
}
