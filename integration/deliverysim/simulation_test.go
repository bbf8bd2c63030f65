// Package deliverysim runs the real CBC, gateway and nodes in virtual time, through
// random commands and faults, and checks that what the CBC says is true.
//
// The world (world_test.go) has the roles and their networks. The steps are what an
// operator does (commands_test.go) and what goes wrong (faults_test.go). The referee
// (referee_test.go) compares each answer with what was ordered (orders_test.go) and
// with what the nodes do (air_test.go).
//
// NRCAST_SEEDS sets the number of seeds. A seed fixes the world and the steps, but not
// the order of goroutines that wake at the same instant.
package deliverysim

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/nrcast/nrcast/internal/testkit/chance"
)

const (
	defaultSeeds = 36
	calmSteps    = 4
	stormySteps  = 25
)

func TestWhatTheCBCSaysIsTrue(t *testing.T) {
	for seed := range seedCount(t) {
		t.Run(fmt.Sprintf("seed=%d", seed), func(t *testing.T) {
			t.Parallel()
			if failure := runSeed(t, seed, randomLayout); failure != "" {
				t.Errorf("%s\nTo run it alone: NRCAST_SEEDS=%d go test ./integration/deliverysim -run '/^seed=%d$'",
					failure, seed+1, seed)
			}
		})
	}
}

func seedCount(t *testing.T) uint64 {
	text := os.Getenv("NRCAST_SEEDS")
	if text == "" {
		return defaultSeeds
	}
	count, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		t.Fatalf("NRCAST_SEEDS: %v", err)
	}
	return count
}

// runSeed returns the transcript if the referee has objected, and otherwise nothing.
func runSeed(t *testing.T, seed uint64, layOut func(chance.Dice) layout) (failure string) {
	synctest.Test(t, func(t *testing.T) {
		d := chance.New(seed, 0)
		w := newWorld(t, d, layOut(d))
		s := &simulation{world: w, referee: &referee{world: w}}
		s.run()
		if s.referee.objected {
			failure = w.transcript.String()
		}
	})
	return failure
}

// A simulation takes random steps in a world, under the eyes of a referee.
type simulation struct {
	*world
	referee *referee
}

func (s *simulation) run() {
	s.repeat(calmSteps, s.command)
	s.repeat(stormySteps, s.commandOrFault)
	s.repeat(1, s.endFaults)
	s.repeat(1, s.referee.judgeWhatPhonesHear)
	s.repeat(calmSteps, s.command)
	s.repeat(1, s.referee.judgeWhatPhonesHear)
	s.repeat(1, s.referee.judgeRechecks)
}

// repeat takes a step some times, and has the lists judged after each. It stops at the first objection.
func (s *simulation) repeat(times int, step func()) {
	for range times {
		if s.referee.objected {
			return
		}
		step()
		s.referee.judgeLists()
		s.referee.judgeStarts()
		s.pause()
	}
}

func (s *simulation) commandOrFault() {
	if s.dice.OneIn(stormySteps) {
		s.missUpdate()
		return
	}
	chance.OneOf(s.dice, s.command, s.command, s.command, s.fault, s.fault, s.repair, s.interruptedCommand)()
}

// Through a standard AMF, nothing keeps the keys of two CBCs apart. That is the
// gateway's safeguard taken out, and the referee has to see what comes of it.
func TestTheRefereeObjectsWithoutASafeguard(t *testing.T) {
	unguarded := func(d chance.Dice) layout {
		l := randomLayout(d)
		l.nodes = l.nodes[:2]
		l.amf = standardAMF
		l.cbcs = 2
		l.keysCollide = true
		return l
	}
	for seed := range uint64(defaultSeeds) {
		if strings.Contains(runSeed(t, seed, unguarded), "OBJECTION: after the command") {
			return
		}
	}
	t.Error("the referee has not noticed a false success")
}
