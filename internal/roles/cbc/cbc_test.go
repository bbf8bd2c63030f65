package cbc_test

import (
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

func TestCAPUpdatesCancelsAndReplays(t *testing.T) {
	t.Parallel()
	l := startLab(t)
	first := capAlert("1", "Actual", "Alert", "", "Extreme")
	l.send(first, "cell 0x10: on air", "live")
	l.send(first, "sent before", "live")

	// A test cannot cancel a real alert.
	l.send(capAlert("t", "Test", "Cancel", "lab,1,x", "Extreme"), "not known here", "live")

	// An Update replaces it, whatever time the reference has, and a replay does not bring it back.
	update := capAlert("2", "Actual", "Update", "lab,1,2026-01-31T09:99:00Z", "Severe")
	l.send(update, "cell 0x10: stopped", "replaced live")
	l.send(first, "sent before", "replaced live")

	// An Update that is too mild to be broadcast only cancels.
	mild := capAlert("3", "Actual", "Update", "lab,2,x", "Minor")
	l.send(mild, "nothing new goes out: it is not eligible", "replaced cancelled")

	// An Alert that arrives after its own Update is refused.
	l.send(capAlert("5", "Actual", "Update", "lab,4,x", "Severe"), "on air", "replaced cancelled live")
	l.send(capAlert("4", "Actual", "Alert", "", "Severe"), "has come before it", "replaced cancelled live")

	// A Cancel can be repeated.
	cancel := capAlert("6", "Actual", "Cancel", "lab,5,x", "Extreme")
	l.send(cancel, "alert 3: cancelled", "replaced cancelled cancelled")
	l.send(cancel, "alert 3: cancelled", "replaced cancelled cancelled")
	l.Log.Await(t, "cancelled in SIB8", 3)
}

func TestAnAlertExpiresAndOneCanReplaceAll(t *testing.T) {
	t.Parallel()
	l := startLab(t)
	brief := textAlert("amber", "Brief")
	brief.DurationSeconds = 60
	l.send(brief, "on air", "live")
	l.send(textAlert("severe", "Long"), "on air", "live live")

	l.advanceClock(time.Minute)
	l.Log.Await(t, "4379/0x4010 cancelled", 1)

	only := textAlert("national", "Only")
	only.Replace = true
	if result := l.send(only, "alert 2: replaced", "expired replaced live"); !result.Complete() {
		t.Errorf("the replacement is not complete:\n%s", result)
	}
}

func TestANodeThatJoinsGetsTheLiveAlerts(t *testing.T) {
	t.Parallel()
	core := servetest.Start(t, servetest.Gateway+"cbc: {refresh: 24h}", func(f *config.File) { f.CBC.FirstSerial = 1 })
	core.Log.Await(t, "subscribed", 1)
	result, err := core.Centre().Send(t.Context(), textAlert("extreme", "Go"))
	check(t, err)
	if result.Complete() {
		t.Fatalf("the alert is complete without a node:\n%s", result)
	}

	node := servetest.Start(t, servetest.GNB, func(f *config.File) {
		f.GNB.AMFs = append(f.GNB.AMFs, core.Gateway.Endpoint())
	})
	node.Log.Await(t, "4371/0x4010 started", 1)
}
