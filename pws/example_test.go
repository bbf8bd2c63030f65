package pws_test

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func Example() {
	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}}
	textErr := request.SetText(cbs.Text{Body: "Leave the coast now"})
	coast := geo.Circle{Centre: geo.Point{Latitude: 43.69, Longitude: 7.27}, Radius: 20_000}
	growth, areaErr := request.SetShapes(coast)
	warning, err := pws.Format{}.SIMessages(&request, nil) // or BareSIBs, or SIBs
	if err := errors.Join(textErr, areaErr, err); err != nil {
		panic(err)
	}
	fmt.Printf("SIB8 in %d SI message, %x…, area %s\n", len(warning.SIB8), warning.SIB8[0][:8], growth)
	// Output: SIB8 in 1 SI message, 001984449004202a…, area enlarged by 0.3%
}

func ExampleFormat_SIBs() {
	request := pws.WriteReplace{
		Key:         cbs.Key{ID: cbs.Tsunami, Serial: 0x7010},
		WarningType: rrc.Some(cbs.WarningTsunami | cbs.UserAlert | cbs.Popup),
	}
	if err := request.SetText(cbs.Text{Body: "Move to high ground"}); err != nil {
		panic(err)
	}
	sibs, err := pws.Format{}.SIBs(&request)
	if err != nil {
		panic(err)
	}
	fmt.Printf("SIB6 with warningType %#04x, and %d segment of SIB7\n", sibs.SIB6.WarningType, len(sibs.SIB7))
	// Output: SIB6 with warningType 0x0380, and 1 segment of SIB7
}

func ExampleCells() {
	cells := pws.NewCells(func(e pws.Event) { fmt.Println(e) })
	if _, err := cells.Add(pws.CellConfig{}); err != nil {
		panic(err)
	}

	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}, Broadcasts: 1}
	if err := request.SetText(cbs.Text{Body: "Leave the coast now"}); err != nil {
		panic(err)
	}
	cells.WriteReplace(0, request)
	cells.Cancel(0, pws.Cancel{Key: request.Key})
	// Output:
	// 4370/0x4010 started in SIB8, 1 segment
	// 4370/0x4010 cancelled in SIB8 after 0 broadcasts
}
