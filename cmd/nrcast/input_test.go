package main

import (
	"net"
	"strings"
	"testing"
)

func TestPastedInput(t *testing.T) { runScript(t, "pasted_input") }

// call runs a command line in this process.
func call(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errOut strings.Builder
	code = run(t.Context(), args, strings.NewReader(""), &out, &errOut)
	return code, out.String(), errOut.String()
}

func TestAPhoneSaysThatItHasFoundNoCell(t *testing.T) {
	silent, err := new(net.ListenConfig).ListenPacket(t.Context(), "udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	phone := []string{"ue", "--gnb", silent.LocalAddr().String(), "--timeout", "50ms"}

	code, _, stderr := call(t, phone...)
	if code != exitSuccess || !strings.Contains(stderr, "no cell was found") {
		t.Errorf("exit code %d, %s", code, stderr)
	}
	code, _, stderr = call(t, append(phone, "--expect", "Hello", "--cell", "000000010")...)
	explains := strings.Contains(stderr, "no cell was found") && strings.Contains(stderr, "written 0x10")
	if code != exitFailure || !explains {
		t.Errorf("exit code %d, %s", code, stderr)
	}
}
