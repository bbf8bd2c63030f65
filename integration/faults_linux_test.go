package integration

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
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
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/pws/cbs"
)

func killed(pick func(*chain) *process) func(*chain) func() {
	return func(c *chain) func() {
		pick(c).kill()
		return pick(c).start
	}
}

func suspended(pick func(*chain) *process) func(*chain) func() {
	return func(c *chain) func() {
		check(c.t, pick(c).Process.Signal(syscall.SIGSTOP))
		// Its threads run on for a moment after the signal, and could still answer.
		check(c.t, unix.Waitid(unix.P_PID, pick(c).Process.Pid, new(unix.Siginfo), unix.WSTOPPED, nil))
		return func() { check(c.t, pick(c).Process.Signal(syscall.SIGCONT)) }
	}
}

func fullDisk(c *chain) (heal func()) {
	limit := func(octets uint64) {
		check(c.t, unix.Prlimit(c.cbc.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: octets, Max: unix.RLIM_INFINITY}, nil))
	}
	limit(0)
	return func() { limit(unix.RLIM_INFINITY) }
}

type outcome int

const (
	unconfirmed outcome = iota // stored, and not reported as on the air
	refused
	either // slow, and perhaps too slow to be confirmed
)

func TestEveryFaultEndsWithTheRightWarningsOnTheAir(t *testing.T) {
	amf, gateway, gnb := func(c *chain) *process { return c.amf }, func(c *chain) *process { return c.gateway }, func(c *chain) *process { return c.gnb }
	var running sync.WaitGroup // they mostly wait, so all run at once
	for name, test := range map[string]struct {
		cause func(*chain) (heal func())
		want  outcome
	}{
		"the gNB is killed":        {killed(gnb), unconfirmed},
		"the gateway is killed":    {killed(gateway), unconfirmed},
		"the gNB is suspended":     {suspended(gnb), unconfirmed},
		"the gateway is suspended": {suspended(gateway), unconfirmed},
		"the AMF is killed":        {killed(amf), either},
		"the AMF is suspended":     {suspended(amf), either},
		"the disk refuses a write": {fullDisk, refused},
		"packets are lost and reordered": {func(c *chain) func() {
			c.lossy.Store(true)
			return func() {} // and stay so
		}, either},
	} {
		running.Go(func() { t.Run(name, func(t *testing.T) { survive(newChain(t), test.cause, test.want) }) })
	}
	running.Go(func() { t.Run("the notification receiver stalls", func(t *testing.T) { stallTheCBC(newChain(t)) }) })
	running.Wait()
}

func survive(c *chain, cause func(*chain) func(), want outcome) {
	t := c.t
	for _, text := range []string{"kept", "cancelled"} {
		if result, err := c.send(t.Context(), text); err != nil || !result.Complete() {
			t.Fatalf("%v\n%s", err, result)
		}
	}
	heal := cause(c)
	sent, sendErr := c.send(t.Context(), "sent during the fault")
	cancelled, cancelErr := c.centre.Cancel(t.Context(), 2)
	states := "live cancelled live"
	if want == refused {
		if states = "live live"; !httpapi.HasStatus(sendErr, http.StatusInsufficientStorage) || !httpapi.HasStatus(cancelErr, http.StatusInsufficientStorage) {
			t.Errorf("the send gives %v, and the cancel %v", sendErr, cancelErr)
		}
	} else if check(t, errors.Join(sendErr, cancelErr)); want == unconfirmed && (sent.Complete() || cancelled.Problems == nil) {
		t.Errorf("a false success:\n%s%s", sent, &cancelled)
	}
	if want == either {
		if air := c.onAir(); sent.Complete() && !air[sent.Alert.Warnings[0].Key] || cancelled.Problems == nil && air[cancelled.Warnings[0].Key] {
			t.Errorf("a false success, with %v on the air:\n%s%s", air, sent, &cancelled)
		}
		time.Sleep(4 * time.Second) // for the associations to notice
	}
	heal()
	var got []string
	for _, a := range c.settle() {
		got = append(got, string(a.State))
	}
	if strings.Join(got, " ") != states {
		t.Errorf("the alerts are %q, want %s", got, states)
	}
}

func stallTheCBC(c *chain) {
	_, err := c.send(c.t.Context(), "kept")
	check(c.t, err)
	heal := suspended(func(c *chain) *process { return c.cbc })(c)
	killed(func(c *chain) *process { return c.gnb })(c)()
	c.gateway.log.Await(c.t, "does not take its notifications", 1)
	heal()
	if all := c.settle(); len(all) != 1 || all[0].State != cbc.Live {
		c.t.Errorf("the alerts are %v", all)
	}
}

func TestKillingTheCBCLosesNothingThatItAcknowledged(t *testing.T) {
	t.Parallel()
	c, random := newChain(t), rand.New(rand.NewPCG(2, 8))
	acknowledged, cancelled := make(map[uint64]cbs.Key), make(map[uint64]bool)
	for round := range 12 {
		victim := c.cbc.Process
		time.AfterFunc(time.Duration(20+random.IntN(250))*time.Millisecond, func() { _ = victim.Kill() })
		for i := range 10_000 {
			open, err := c.centre.List(t.Context(), math.MaxInt, true)
			live := slices.DeleteFunc(open, func(a *cbc.Alert) bool { return a.State != cbc.Live })
			var result cbc.Result
			if err == nil && len(live) > random.IntN(6) {
				id := live[random.IntN(len(live))].ID
				_, err = c.centre.Cancel(t.Context(), id)
				cancelled[id] = cancelled[id] || err == nil
			} else if result, err = c.send(t.Context(), fmt.Sprint("alert ", round, i)); err == nil {
				acknowledged[result.Alert.ID] = result.Alert.Warnings[0].Key
			}
			if err != nil {
				break
			}
		}
		c.cbc.kill()
		c.cbc.start()
		c.cbc.log.Await(t, "serving HTTP", round+2)
	}
	serials, kept := make(map[cbs.SerialNumber]bool), 0
	for _, a := range c.settle() {
		key := a.Warnings[0].Key
		if serials[key.Serial] || cancelled[a.ID] && a.State != cbc.Cancelled {
			t.Errorf("its serial number is used again, or its cancel lost: %s", a)
		}
		if serials[key.Serial] = true; acknowledged[a.ID] == key {
			kept++
		}
	}
	if t.Logf("%d alerts acknowledged, %d stored", len(acknowledged), len(serials)); kept != len(acknowledged) || kept < 12 {
		t.Errorf("%d of %d acknowledged alerts are kept", kept, len(acknowledged))
	}
}

func TestSIGTERMStopsEveryRoleCleanly(t *testing.T) {
	t.Parallel()
	c := newChain(t)
	_, err := c.send(t.Context(), "kept")
	check(t, err)
	for _, p := range []*process{c.cbc, c.gnb, c.gateway, c.amf} {
		check(t, errors.Join(p.Process.Signal(syscall.SIGTERM), p.Wait()))
	}
	if history, err := os.ReadFile(filepath.Join(c.state, "gnb-208-93-NR-1.json")); err != nil || !strings.Contains(string(history), "held") {
		t.Errorf("the history is %s, %v", history, err)
	}
}
