// Package testenv skips a test on a machine that lacks what it needs. What the
// variable NRCAST_REQUIRE lists must be there, so that CI cannot pass by skipping.
package testenv

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func require(t testing.TB, name string, have bool, hint string) {
	t.Helper()
	if have {
		return
	}
	if slices.Contains(strings.Split(os.Getenv("NRCAST_REQUIRE"), ","), name) {
		t.Fatalf("%s is required: %s", name, hint)
	}
	t.Skipf("needs %s: %s", name, hint)
}

// NeedKernelSCTP needs a kernel with SCTP.
func NeedKernelSCTP(t testing.TB) {
	t.Helper()
	_, err := os.Stat("/proc/net/sctp")
	require(t, "sctp", err == nil, "run the test binary with .ci/with-sctp")
}

// NeedKernelSCTPOverUDP needs that kernel to take SCTP over UDP on the usual port.
func NeedKernelSCTPOverUDP(t testing.TB) {
	t.Helper()
	port, _ := os.ReadFile("/proc/sys/net/sctp/udp_port")
	require(t, "sctp", strings.TrimSpace(string(port)) == "9899", "set net.sctp.udp_port to 9899, as .ci/with-sctp does")
}

// NeedTshark needs Wireshark's command line.
func NeedTshark(t testing.TB) {
	t.Helper()
	_, err := exec.LookPath("tshark")
	require(t, "tshark", err == nil, "install it")
}

// NeedChromium returns the path of the browser.
func NeedChromium(t testing.TB) string {
	t.Helper()
	path, err := exec.LookPath("chromium")
	require(t, "chromium", err == nil, "install it")
	return path
}
