package check_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
)

// BenchmarkCheckAgainstTshark runs both programs on 100,000 frames in several formats. It
// compares their CPU time, which other load on the machine changes little.
func BenchmarkCheckAgainstTshark(b *testing.B) {
	testenv.NeedTshark(b)
	folder := b.TempDir()
	nrcast := filepath.Join(folder, "nrcast")
	cpuTime(b, "go", "build", "-o", nrcast, "../../../cmd/nrcast")

	const frames = 100_000
	formats := map[string]func() []byte{
		"nrcast":  func() []byte { return busyCell(b, frames).native() },
		"GSMTAP":  func() []byte { return busyCell(b, frames, airtest.LTE).gsmtap() },
		"MAC-LTE": func() []byte { return busyCell(b, frames, airtest.LTE).macLTE() },
	}
	for name, record := range formats {
		b.Run(name, func(b *testing.B) {
			capture := filepath.Join(folder, name+".pcap")
			if err := os.WriteFile(capture, record(), 0o600); err != nil {
				b.Fatal(err)
			}
			compareCPUTime(b, nrcast, capture)
		})
	}
}

func compareCPUTime(b *testing.B, nrcast, capture string) {
	const macLTE = `uat:user_dlts:"User 0 (DLT=147)","mac-lte-framed","0","","0",""`
	var tshark, ours time.Duration
	for b.Loop() {
		tshark += cpuTime(b, "tshark", "-n", "-V", "-o", macLTE, "-r", capture)
		ours += cpuTime(b, nrcast, "check", capture)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(tshark.Seconds()/float64(b.N), "tshark-cpu-s")
	b.ReportMetric(ours.Seconds()/float64(b.N), "check-cpu-s")
	b.ReportMetric(tshark.Seconds()/ours.Seconds(), "times-as-fast")
}

// busyCell has three fenced alerts on the air at all times, one of them new every 10 s.
func busyCell(b *testing.B, frames int, changes ...func(*plugin.Config)) air {
	const live = 3
	s := airtest.New(b, changes...)
	for serial := cbs.SerialNumber(live); len(s.Sent) < frames; serial++ {
		s.Cancel(airtest.Once(cbs.National, serial-live, 1))
		s.Send(airtest.Every(time.Second, fenced(airtest.Once(cbs.National, serial, 1+int(serial%8)))))
		s.Run(10 * time.Second)
	}
	s.Sent = s.Sent[:frames]
	return airOf(s)
}

// cpuTime runs a program, which has to succeed, and discards its output.
func cpuTime(b *testing.B, program string, args ...string) time.Duration {
	command := exec.CommandContext(b.Context(), program, args...)
	if err := command.Run(); err != nil {
		b.Fatalf("%s: %v", program, err)
	}
	return command.ProcessState.UserTime() + command.ProcessState.SystemTime()
}
