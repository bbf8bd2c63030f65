package integration

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/rrc"
)

// A realDULab is OCUDU's odu, with the example's configuration, below nrcast serve.
type realDULab struct {
	t       *testing.T
	program string
	url     string
	f1Port  int
	server  *process.Process
	// timeScaling is how many seconds the DU takes for one of its own.
	timeScaling float64

	du      *process.Process
	runs    int
	capture string // of the latest run
}

func startRealDULab(t *testing.T, timeScaling float64) *realDULab {
	program := testenv.NeedOCUDU(t, testenv.OCUDUDU)
	l := &realDULab{t: t, program: program, f1Port: process.FreePort(t), timeScaling: timeScaling}
	port := process.FreePort(t) // for both HTTP and N2
	l.url = fmt.Sprint("http://", process.LoopbackPort(port))
	config := fmt.Sprintf(`
stateDir: %s
http: {listen: '%s'}
gateway: {listen: %s}
gnb: {profile: standard, f1: {listen: {sctp: udp, udpPort: %d}}}
cbc: {}`, t.TempDir(), process.LoopbackPort(port), overUDP(port), l.f1Port)
	l.server = process.Nrcast(t, "serve", "--config", writeFile(t, "nrcast.yaml", config))
	l.server.AwaitLog("serving HTTP")
	l.startDU()
	l.server.AwaitLog("a node has joined")
	return l
}

func (l *realDULab) startDU() {
	example, err := os.ReadFile("../examples/ocudu-du.yml")
	check(l.t, err)
	l.capture = filepath.Join(l.t.TempDir(), "mac.pcap")
	scaling := fmt.Sprint("time_scaling: ", l.timeScaling)
	changes := strings.NewReplacer("du-mac.pcap", l.capture, "time_scaling: 1", scaling)
	config := writeFile(l.t, "du.yml", changes.Replace(string(example)))

	l.du = process.New(l.t, "../.ci/sctp-over-udp", l.program, "-c", config)
	l.du.Env = []string{fmt.Sprint("SCTP_UDP_REMOTE=", l.f1Port), fmt.Sprint("SCTP_UDP_LOCAL=", process.FreePort(l.t))}
	l.du.Start()
	l.runs++
	l.server.Log.Await(l.t, "a DU has joined", l.runs)
	l.du.AwaitLog("DU started")
}

// stopDU returns the DU's capture, which is complete only once it has stopped.
func (l *realDULab) stopDU() string {
	l.du.Signal(os.Interrupt)
	l.du.AwaitExit()
	return l.capture
}

// command runs nrcast against the server, and returns the process once it has ended.
func (l *realDULab) command(args ...string) *process.Process {
	command := process.Nrcast(l.t, append(args, "--server", l.url)...)
	command.AwaitExit()
	return command
}

// cancel returns when nrcast has said that an alert has stopped.
func (l *realDULab) cancel(id string) time.Time {
	deadline := time.Now().Add(3 * testenv.Patience)
	for l.command("cancel", id).AwaitExit() != 0 { // it fails until the broadcast under way has ended
		if time.Now().After(deadline) {
			l.t.Fatal("the cancel never succeeds")
		}
		time.Sleep(200 * time.Millisecond)
	}
	return time.Now()
}

// listen has a phone listen to a capture.
func (l *realDULab) listen(capture, position string) map[string]sightings {
	phone := process.Nrcast(l.t, "ue", "--pcap", capture, "--json", "--model", "strict", "--position", position)
	phone.AwaitExit()
	return sightingsOf(phone)
}

// expectShown checks for each text whether a phone has shown it.
func (l *realDULab) expectShown(phone string, seen map[string]sightings, want map[string]bool) {
	l.t.Helper()
	for text, wantShown := range want {
		if isShown := !seen[text].shown.IsZero(); isShown != wantShown {
			l.t.Errorf("whether the phone %s shows %.30q is %t", phone, text, isShown)
		}
	}
}

func TestOCUDUsDUFencesCancelsAndRunsSeveralAlerts(t *testing.T) {
	const (
		fence   = "24.78,120.99,5km"
		inside  = "24.78,120.99"
		outside = "25.78,120.99"
		flood   = "Leave the coast now"
		quake   = "Drop and cover"
		primary = ""
	)
	long := strings.Repeat("Boil all water. ", 60) + "End"
	l := startRealDULab(t, 1)
	l.command("send", "--type", "extreme", "--circle", fence, "--period", "3s", flood).AwaitSuccess()
	l.command("send", "--type", "severe", "--circle", fence, "--period", "3s", long).AwaitSuccess()
	l.command("send", "--type", "earthquake", "--everywhere", "--period", "3s", quake).AwaitSuccess()
	time.Sleep(10 * time.Second)

	cancelled := l.cancel("1")
	time.Sleep(10 * time.Second) // several periods, in which it would be repeated
	before := l.stopDU()

	l.startDU()
	time.Sleep(10 * time.Second)
	if list := l.command("list").Log.String(); strings.Count(list, ": on air") != 2 {
		t.Errorf("after the restart, the list is:\n%s", list)
	}
	after := l.stopDU()

	seen := l.listen(before, inside)
	l.expectShown("inside", seen, map[string]bool{flood: true, long: true, primary: true, quake: true})
	l.expectShown("outside", l.listen(before, outside), map[string]bool{flood: false, long: false, quake: true})
	if !seen[flood].last.After(seen[long].shown) {
		t.Error("the second alert has ended the first")
	}
	if seen[flood].last.After(cancelled) || !seen[long].last.After(cancelled) {
		t.Errorf("after %v, want only the second alert: %+v and %+v", cancelled, seen[flood], seen[long])
	}

	want := map[string]bool{flood: false, long: true, primary: true, quake: true}
	l.expectShown("inside, after the restart,", l.listen(after, inside), want)
	l.expectShown("outside, after the restart,", l.listen(after, outside), map[string]bool{long: false, quake: true})
	for _, capture := range []string{before, after} {
		process.Nrcast(t, "check", capture).AwaitSuccess()
	}
}

// expectWholeAndOver stops the DU, and checks that its capture has all of a text, and no SI message after a time.
func (l *realDULab) expectWholeAndOver(text string, stopped time.Time) {
	l.t.Helper()
	time.Sleep(time.Duration(l.timeScaling * float64(time.Second))) // six SI windows
	capture := l.stopDU()
	l.expectShown("in the cell", l.listen(capture, "24.78,120.99"), map[string]bool{text: true})
	process.Nrcast(l.t, "check", capture).AwaitSuccess()

	margin := stopped.Sub(lastSIMessage(l.t, capture))
	l.t.Logf("stopped is said %v after the last SI message", margin)
	if margin < 0 {
		l.t.Error("that is while it is on the air")
	}
}

func lastSIMessage(t *testing.T, capture string) time.Time {
	file, err := os.Open(capture)
	check(t, err)
	defer file.Close()
	reader, err := pcap.NewReader(file)
	check(t, err)
	var last time.Time
	for {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return last
		}
		check(t, err)
		if record.Channel == rrc.ChannelSI {
			last = record.Time
		}
	}
}

// fullLengthText takes 15 pages.
var fullLengthText = strings.Repeat("Boil all water. ", 86) + "End"

func TestOCUDUsDUIsFollowedAtAnySpeed(t *testing.T) {
	for _, scaling := range []float64{0.5, 5, 20} {
		t.Run(fmt.Sprint(scaling), func(t *testing.T) {
			l := startRealDULab(t, scaling)
			time.Sleep(time.Duration(scaling * float64(time.Second) / 2)) // for the phone to camp
			l.command("send", "--type", "severe", "--everywhere", "--period", "1s", fullLengthText).AwaitSuccess()
			time.Sleep(5 * time.Second)
			l.expectWholeAndOver(fullLengthText, l.cancel("1"))
		})
	}
}

func TestOCUDUsDUIsWaitedForWhileItIsSuspended(t *testing.T) {
	l := startRealDULab(t, 1)
	time.Sleep(time.Second)
	l.command("send", "--type", "severe", "--everywhere", fullLengthText).AwaitSuccess()
	l.du.Signal(syscall.SIGSTOP)
	for range 3 {
		if l.command("cancel", "1").AwaitExit() == 0 {
			t.Error("the cancel succeeds while the DU is suspended")
		}
	}
	l.du.Signal(syscall.SIGCONT)
	l.expectWholeAndOver(fullLengthText, l.cancel("1"))
}
