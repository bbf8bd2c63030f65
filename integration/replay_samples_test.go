package integration

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/ueransim"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// TestPublicAlertsCanBeReplayed sends real CAP documents to a running lab. Its log says which need more than --replay.
func TestPublicAlertsCanBeReplayed(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.SamplesFolder(t), "cap", "*.xml"))
	check(t, err)
	if len(paths) == 0 {
		t.Fatal("there are no CAP samples")
	}

	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			document, err := os.ReadFile(path)
			check(t, err)
			lab := servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC)
			result := replay(t, lab, document)
			if !result.Complete() || result.Alert.State != cbc.Live {
				t.Fatalf("it is not on the air:\n%s", result)
			}

			for _, w := range result.Alert.Warnings {
				if !w.NotStarted {
					awaitOnPhone(t, lab, w.Text)
				}
			}
		})
	}
}

// replay sends a document, and adds a type or an area only when a refusal asks for it.
func replay(t *testing.T, lab *servetest.Server, document []byte) cbc.Result {
	t.Helper()
	request := alert.Request{CAP: document, Replay: true, Options: alert.Options{PeriodSeconds: 1}}
	for {
		result, err := lab.Centre().Send(t.Context(), request)
		if err == nil {
			return result
		}

		switch reason := err.Error(); {
		case strings.Contains(reason, "BLOCKCHANNEL"), strings.Contains(reason, "it is a Cancel"):
			t.Skip(reason)
		case strings.Contains(reason, "not eligible") && request.Type == "":
			t.Log("it needs --type")
			request.Type = "severe"
		case strings.Contains(reason, "no usable area") && request.TAIs == nil:
			t.Log("it needs an area")
			request.TAIs = []string{"1"}
		default:
			t.Fatal(err)
		}
	}
}

// awaitOnPhone switches a phone on, and waits until it shows the text. It has no position, so no area hides it.
func awaitOnPhone(t *testing.T, lab *servetest.Server, text string) {
	t.Helper()
	link, err := ueransim.Dial(lab.GNB.Radio(), rrc.Optional[rrc.CellIdentity]{})
	check(t, err)
	defer link.Close()
	ctx, cancel := bounded(t)
	defer cancel()
	config := ue.Config{PositionWait: time.Millisecond}
	check(t, phone.Run(ctx, link, phone.Options{UE: config, Expect: text, Out: io.Discard, Log: lab.Logger}))
}
