package ue_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

func TestADecoderSharesAlertsAndChangesNothing(t *testing.T) {
	fenced := airtest.Every(4*time.Second, airtest.Once(cbs.National, 1, 9))
	var err error
	fenced.Coordinates, _, err = geo.WarningArea{Shapes: []geo.Shape{geo.Circle{Radius: 1000}}}.Encode()
	if err != nil {
		t.Fatal(err)
	}
	for name, change := range map[string]func(*plugin.Config){
		"with value tags":    inProfile(rrc.Extended),
		"without value tags": inProfile(rrc.Standard),
		"LTE":                airtest.LTE,
	} {
		t.Run(name, func(t *testing.T) {
			s := airtest.New(t, change)
			var decoder ue.Decoder
			var alone, sharing []*ue.UE
			for id := range 12 {
				// Every other phone is outside the area.
				position := geo.Point{Latitude: float64(id % 2)}
				config := ue.Config{ID: uint64(id), Model: ue.Models()[id%3], Position: &position}
				alone = append(alone, ue.New(config))
				sharing = append(sharing, ue.New(config))
				alone[id].EnterCell(0)
				sharing[id].EnterCell(0)
			}

			shown := make(map[*ue.Alert]int)
			s.OnAir = func(tx plugin.Transmission) {
				for i := range alone {
					want := alone[i].Receive(tx.Slot, tx.Channel, tx.Payload)
					got := decoder.Receive(sharing[i], tx.Slot, tx.Channel, tx.Payload)
					if fmt.Sprint(got) != fmt.Sprint(want) {
						t.Fatalf("in slot %d phone %d %v, and alone %v", tx.Slot, i, got, want)
					}
					for _, event := range got {
						if event.Kind == ue.Shown {
							shown[event.Alert]++
						}
					}
				}
			}
			s.Run(time.Second)
			s.Send(fenced)
			s.Run(20 * time.Second)

			s.Cancel(fenced)
			s.Send(airtest.Once(cbs.National, 2, 1))
			s.Run(10 * time.Second)
			for alert, phones := range shown {
				if want := 6 * int(alert.Serial); len(shown) != 2 || phones != want {
					t.Errorf("%d share %s, one of %d alerts; want %d, and 2", phones, alert.Key, len(shown), want)
				}
			}
			if len(shown) == 0 {
				t.Error("nothing is shown")
			}
		})
	}
}
