package plugin_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func twoCells(c *plugin.Config) {
	c.Cells = append(c.Cells, plugin.CellConfig{ID: 0x20, WindowLength: 5})
}

func TestEveryWayOfAskingGivesTheSameAir(t *testing.T) {
	const start, end = 1 << 40, 1<<40 + 3000
	ways := map[string]func(*plugin.Node) []plugin.Transmission{
		"slot by slot": func(node *plugin.Node) (sent []plugin.Transmission) {
			for now := rrc.Slot(start); now <= end; now++ {
				sent = slices.AppendSeq(sent, node.Transmissions(now))
			}
			return sent
		},
		"late": func(node *plugin.Node) []plugin.Transmission { return slices.Collect(node.Transmissions(end)) },
		"breaking off": func(node *plugin.Node) (sent []plugin.Transmission) {
			for node.Next() <= end {
				for tx := range node.Transmissions(node.Next()) {
					sent = append(sent, tx)
					break
				}
			}
			return sent
		},
	}
	var first []plugin.Transmission
	for name, ask := range ways {
		s := airtest.New(t, twoCells)
		s.Now = start
		s.Send(airtest.Primary(1), airtest.Once(cbs.National, 1, 15))
		sent := ask(s.Node)
		if first == nil {
			first = sent
		}
		if diff := cmp.Diff(first, sent); diff != "" || len(sent) < 100 || sent[0].Slot < start {
			t.Errorf("%s: %d transmissions\n%s", name, len(sent), diff)
		}
	}
}

func TestASlotDoesNotAllocate(t *testing.T) {
	s := airtest.New(t, twoCells)
	s.Send(airtest.Every(5*time.Second, airtest.Once(cbs.National, 1, 15))) // on the air, and resting
	s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	s.Run(10 * time.Second)
	sent := 0
	allocations := testing.AllocsPerRun(1, func() {
		for end := s.Now + 5000; s.Now < end; s.Now++ {
			for range s.Node.Transmissions(s.Now) {
				sent++
			}
		}
	})
	if allocations != 0 || sent == 0 {
		t.Errorf("%v allocations for %d transmissions", allocations, sent)
	}
}

func TestBadConfigurationsNameTheCause(t *testing.T) {
	for want, change := range map[string]func(*plugin.Config){
		"1 to 16384 cells":                                func(c *plugin.Config) { c.Cells = nil },
		"PLMN 208/9":                                      func(c *plugin.Config) { c.PLMN.MNC = "9" },
		"does not fit 22 bits":                            func(c *plugin.Config) { c.ID, c.IDBits = 1<<22, 22 },
		"pwsValidityTime is min2":                         func(c *plugin.Config) { c.PWSValidityTime = 2 },
		"subcarrierSpacing is 20":                         func(c *plugin.Config) { c.SubcarrierSpacing = 20 },
		"cell 0x10: value out of range: trackingAreaCode": func(c *plugin.Config) { c.Cells[0].TAC = 1 << 24 },
		"si-WindowLength is 7":                            func(c *plugin.Config) { c.Cells[0].WindowLength = 7 },
		"8 to 2976 bits":                                  func(c *plugin.Config) { c.Cells[0].MaxSIBits = 4000 },
		"two cells":                                       func(c *plugin.Config) { c.Cells = append(c.Cells, c.Cells[0]) },
		"SIB1: message is truncated":                      func(c *plugin.Config) { c.Cells[0].SIB1 = []byte{0x40} },
	} {
		config := plugin.DefaultConfig()
		change(&config)
		if _, err := plugin.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := airtest.New(t).Node.RequestSIB(0, 0x99, 2); !errors.Is(err, plugin.ErrUnknownCell) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTheDraftAdvisesOnTheModificationPeriod(t *testing.T) {
	for _, test := range []struct {
		profile       rrc.Profile
		coeff, advice int
	}{{rrc.Extended, 2, 0}, {rrc.Draft, 8, 1}, {rrc.Draft, 16, 0}} {
		s := airtest.New(t, func(c *plugin.Config) {
			c.Profile, c.Cells[0].ModificationPeriodCoeff, c.Cells[0].Paging.DefaultPagingCycle = test.profile, test.coeff, 256
		})
		if got := s.Node.Advice(); len(got) != test.advice {
			t.Errorf("%+v: %q", test, got)
		}
	}
}

func Example() {
	config := plugin.DefaultConfig()
	config.OnEvent = func(event pws.Event) { fmt.Println(event) }
	node, _ := plugin.New(config)

	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	_ = request.SetText(cbs.Text{Body: "Leave the coast now"})
	node.WriteReplace(0, request)

	sent := make(map[rrc.Channel]int)
	for !node.Delivered() {
		for tx := range node.Transmissions(node.Next()) {
			sent[tx.Channel]++ // a gNB would hand tx.Payload to its radio
		}
	}
	fmt.Println(sent)
	// Output:
	// 4370/0x4010 started in SIB8, 1 segment
	// 4370/0x4010 finished in SIB8 after 1 broadcast
	// map[sib1:9 si:18 short-message:8]
}

func TestAFailedCellLosesAndRefusesWarningsUntilItRestarts(t *testing.T) {
	s, request := airtest.New(t, twoCells), airtest.Every(time.Second, airtest.Once(cbs.National, 1, 1))
	s.Send(request)
	s.Run(2 * time.Second)
	if _, err := s.Node.FailCells(s.Now, 0x10, 0x99); !errors.Is(err, plugin.ErrUnknownCell) || len(s.Events) != 2 {
		t.Fatalf("with an unknown cell: %v, after %v", err, s.Events)
	}
	failed, _ := s.Node.FailCells(s.Now, 0x20)
	completed := s.Node.WriteReplace(s.Now, request).Cells
	if got := fmt.Sprint(s.Events[2:]); len(completed) != 1 || failed[0].CGI.Cell != 0x20 ||
		got != "[4370/0x0001 lost in SIB8 after 1 broadcast 4370/0x0001 duplicate 4370/0x0001 refused: the cell has failed]" {
		t.Errorf("completed %v, with events %s", completed, got)
	}
	inSecondCell := func(tx plugin.Transmission) bool { return tx.Cell.Cell == 0x20 }
	_, _ = s.Node.RestartCells(s.Now, 0x20)
	if slices.ContainsFunc(s.During(time.Second, rrc.ChannelSI), inSecondCell) {
		t.Error("the restarted cell holds a warning")
	}
	if s.Send(request); !slices.ContainsFunc(s.During(time.Second, rrc.ChannelSI), inSecondCell) {
		t.Error("the restarted cell takes no warning")
	}
}
