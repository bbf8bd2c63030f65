// Package tshark gives tests Wireshark's view of what nrcast has written.
package tshark

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
)

// A File is a capture on disk.
type File struct {
	t    *testing.T
	path string
}

// Open returns the capture at path. It skips the test where there is no tshark.
func Open(t *testing.T, path string) File {
	t.Helper()
	testenv.NeedTshark(t)
	return File{t: t, path: path}
}

// Capture returns a file with what record writes.
func Capture(t *testing.T, record func(*pcap.Writer)) File {
	t.Helper()
	var content bytes.Buffer
	writer := pcap.NewWriter(&content)
	record(writer)
	if err := writer.Err(); err != nil {
		t.Fatal(err)
	}
	return save(t, content.Bytes())
}

func save(t *testing.T, content []byte) File {
	t.Helper()
	file := Open(t, filepath.Join(t.TempDir(), "capture.pcap"))
	if err := os.WriteFile(file.path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

// Run returns tshark's output, with no settings but the arguments.
func (f File) Run(args ...string) string {
	f.t.Helper()
	command := exec.CommandContext(f.t.Context(), "tshark", "-n", "-r", f.path)
	command.Args = append(command.Args, args...)
	command.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+f.t.TempDir())
	var stderr bytes.Buffer
	command.Stderr = &stderr

	out, err := command.Output()
	if err != nil {
		f.t.Fatalf("tshark %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out)
}

// Fields returns a line for each packet that passes the filter. It has "|" between
// the fields, and "," between the values of a field that occurs more than once.
func (f File) Fields(filter string, fields ...string) []string {
	f.t.Helper()
	args := []string{"-Y", filter, "-T", "fields", "-E", "separator=|"}
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	return strings.FieldsFunc(f.Run(args...), func(r rune) bool { return r == '\n' })
}

// CheckWellFormed fails the test for each packet that is malformed, has a
// warning, or is not dissected at all.
func (f File) CheckWellFormed() {
	f.t.Helper()
	const (
		malformed = `_ws.malformed`
		// Wireshark warns of every LTE Paging that announces a warning.
		warned      = `(_ws.expert.severity >= "Warning" && !lte-rrc.paging_element)`
		undissected = `!(ngap || f1ap || nr-rrc || lte_rrc || frame.protocols == "exported_pdu:data")`
		faulty      = malformed + " || " + warned + " || " + undissected
	)
	for _, packet := range f.Fields(faulty, "frame.number", "_ws.col.Info", "_ws.expert.message") {
		f.t.Errorf("tshark finds fault with packet %s", packet)
	}
}
