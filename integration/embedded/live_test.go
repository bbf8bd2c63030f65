// These tests of package live stand outside it, because they need adapters/free5gc. A host that has
// pinned an older NGAP library cannot build that, and its go mod tidy reads the tests of what it imports.
package embedded_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
	"github.com/nrcast/nrcast/ue"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// oneBroadcast is enough for any phone to get a warning.
const oneBroadcast = 3 * time.Second

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, config live.Config) *live.Node {
	t.Helper()
	config.NGAP = free5gc.NGAP{}
	node, err := live.Start(config)
	check(t, err)
	t.Cleanup(node.Close)
	return node
}

// send has a node repeat a warning every 2 s, and returns the cells that it names.
func send(t *testing.T, node *live.Node, serial cbs.SerialNumber, changes ...func(*pws.WriteReplace)) []pws.CellReport {
	t.Helper()
	request := airtest.Every(2*time.Second, airtest.Once(cbs.National, serial, 1))
	request.Concurrent = true
	for _, change := range changes {
		change(&request)
	}
	pdu, err := free5gc.Marshal(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
	check(t, err)
	reply, _ := node.Handle(pdu)
	answer, err := free5gc.Parse(reply)
	check(t, err)
	return answer.(*free5gc.WriteReplaceWarningResponse).Completed.AllCells()
}

type screenPhone struct {
	*live.Phone
	alerts chan *live.Alert
}

func newPhone(t *testing.T, config ue.Config) screenPhone {
	alerts := make(chan *live.Alert, 100)
	phone := live.NewPhone(live.PhoneConfig{UE: config, OnAlert: func(alert *live.Alert) { alerts <- alert }})
	t.Cleanup(phone.Leave)
	return screenPhone{Phone: phone, alerts: alerts}
}

// want lets a broadcast pass in virtual time, and checks which alerts have come since the last call.
func (p screenPhone) want(t *testing.T, serials ...cbs.SerialNumber) {
	t.Helper()
	time.Sleep(oneBroadcast)
	synctest.Wait()
	var got []cbs.SerialNumber
	for len(p.alerts) > 0 {
		got = append(got, (<-p.alerts).Serial)
	}
	slices.Sort(got)
	if !slices.Equal(got, serials) {
		t.Errorf("the phone shows %v, want %v; its status is %q", got, serials, p.Status())
	}
}

func TestEachModelOfPhoneShowsFifteenPagesFromAHostsNode(t *testing.T) {
	for _, model := range ue.Models() {
		t.Run(model.String(), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				node := start(t, live.Config{Setup: vectors.PacketRusherSetup})
				if id := node.Identity(); id.ID != 8 || id.Name != "PacketRusher" || id.Cells[0].CGI.Cell != 0x8000 {
					t.Errorf("the node is %+v", id)
				}
				phone := newPhone(t, ue.Config{Model: model})
				phone.Enter(node)
				time.Sleep(time.Second)

				warning := vectors.NamedNGAP(t, "cmas-15-pages")
				node.Handle(warning.Hex)
				time.Sleep(oneBroadcast)
				if len(phone.alerts) != 1 || !bytes.Equal((<-phone.alerts).Message.Contents, warning.Contents) {
					t.Errorf("the phone lacks the 15 pages: %s", phone.Status())
				}
			})
		})
	}
}

func TestAHandoverBringsTheNewNodesAlertsAndRepeatsNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := start(t, live.Config{Setup: vectors.PacketRusherSetup})
		target := start(t, live.Config{
			Setup:     vectors.FreeRanUESetup,
			Configure: func(node *plugin.Config) { node.SubcarrierSpacing = 30 },
		})
		phone := newPhone(t, ue.Config{})
		phone.Enter(source)
		send(t, source, 1)
		send(t, target, 1)
		send(t, target, 2)
		phone.want(t, 1)

		phone.Enter(target)
		send(t, source, 3)
		phone.want(t, 2)

		source.Close() // which is nothing to a phone that has left it
		send(t, target, 4)
		phone.want(t, 4)

		phone.Leave()
		send(t, target, 5)
		phone.want(t)
	})
}

func TestAPhoneHearsOnlyItsCellAndHeedsItsPosition(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := start(t, live.Config{Configure: airtest.Cells(2)})
		second := node.Identity().Cells[1].CGI
		area := airtest.Area(1)
		send(t, node, 1, func(request *pws.WriteReplace) {
			request.Area = pws.CellList{second}
			_, err := request.SetShapes(area)
			check(t, err)
		})

		phone := newPhone(t, ue.Config{Position: &area.Centre})
		phone.Enter(node)
		if err := phone.EnterCell(node, 0xdead); !errors.Is(err, plugin.ErrUnknownCell) {
			t.Errorf("an unknown cell gives %v", err)
		}
		phone.want(t)

		phone.Move(geo.Point{Latitude: -60})
		check(t, phone.EnterCell(node, second.Cell))
		phone.want(t)
		phone.Move(area.Centre)
		phone.want(t, 1)
	})
}

// A node that starts again gives its first warning the same tag as before, unless it knows better.
func TestARestartedHostCostsNoPhoneAWarning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		phone := newPhone(t, ue.Config{})
		for serial := range cbs.SerialNumber(2) {
			node := start(t, live.Config{Setup: vectors.PacketRusherSetup})
			phone.Enter(node)
			send(t, node, serial)
			phone.want(t, serial)

			node.Close()
			if _, handled := node.Handle(vectors.NamedNGAP(t, "cmas-one-page").Hex); handled {
				t.Error("a closed node takes a warning")
			}
			if status := phone.Status(); status != ue.NoCell {
				t.Errorf("without its node, the phone says %q", status)
			}
		}
	})
}

func TestAHostThatBlocksInItsCallbackHoldsUpNoOtherPhone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := start(t, live.Config{})
		unbuffered := make(chan cbs.SerialNumber)
		var slow *live.Phone
		slow = live.NewPhone(live.PhoneConfig{OnAlert: func(alert *live.Alert) {
			unbuffered <- alert.Serial
			slow.Enter(node) // which needs every lock
		}})
		slow.Enter(node)
		other := newPhone(t, ue.Config{})
		other.Enter(node)

		for serial := range cbs.SerialNumber(3) {
			send(t, node, serial)
			other.want(t, serial)
		}
		for want := range cbs.SerialNumber(3) {
			if got := <-unbuffered; got != want {
				t.Errorf("alert %d comes in the place of %d", got, want)
			}
		}
	})
}

func TestAPhoneGetsAnOnDemandSIB(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := start(t, live.Config{Configure: func(node *plugin.Config) {
			node.Cells[0].SIBs = []sibbuilder.SIB{{Type: 9, Bytes: airtest.SIB9(1), OnDemand: true}}
		}})
		acquired := make(chan rrc.SIBType, 10)
		onEvent := func(event ue.Event) {
			if event.Kind == ue.SIBAcquired {
				acquired <- event.SIB
			}
		}
		live.NewPhone(live.PhoneConfig{UE: ue.Config{SIBs: []rrc.SIBType{9}}, OnEvent: onEvent}).Enter(node)
		time.Sleep(10 * time.Second)
		if len(acquired) != 1 {
			t.Errorf("the phone has acquired %d SIBs", len(acquired))
		}
	})
}

func TestManyGoroutinesShareNodesAndPhones(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		nodes := []*live.Node{start(t, live.Config{}), start(t, live.Config{Setup: vectors.PacketRusherSetup})}
		phones := []screenPhone{newPhone(t, ue.Config{}), newPhone(t, ue.Config{}), newPhone(t, ue.Config{})}

		var hosts sync.WaitGroup
		for serial := range cbs.SerialNumber(4) {
			hosts.Go(func() {
				for step := range 50 {
					node := nodes[(step+int(serial))%len(nodes)]
					if cells := send(t, node, serial); len(cells) != 1 {
						t.Errorf("the answer names %v", cells)
					}
					phone := phones[step%len(phones)]
					phone.Enter(node)
					phone.Move(geo.Point{Latitude: float64(step)})
					time.Sleep(20 * time.Millisecond)
				}
			})
		}
		hosts.Wait()
		time.Sleep(oneBroadcast)
		for _, phone := range phones {
			phone.want(t, 0, 1, 2, 3)
		}
	})
}

func TestAPhoneOnTheRadioLinkFollowsARestartAndAHandover(t *testing.T) {
	first := start(t, live.Config{Setup: vectors.FreeRanUESetup, LinkIP: "127.0.0.1:0"})
	address := first.LinkAddr().String()
	phone := newPhone(t, ue.Config{})
	await := func(want cbs.SerialNumber) {
		t.Helper()
		if got := testenv.Receive(t, phone.alerts, "an alert").Serial; got != want {
			t.Fatalf("the phone shows %d, want %d", got, want)
		}
	}
	check(t, phone.Tune(address))
	send(t, first, 1)
	await(1)

	first.Close()
	send(t, start(t, live.Config{Setup: vectors.FreeRanUESetup, LinkIP: address}), 2)
	await(2)

	other := start(t, live.Config{Configure: airtest.Cells(2), LinkIP: "127.0.0.1:0"})
	second := other.Identity().Cells[1].CGI
	send(t, other, 3, func(request *pws.WriteReplace) { request.Area = pws.CellList{second} })
	check(t, phone.TuneCell(other.LinkAddr().String(), second.Cell))
	await(3)
}

func TestStartSaysWhatIsWrong(t *testing.T) {
	taken := start(t, live.Config{LinkIP: "127.0.0.1:0"}).LinkAddr().String()
	for want, config := range map[string]live.Config{
		"set NGAP":                   {},
		"it is a NGSetupResponse":    {NGAP: free5gc.NGAP{}, Setup: vectors.NamedNGAP(t, "ng-setup-response").Hex},
		"Request cannot be used":     {NGAP: free5gc.NGAP{}, Setup: []byte{}},
		"a node has 1 to":            {NGAP: free5gc.NGAP{}, Configure: func(c *plugin.Config) { c.Cells = nil }},
		"radio link: listen udp 127": {NGAP: free5gc.NGAP{}, LinkIP: taken},
	} {
		if _, err := live.Start(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
