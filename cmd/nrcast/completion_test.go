package main

import (
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// wantOffers checks what the shell is given for the last of the words.
func wantOffers(t *testing.T, offers []string, words ...string) {
	t.Helper()
	const noFileNames = ":4\n"
	want := strings.Join(append(offers, noFileNames), "\n")
	if _, got, _ := call(t, append([]string{"__complete"}, words...)...); got != want {
		t.Errorf("%q offers %q, want %q", words, got, want)
	}
}

func setCompletionTimeout(t *testing.T, timeout time.Duration) {
	t.Helper()
	usual := completionTimeout
	completionTimeout = timeout
	t.Cleanup(func() { completionTimeout = usual })
}

func TestCompletionOffersTheValuesOfFlags(t *testing.T) {
	wantOffers(t, alert.TypeNames(), "send", "--type", "")
	wantOffers(t, []string{"default", "strict", "android"}, "ue", "--model", "")
	wantOffers(t, []string{"bcch", "lte-bcch", "lte-pcch", "mcch", "ngap"}, "decode", "--as", "")
	for _, command := range []string{"build", "check", "decode", "ue"} {
		wantOffers(t, []string{"standard", "extended", "draft"}, command, "--profile", "")
	}
}

func TestCompletionOffersTheOpenAlerts(t *testing.T) {
	setCompletionTimeout(t, time.Minute)
	url := servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC).HTTP.URL()
	for _, text := range []string{"Flood\nat the quay", "Fire"} {
		call(t, "send", "--server", url, "--type", "severe", "--everywhere", text)
	}

	wantOffers(t, []string{"2\tFire", "1\tFlood at the quay"}, "cancel", "--server", url, "")
	wantOffers(t, []string{"2\tFire"}, "cancel", "--server", url, "1", "")
	wantOffers(t, []string{"2\tFire"}, "cancel", "--server", url, "2")
}

func TestCompletionGivesUpOnASilentServer(t *testing.T) {
	setCompletionTimeout(t, 10*time.Millisecond)
	silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	wantOffers(t, nil, "cancel", "--server", silent.Addr().String(), "")
}
