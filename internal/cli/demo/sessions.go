package demo

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var (
	taiwan  = geo.Circle{Centre: geo.Point{Latitude: 23.7, Longitude: 121}, Radius: 220_000}
	okinawa = geo.Polygon{{Latitude: 25.8, Longitude: 127.2}, {Latitude: 27.1, Longitude: 127.6}, {Latitude: 27, Longitude: 128.6}, {Latitude: 25.9, Longitude: 128.1}}
	naha    = geo.Point{Latitude: 26.21, Longitude: 127.68}
	atSea   = geo.Point{Latitude: 25.6, Longitude: 124.5}

	taiwanNews, okinawaNews = rrc.TMGI{Service: 1}, rrc.TMGI{Service: 2}
)

func (d *demo) sessions(ctx context.Context) error {
	d.timeline.heading("Now take the cell as a satellite's. Two MBS services start: 000001 for Taiwan, and 000002 for Okinawa.")
	ferry := d.Add("ferry", ue.Config{Position: &harbour, Services: []rrc.TMGI{taiwanNews, okinawaNews}})
	err := errors.Join(d.startSession(ctx, taiwanNews, taiwan), d.startSession(ctx, okinawaNews, okinawa))
	d.Run(7 * time.Second)
	expect := func(inTaiwan, inOkinawa bool) {
		if s := ferry.Services(); len(s) != 2 || s[0].Receiving != inTaiwan || s[1].Receiving != inOkinawa {
			err = errors.Join(err, fmt.Errorf("the ferry has the wrong bearers: %+v", s))
		}
	}
	expect(true, false)
	d.timeline.heading("The ferry sails from Taiwan to Okinawa. It holds a bearer only for the area that it is in.")
	for _, position := range []geo.Point{atSea, naha} {
		d.timeline.line(ferry.Name, "is at %s", position)
		d.Report(ferry, ferry.Move(d.Now, position))
		d.Run(time.Second)
		expect(false, position == naha)
	}
	return err
}

func (d *demo) startSession(ctx context.Context, tmgi rrc.TMGI, area geo.Shape) error {
	node := d.Node.Identity()
	location := free5gc.Location{TAIs: []rrc.TAI{{PLMN: node.PLMN, TAC: node.Cells[0].TAC}}}
	if _, err := location.AddShape(area); err != nil {
		return err
	}
	answer, err := d.Request(ctx, &free5gc.BroadcastSessionSetupRequest{
		SessionID: free5gc.SessionID{TMGI: tmgi.In(node.PLMN)}, Slice: node.Slices[0],
		Area: free5gc.ServiceArea{location}, Transfer: free5gc.DefaultTransfer(),
	})
	if _, ok := answer.(*free5gc.BroadcastSessionSetupResponse); err == nil && !ok {
		return fmt.Errorf("the gNB does not broadcast session %s", tmgi)
	}
	return err
}
