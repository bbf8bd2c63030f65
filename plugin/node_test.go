package plugin_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func twoCells(c *plugin.Config) {
	c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, WindowLength: 5})
}

// collectOneByOne breaks off the loop after each transmission.
func collectOneByOne(node *plugin.Node, end rrc.Slot) []plugin.Transmission {
	var sent []plugin.Transmission
	for node.Next() <= end {
		for tx := range node.Transmissions(node.Next()) {
			sent = append(sent, tx)
			break
		}
	}
	return sent
}

func TestEveryWayOfAskingGivesTheSameAir(t *testing.T) {
	const start rrc.Slot = 1 << 40
	const end = start + 3000
	newNode := func() *plugin.Node {
		s := airtest.New(t, twoCells)
		s.Now = start
		s.Send(airtest.Primary(1), airtest.Once(cbs.National, 1, 15))
		return s.Node
	}

	var want []plugin.Transmission
	slotBySlot := newNode()
	for now := start; now <= end; now++ {
		want = slices.AppendSeq(want, slotBySlot.Transmissions(now))
	}
	if len(want) < 100 || want[0].Slot < start {
		t.Fatalf("%d transmissions, or the first is too early", len(want))
	}

	ways := map[string][]plugin.Transmission{
		"late":         slices.Collect(newNode().Transmissions(end)),
		"breaking off": collectOneByOne(newNode(), end),
	}
	for name, got := range ways {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestASlotDoesNotAllocate(t *testing.T) {
	// The measured 5 s have both a broadcast of the warning and the pause after it.
	s := airtest.New(t, twoCells)
	s.Send(airtest.Every(5*time.Second, airtest.Once(cbs.National, 1, 15)))
	s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	s.Run(10 * time.Second)

	sent := 0
	allocations := testing.AllocsPerRun(1, func() {
		for range 5000 {
			sent += drain(s.Node, s.Now)
			s.Now++
		}
	})
	if allocations != 0 || sent == 0 {
		t.Errorf("%v allocations for %d transmissions", allocations, sent)
	}
}

func TestAFailedCellLosesAndRefusesWarningsUntilItRestarts(t *testing.T) {
	request := airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1))
	s := airtest.New(t, twoCells)
	s.Send(request)
	s.Run(2 * time.Second)
	secondCellSends := func() bool {
		inSecondCell := func(tx plugin.Transmission) bool { return tx.Cell.Cell == 0x20 }
		return slices.ContainsFunc(s.During(time.Second, rrc.ChannelSI), inSecondCell)
	}

	_, err := s.Node.FailCells(s.Now, 0x10, 0x99)
	if !errors.Is(err, plugin.ErrUnknownCell) || len(s.Events) != 2 {
		t.Fatalf("with an unknown cell: %v, after %v", err, s.Events)
	}

	failed, err := s.Node.FailCells(s.Now, 0x20)
	if err != nil || failed[0].CGI.Cell != 0x20 {
		t.Fatalf("failed %v, %v", failed, err)
	}
	completed := s.Node.WriteReplace(s.Now, request).Cells
	const wantEvents = "[4370/0x0001 lost in SIB8 after 1 broadcast " +
		"4370/0x0001 duplicate " +
		"4370/0x0001 refused: the cell has failed]"
	if events := fmt.Sprint(s.Events[2:]); len(completed) != 1 || events != wantEvents {
		t.Errorf("completed %v, with events %s", completed, events)
	}

	if _, err := s.Node.RestartCells(s.Now, 0x20); err != nil {
		t.Fatal(err)
	}
	if secondCellSends() {
		t.Error("the restarted cell holds a warning")
	}
	s.Send(request)
	if !secondCellSends() {
		t.Error("the restarted cell takes no warning")
	}
}
