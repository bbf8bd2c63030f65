package nrcasttest_test

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/nrcasttest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/ue"
)

// printer stands in for a *testing.T.
type printer struct{}

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }
func (printer) Fatalf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

var t printer

func Example() {
	coast, hills := geo.Point{Latitude: 24.85, Longitude: 120.92}, geo.Point{Latitude: 24.7, Longitude: 121.1}
	lab := nrcasttest.New(t, plugin.DefaultConfig())
	near, far := lab.AddPhone(ue.Config{Position: &coast}), lab.AddPhone(ue.Config{Position: &hills})

	key := lab.Send(cbs.National, "Leave the coast now", geo.Circle{Centre: coast, Radius: 5000})
	lab.Advance(3 * time.Second)
	near.WantShown("Leave the coast")
	far.WantSilent(key, ue.OutsideArea)

	far.Move(coast)
	lab.Advance(10 * time.Second)
	lab.Cancel(key)
	fmt.Println(far.Shown())
	// Output: [4370/0x4010 (national alert): "Leave the coast now"]
}

func Example_failures() {
	lab := nrcasttest.New(t, plugin.DefaultConfig())
	phone := lab.AddPhone(ue.Config{})
	key := lab.Send(cbs.National, "Flood")
	phone.WantShown("Flood")
	phone.WantSilent(key, ue.OutsideArea)
	lab.Advance(3 * time.Second)
	phone.WantSilent(key, ue.OutsideArea)
	phone.Enter(7)
	lab.Cancel(lab.Send(cbs.National, ""))
	// Output:
	// the phone has shown "Flood" 0 times; it has shown [], and last said: no cell
	// the phone is silent about 4370/0x4010 for the reason "no cell", and not "outside the area"
	// the phone has shown 4370/0x4010
	// nrcasttest: the node has no cell 0x7
	// nrcasttest: the warning is refused: text cannot be broadcast: it is empty
	// nrcasttest: 4370/0x4020 is not running
}
