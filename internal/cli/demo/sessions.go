package demo

import (
	"context"
	"fmt"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// The two MBS sessions, and their intended service areas.
var (
	taiwanNews  = rrc.TMGI{Service: 1}
	okinawaNews = rrc.TMGI{Service: 2}

	taiwan  = geo.Circle{Centre: geo.Point{Latitude: 23.7, Longitude: 121}, Radius: 220_000}
	okinawa = geo.Polygon{
		{Latitude: 25.8, Longitude: 127.2},
		{Latitude: 27.1, Longitude: 127.6},
		{Latitude: 27, Longitude: 128.6},
		{Latitude: 25.9, Longitude: 128.1},
	}
)

// The ferry's way from the harbour.
var (
	atSea = geo.Point{Latitude: 25.6, Longitude: 124.5}   // in neither area
	naha  = geo.Point{Latitude: 26.21, Longitude: 127.68} // on Okinawa
)

// bearers says which of the two sessions the ferry receives.
type bearers struct{ taiwanNews, okinawaNews bool }

func (s *story) mbsSessions(ctx context.Context) error {
	s.timeline.heading("Now take the cell as a satellite's. " +
		"Two MBS services start: 000001 for Taiwan, and 000002 for Okinawa.")
	ferry := s.lab.Add("ferry", ue.Config{Position: &harbour, Services: []rrc.TMGI{taiwanNews, okinawaNews}})
	if err := s.startSession(ctx, taiwanNews, taiwan); err != nil {
		return err
	}
	if err := s.startSession(ctx, okinawaNews, okinawa); err != nil {
		return err
	}
	s.lab.Run(7 * time.Second)
	if err := checkBearers(ferry, bearers{taiwanNews: true}); err != nil {
		return err
	}

	s.timeline.heading("The ferry sails from Taiwan to Okinawa. It holds a bearer only for the area that it is in.")
	s.sail(ferry, atSea)
	if err := checkBearers(ferry, bearers{}); err != nil {
		return err
	}
	s.sail(ferry, naha)
	return checkBearers(ferry, bearers{okinawaNews: true})
}

// startSession has the AMF set up a broadcast session in the cell, with one intended service area.
func (s *story) startSession(ctx context.Context, tmgi rrc.TMGI, area geo.Shape) error {
	node := s.lab.Node.Identity()
	location := free5gc.Location{TAIs: []rrc.TAI{{PLMN: node.PLMN, TAC: node.Cells[0].TAC}}}
	if _, err := location.AddShape(area); err != nil {
		return err
	}

	answer, err := s.lab.Request(ctx, &free5gc.BroadcastSessionSetupRequest{
		SessionID: free5gc.SessionID{TMGI: tmgi.In(node.PLMN)},
		Slice:     node.Slices[0],
		Area:      free5gc.ServiceArea{location},
		Transfer:  free5gc.DefaultTransfer(),
	})
	if err != nil {
		return err
	}
	if _, ok := answer.(*free5gc.BroadcastSessionSetupResponse); !ok {
		return fmt.Errorf("the gNB does not broadcast session %s", tmgi)
	}
	return nil
}

// sail moves the ferry, and leaves it there for a second.
func (s *story) sail(ferry *air.Phone, to geo.Point) {
	s.timeline.line(ferry.Name, "is at %s", to)
	events := ferry.Move(s.lab.Now, to)
	s.lab.Report(ferry, events)
	s.lab.Run(time.Second)
}

func checkBearers(ferry *air.Phone, want bearers) error {
	services := ferry.Services()
	if len(services) != 2 || services[0].Receiving != want.taiwanNews || services[1].Receiving != want.okinawaNews {
		return fmt.Errorf("the ferry has the wrong bearers: %+v", services)
	}
	return nil
}
