package integration

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/testkit/process"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

// A repair undoes a fault.
type repair func()

func kill(p *process.Process) repair {
	p.Kill()
	return p.Restart
}

func suspend(p *process.Process) repair {
	p.Signal(syscall.SIGSTOP)
	// Its threads run on for a moment after the signal, and could still answer.
	servetest.Eventually(p.T, fmt.Sprintf("%q has stopped", p), func() bool {
		var info unix.Siginfo
		check(p.T, unix.Waitid(unix.P_PID, p.PID(), &info, unix.WSTOPPED|unix.WNOHANG, nil))
		return info.Signo != 0
	})
	return func() { p.Signal(syscall.SIGCONT) }
}

// fillDisk makes every write of the process to a file fail.
func fillDisk(p *process.Process) repair {
	limitFileSize := func(octets uint64) {
		limit := unix.Rlimit{Cur: octets, Max: unix.RLIM_INFINITY}
		check(p.T, unix.Prlimit(p.PID(), unix.RLIMIT_FSIZE, &limit, nil))
	}
	limitFileSize(0)
	return func() { limitFileSize(unix.RLIM_INFINITY) }
}

// losePackets has a repair that does nothing, so the chain has to recover on a lossy path.
func losePackets(path *udpPath) repair {
	path.lossy.Store(true)
	return func() {}
}

func TestEveryFaultEndsWithTheRightWarningsOnTheAir(t *testing.T) {
	t.Parallel()
	tests := []struct {
		name     string
		fault    func(*chain) repair
		scenario func(*chain, func(*chain) repair)
	}{
		{
			name:     "the gNB is killed",
			fault:    func(c *chain) repair { return kill(c.gnb) },
			scenario: requestsAreUnconfirmed,
		},
		{
			name:     "the gateway is killed",
			fault:    func(c *chain) repair { return kill(c.gateway) },
			scenario: requestsAreUnconfirmed,
		},
		{
			name:     "the gNB is suspended",
			fault:    func(c *chain) repair { return suspend(c.gnb) },
			scenario: requestsAreUnconfirmed,
		},
		{
			name:     "the gateway is suspended",
			fault:    func(c *chain) repair { return suspend(c.gateway) },
			scenario: requestsAreUnconfirmed,
		},
		{
			name:     "the AMF is killed",
			fault:    func(c *chain) repair { return kill(c.amf) },
			scenario: confirmationsAreTrue,
		},
		{
			name:     "the AMF is suspended",
			fault:    func(c *chain) repair { return suspend(c.amf) },
			scenario: confirmationsAreTrue,
		},
		{
			name:     "packets are lost and reordered",
			fault:    func(c *chain) repair { return losePackets(c.n2) },
			scenario: confirmationsAreTrue,
		},
		{
			name:     "the disk refuses a write",
			fault:    func(c *chain) repair { return fillDisk(c.cbc) },
			scenario: onlyCancelsTakeEffect,
		},
		{
			name:     "the notification receiver stalls",
			fault:    func(c *chain) repair { return suspend(c.cbc) },
			scenario: aRestartedGNBIsReloaded,
		},
	}

	// The cases mostly wait, so all run at once. t.Parallel would run only one for each CPU.
	var running sync.WaitGroup
	for _, test := range tests {
		running.Go(func() {
			t.Run(test.name, func(t *testing.T) { test.scenario(newChain(t), test.fault) })
		})
	}
	running.Wait() // Each wait within a case is bounded.
}

// requestsAreUnconfirmed is for a fault that cuts the gNB off. The CBC stores a send and
// a cancel, reports neither as done, and carries both out after the repair.
func requestsAreUnconfirmed(c *chain, fault func(*chain) repair) {
	c.sendConfirmed("kept")
	unwanted := c.sendConfirmed("cancelled")

	repair := fault(c)
	sent, cancelled := c.sendAndCancel(unwanted)
	if sent.Complete() || cancelled.Problems == nil {
		c.t.Errorf("a false success:\n%s%s", sent, cancelled)
	}

	repair()
	c.wantSettled(cbc.Live, cbc.Cancelled, cbc.Live)
}

// confirmationsAreTrue is for a fault that may or may not keep the gNB's answers from
// coming in time. What the CBC does report as done has to be so on the air.
func confirmationsAreTrue(c *chain, fault func(*chain) repair) {
	c.sendConfirmed("kept")
	unwanted := c.sendConfirmed("cancelled")

	repair := fault(c)
	sent, cancelled := c.sendAndCancel(unwanted)
	air := c.onAir()
	if sent.Complete() && !air[keyOf(sent.Alert)] {
		c.t.Errorf("the send is confirmed, but the air has %v:\n%s", air, sent)
	}
	if cancelled.Problems == nil && air[keyOf(cancelled)] {
		c.t.Errorf("the cancel is confirmed, but the air has %v:\n%s", air, cancelled)
	}

	time.Sleep(4 * time.Second) // Let the associations notice the fault.
	repair()
	c.wantSettled(cbc.Live, cbc.Cancelled, cbc.Live)
}

// onlyCancelsTakeEffect is for a fault of the CBC's store. A send is refused. A cancel
// stops the broadcast, says that it is not stored, and is stored after the repair.
func onlyCancelsTakeEffect(c *chain, fault func(*chain) repair) {
	c.sendConfirmed("kept")
	unwanted := c.sendConfirmed("cancelled")

	repair := fault(c)
	if _, err := c.send("sent during the fault"); !httpapi.HasStatus(err, http.StatusInsufficientStorage) {
		c.t.Errorf("the send gives %v, want status 507", err)
	}
	cancelled, err := c.cancel(unwanted.ID)
	check(c.t, err)
	if !strings.Contains(strings.Join(cancelled.Problems, "\n"), "not stored") {
		c.t.Errorf("the cancel does not say that it is not stored:\n%s", &cancelled)
	}
	servetest.Eventually(c.t, "the cancelled alert is off the air", func() bool { return !c.onAir()[keyOf(unwanted)] })

	repair()
	c.wantSettled(cbc.Cancelled, cbc.Live)
	c.cbc.Kill()
	c.cbc.Restart()
	c.wantSettled(cbc.Cancelled, cbc.Live)
}

// aRestartedGNBIsReloaded is for a fault that keeps the CBC from hearing of a gNB's
// restart. The gNB gets its warning back all the same.
func aRestartedGNBIsReloaded(c *chain, fault func(*chain) repair) {
	c.sendConfirmed("kept")

	repair := fault(c)
	c.gnb.Kill()
	c.gnb.Restart()
	c.gateway.AwaitLog("does not take its notifications")

	repair()
	c.wantSettled(cbc.Live)
}

// sendAndCancel sends a new alert and cancels an old one. The CBC has to accept both,
// whether or not it can carry them out.
func (c *chain) sendAndCancel(old *cbc.Alert) (cbc.Result, *cbc.Alert) {
	c.t.Helper()
	sent, err := c.send("sent during the fault")
	if err != nil {
		c.t.Fatalf("waiting for the CBC to accept a send: %v", err)
	}
	cancelled, err := c.cancel(old.ID)
	if err != nil {
		c.t.Fatalf("waiting for the CBC to accept a cancel: %v", err)
	}
	return sent, &cancelled
}

// wantSettled waits until the air agrees with the CBC, and checks the states of the alerts.
func (c *chain) wantSettled(want ...cbc.State) {
	c.t.Helper()
	var got []cbc.State
	for _, a := range c.settle() {
		got = append(got, a.State)
	}
	if !slices.Equal(got, want) {
		c.t.Errorf("the alerts are %q, want %q", got, want)
	}
}

func TestKillingTheCBCLosesNothingThatItAcknowledged(t *testing.T) {
	t.Parallel()
	const (
		kills     = 12
		mostKills = 100 // a slow machine needs more before enough is acknowledged
	)
	c := newChain(t)
	random := chance.New(2, 8)
	acknowledged := acknowledgements{sent: make(map[uint64]cbs.Key), cancelled: make(map[uint64]bool)}

	for round := range mostKills {
		if round >= kills && len(acknowledged.sent) >= kills {
			break
		}
		victim := c.cbc.Command.Process
		lifetime := 20*time.Millisecond + random.MillisecondsBelow(250)
		time.AfterFunc(lifetime, func() { _ = victim.Kill() })
		for i := range 10_000 {
			err := acknowledged.makeRequest(c, random, fmt.Sprint("alert ", round, i))
			if err != nil {
				break // The CBC is dead.
			}
		}

		c.cbc.Kill()
		c.cbc.Restart()
		starts := round + 2
		c.cbc.Log.Await(t, "serving HTTP", starts)
	}

	stored := c.settle()
	t.Logf("%d alerts acknowledged, %d stored", len(acknowledged.sent), len(stored))
	if len(acknowledged.sent) < kills {
		t.Errorf("only %d alerts are acknowledged, which tests too little", len(acknowledged.sent))
	}
	acknowledged.checkKept(t, stored)
	checkSerialNumbersDiffer(t, stored)
}

// acknowledgements holds the requests that a CBC has answered, by the id of the alert.
type acknowledgements struct {
	sent      map[uint64]cbs.Key
	cancelled map[uint64]bool
}

// makeRequest sends an alert or cancels one, so that a few are live at any time.
func (acks acknowledgements) makeRequest(c *chain, random chance.Dice, text string) error {
	open, err := c.alerts(true)
	if err != nil {
		return err
	}
	live := slices.DeleteFunc(open, func(a *cbc.Alert) bool { return a.State != cbc.Live })

	if len(live) > random.IntN(6) {
		id := chance.OneOf(random, live...).ID
		if _, err := c.cancel(id); err != nil {
			return err
		}
		acks.cancelled[id] = true
		return nil
	}

	result, err := c.send(text)
	if err != nil {
		return err
	}
	acks.sent[result.Alert.ID] = keyOf(result.Alert)
	return nil
}

func (acks acknowledgements) checkKept(t *testing.T, stored []*cbc.Alert) {
	t.Helper()
	kept := 0
	for _, a := range stored {
		if acks.sent[a.ID] == keyOf(a) {
			kept++
		}
		if acks.cancelled[a.ID] && a.State != cbc.Cancelled {
			t.Errorf("its cancel is lost: %s", a)
		}
	}
	if kept != len(acks.sent) {
		t.Errorf("%d of %d acknowledged alerts are kept", kept, len(acks.sent))
	}
}

func checkSerialNumbersDiffer(t *testing.T, alerts []*cbc.Alert) {
	t.Helper()
	used := make(map[cbs.SerialNumber]bool)
	for _, a := range alerts {
		serial := keyOf(a).Serial
		if used[serial] {
			t.Errorf("its serial number is used again: %s", a)
		}
		used[serial] = true
	}
}

func TestSIGTERMStopsEveryRoleCleanly(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	c.sendConfirmed("kept")

	for _, p := range []*process.Process{c.cbc, c.gnb, c.gateway, c.amf} {
		p.Signal(syscall.SIGTERM)
		p.AwaitSuccess()
	}

	history, err := os.ReadFile(filepath.Join(c.stateDir, "gnb-208-93-NR-1.json"))
	check(t, err)
	if !strings.Contains(string(history), "held") || strings.Contains(string(history), "running") {
		t.Errorf("the gNB has saved no value tag: %s", history)
	}
}
