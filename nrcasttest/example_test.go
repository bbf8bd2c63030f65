package nrcasttest_test

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/nrcasttest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// printer stands in for a *testing.T.
type printer struct{}

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }
func (printer) Fatalf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

var t printer

var (
	coast = geo.Point{Latitude: 24.85, Longitude: 120.92}
	hills = geo.Point{Latitude: 24.7, Longitude: 121.1}
)

func Example() {
	lab := nrcasttest.New(t, plugin.DefaultConfig())
	near := lab.AddPhone(ue.Config{Position: &coast})
	far := lab.AddPhone(ue.Config{Position: &hills})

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

func ExampleLab_SendETWS() {
	lab := nrcasttest.New(t, plugin.DefaultConfig())
	near := lab.AddPhone(ue.Config{Position: &coast})
	far := lab.AddPhone(ue.Config{Position: &hills})

	tsunami := cbs.WarningTsunami | cbs.UserAlert | cbs.Popup
	key := lab.SendETWS(tsunami, "Go to high ground", geo.Circle{Centre: coast, Radius: 5000})
	lab.Advance(3 * time.Second)
	near.WantPrimary(key)
	near.WantShown("high ground")
	far.WantSilent(key, ue.OutsideArea)

	for _, alert := range near.Shown() {
		fmt.Println(alert)
	}
	// Output:
	// 4353/0x7010 (tsunami, alarm, popup)
	// 4353/0x7010 (tsunami): "Go to high ground"
}

func ExampleLab_StartSession() {
	news := rrc.TMGI{Service: 1}
	lab := nrcasttest.New(t, plugin.DefaultConfig())
	phone := lab.AddPhone(ue.Config{Position: &hills, Services: []rrc.TMGI{news}})

	lab.StartSession(news, geo.Circle{Centre: coast, Radius: 5000})
	lab.Advance(10 * time.Second)
	phone.WantNotReceiving(news)

	phone.Move(coast)
	phone.WantReceiving(news)
	fmt.Printf("on G-RNTI %#x\n", phone.UE().Services()[0].GRNTI)

	lab.StopSession(news)
	lab.Advance(10 * time.Second)
	phone.WantNotReceiving(news)
	// Output: on G-RNTI 0x8001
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
