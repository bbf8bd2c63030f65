// Package testenv fits tests to the machine that they run on. It bounds their waits,
// and skips a test whose tools or data are missing. For what the variable
// NRCAST_REQUIRE lists it fails the test instead, so that CI cannot pass by skipping.
package testenv

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// require ends the test unless the machine has what NRCAST_REQUIRE calls name.
// The hint says how to get that.
func require(t testing.TB, name string, have bool, hint string) {
	t.Helper()
	if have {
		return
	}

	required := strings.Split(os.Getenv("NRCAST_REQUIRE"), ",")
	if slices.Contains(required, name) {
		t.Fatalf("%s is required: %s", name, hint)
	}
	t.Skipf("needs %s: %s", name, hint)
}

// NeedKernelSCTP skips the test unless the kernel has SCTP.
func NeedKernelSCTP(t testing.TB) {
	t.Helper()
	_, err := os.Stat("/proc/net/sctp")
	require(t, "sctp", err == nil, "run the test binary with .ci/with-sctp")
}

// NeedKernelSCTPOverUDP skips the test unless the kernel takes SCTP over UDP on the usual port.
func NeedKernelSCTPOverUDP(t testing.TB) {
	t.Helper()
	port, err := os.ReadFile("/proc/sys/net/sctp/udp_port")
	enabled := err == nil && strings.TrimSpace(string(port)) == "9899"
	require(t, "sctp", enabled, "set net.sctp.udp_port to 9899, as .ci/with-sctp does")
}

// NeedPeer returns the path that a variable gives for another project's program or folder,
// or skips the test if it is not set.
func NeedPeer(t testing.TB, variable string) string {
	t.Helper()
	path := os.Getenv(variable)
	require(t, "peers", path != "", "set "+variable)
	return path
}

// NeedTshark skips the test unless Wireshark's command line is installed.
func NeedTshark(t testing.TB) {
	t.Helper()
	_, err := exec.LookPath("tshark")
	require(t, "tshark", err == nil, "install it")
}

// NeedChromium returns the path of the browser, or skips the test if it is not installed.
func NeedChromium(t testing.TB) string {
	t.Helper()
	path, err := exec.LookPath("chromium")
	require(t, "chromium", err == nil, "install it")
	return path
}
