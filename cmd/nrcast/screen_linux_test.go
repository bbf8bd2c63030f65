package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/nrcast/nrcast/internal/testkit/servetest"
)

// onTerminal runs a command that has to succeed on a pseudo-terminal of 80 columns, and returns all that it shows.
func onTerminal(t *testing.T, args ...string) string {
	t.Helper()
	t.Setenv("TERM", "xterm")
	display, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer display.Close()
	must(t, unix.IoctlSetPointerInt(int(display.Fd()), unix.TIOCSPTLCK, 0))
	must(t, unix.IoctlSetWinsize(int(display.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 80}))
	number, err := unix.IoctlGetInt(int(display.Fd()), unix.TIOCGPTN)
	must(t, err)
	tty, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	must(t, err)

	exited := make(chan int, 1)
	go func() {
		defer tty.Close()
		exited <- run(t.Context(), args, nil, tty, tty)
	}()
	shown, _ := io.ReadAll(display) // ends with EIO when the command's side closes
	if code := <-exited; code != exitSuccess {
		t.Fatalf("exit code %d: %s", code, shown)
	}
	return strings.ReplaceAll(string(shown), "\r\n", "\n")
}

func TestTheDemoFitsOneScreen(t *testing.T) {
	t.Setenv("NO_COLOR", "1")
	shown := onTerminal(t, "demo")
	if lines := strings.Count(shown, "\n"); lines > 23 { // the prompt takes the last
		t.Errorf("it has %d lines:\n%s", lines, shown)
	}
	if long := regexp.MustCompile(`.{81}`).FindString(shown); long != "" {
		t.Errorf("%q wraps", long)
	}
	wantInOrder(t, shown, "harbour ALERT earthquake", "hill    ALERT Strong earthquake", "harbour ALERT Tsunami",
		"hill    does not show 4371/0x4010: outside the area", " 0 SI messages", "receives session 000002", "--verbose")
}

func TestOnlyATerminalWithoutNoColorGetsColour(t *testing.T) {
	capture := filepath.Join(t.TempDir(), "air.pcap")
	mustRun(t, "build", "--pcap", capture, vectorHex(t, "cmas-circle"))
	phone := []string{"ue", "--pcap", capture} // which also logs that it waits for a position

	t.Setenv("NO_COLOR", "")
	if shown := onTerminal(t, phone...); !regexp.MustCompile("\x1b\\[1;31m.*ALERT.*\x1b\\[0m\n").MatchString(shown) {
		t.Errorf("a terminal shows %q", shown)
	}
	if piped := mustRun(t, phone...); strings.Contains(piped, "\x1b") {
		t.Errorf("a pipe gets %q", piped)
	}
	t.Setenv("NO_COLOR", "1")
	if shown := onTerminal(t, phone...); strings.Contains(shown, "\x1b") || !strings.Contains(shown, "ALERT") {
		t.Errorf("with NO_COLOR, a terminal shows %q", shown)
	}
}

func TestListGivesEachAlertOneLineOfATerminal(t *testing.T) {
	lab := servetest.Start(t, servetest.Gateway+servetest.GNB+servetest.CBC)
	t.Setenv("NRCAST_SERVER", lab.HTTP.URL())
	t.Setenv("NO_COLOR", "1")
	mustRun(t, "send", "--type", "severe", "--everywhere", "Go\nnow"+strings.Repeat(" and far", 20))
	mustRun(t, "send", "--type", "earthquake", "--everywhere")
	mustRun(t, "cancel", "2")
	call(t, "send", "--type", "extreme", "--cell", "0x10,0x99", "Partly")

	shown := onTerminal(t, "list")
	want := `ID  STATE      SENT +ON AIR             ALERT
3   live       \S+ +1 cell, 1 problem  extreme alert: Partly
2   cancelled  \S+ +-                  earthquake
1   live       \S+ +1 cell             severe alert: Go now and far.{4,7}…
.*nrcast list ID
`
	if !regexp.MustCompile("^" + want + "$").MatchString(shown) {
		t.Errorf("a terminal shows:\n%s", shown)
	}

	wantInOrder(t, onTerminal(t, "list", "3"), "alert 3: live\n", "cell 0x10: on air", "problem: ", "cell 0x99")
	wantInOrder(t, onTerminal(t, "list", "--json"), `{"id":3,`, `{"id":2,`, `{"id":1,`)
	byID := mustRun(t, "list", "3", "2", "1")
	if piped := mustRun(t, "list"); piped != byID {
		t.Errorf("a pipe gets:\n%s\nwant all in full:\n%s", piped, byID)
	}
	code, stdout, stderr := call(t, "list", "9", "2")
	if code != exitFailure || !strings.HasPrefix(stdout, "alert 2: ") || !strings.Contains(stderr, "no alert 9") {
		t.Errorf("with an unknown id, the exit code is %d: %s%s", code, stdout, stderr)
	}
}
