package plugin_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// scribbleOver overwrites all that a caller can reach through a schedule.
func scribbleOver(schedule sibbuilder.Schedule) {
	clear(schedule.SIB1)
	for _, message := range schedule.SIMessages {
		clear(message)
	}
	if schedule.Info != nil {
		for _, message := range schedule.Info.Messages {
			clear(message.SIBs)
		}
		if schedule.Info.RequestConfig != nil {
			clear(schedule.Info.RequestConfig.Resources)
		}
	}
	if schedule.InfoV1700 != nil {
		clear(schedule.InfoV1700.Messages)
	}
}

// busyScene returns two cells in which a warning repeats, a session starts, and an
// on-demand SIB is on the air for a while.
func busyScene(t *testing.T) *airtest.Scene {
	t.Helper()
	s := airtest.New(t, twoCells, func(c *plugin.Config) {
		c.Cells[0].SIBs = []sibbuilder.SIB{{Type: 9, Bytes: airtest.SIB9(1), OnDemand: true}}
		c.Cells[0].RequestConfig = &rrc.SIRequestConfig{Resources: []rrc.SIRequestResources{{PreambleStartIndex: 60}}}
	})
	s.Send(airtest.Every(3*time.Second, airtest.Once(cbs.National, 1, 1)))
	s.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	if err := s.Node.RequestSIB(s.Now, 0x10, 9); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestScheduleIsACopyOfWhatTheLastSIB1Said(t *testing.T) {
	const end = 8000
	s := busyScene(t)
	lastSIB1 := make(map[rrc.CellIdentity]plugin.Transmission)
	var sent []plugin.Transmission

	for tx := range s.Node.Transmissions(end) {
		sent = append(sent, tx)
		if tx.Channel == rrc.ChannelSIB1 {
			lastSIB1[tx.Cell.Cell] = tx
		}
		for id, last := range lastSIB1 {
			got, err := s.Node.Schedule(id)
			if err != nil {
				t.Fatal(err)
			}
			want := s.SIB1(last)
			sameLists := cmp.Equal(got.Info, want.Scheduling) && cmp.Equal(got.InfoV1700, want.SchedulingV1700)
			if !sameLists || !bytes.Equal(got.SIB1, last.Payload) {
				t.Fatalf("slot %d: cell %s has %+v, and its SIB1 said %+v", tx.Slot, id, got, want)
			}
			scribbleOver(got)
		}
	}

	undisturbed := slices.Collect(busyScene(t).Node.Transmissions(end))
	if diff := cmp.Diff(undisturbed, sent); diff != "" || len(lastSIB1) != 2 {
		t.Errorf("%d cells have sent SIB1, and the air differs by:\n%s", len(lastSIB1), diff)
	}
}

func TestScheduleSaysWhyThereIsNone(t *testing.T) {
	tests := map[string]struct {
		node *plugin.Node
		cell rrc.CellIdentity
		want error
	}{
		"an unknown cell":       {node: airtest.New(t).Node, cell: 0x99, want: plugin.ErrUnknownCell},
		"before the first SIB1": {node: airtest.New(t).Node, cell: 0x10, want: sibbuilder.ErrOutOfOrder},
		"an LTE cell":           {node: airtest.New(t, airtest.LTE).Node, cell: 0x10, want: rrc.ErrUnsupported},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			if _, err := test.node.Schedule(test.cell); !errors.Is(err, test.want) {
				t.Errorf("got %v, want %v", err, test.want)
			}
		})
	}
}
