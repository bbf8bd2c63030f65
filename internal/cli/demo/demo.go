// Package demo is the command "nrcast demo". It follows warnings and MBS sessions from
// the core to a phone's screen, either as a printed story or as a lab in a browser.
package demo

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/loopback"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/ue"
)

// The positions of the two phones, near Hsinchu in Taiwan.
var (
	harbour = geo.Point{Latitude: 24.848, Longitude: 120.925}
	hills   = geo.Point{Latitude: 24.700, Longitude: 121.100}
)

// A story is the printed demo. Its scenes are in warnings.go and sessions.go.
type story struct {
	lab          *loopback.Lab
	timeline     *timeline
	harbourPhone *air.Phone
	hillPhone    *air.Phone
}

// Run plays the story, with an AMF and a gNB on loopback and the air in simulated time.
// It fails if a phone does not do what the story says.
func Run(ctx context.Context, out io.Writer, capture *pcap.Writer, log logrus.FieldLogger) error {
	timeline := newTimeline(out, capture)
	config := loopback.Config{
		Node:   plugin.DefaultConfig(),
		OnNGAP: timeline.ngap,
		AMF:    sctp.Config{Log: log},
		GNB:    sctp.Config{Log: log},
	}
	config.Node.OnEvent = timeline.nodeEvent

	timeline.heading("A gNB joins the core, and two phones switch on. Times are air time, simulated.")
	lab, err := loopback.Start(ctx, config)
	if err != nil {
		return err
	}
	timeline.watch(lab.Air)
	timeline.line("N2", "runs on %s, over loopback", lab.Mode().Describe())

	s := &story{lab: lab, timeline: timeline}
	s.harbourPhone = lab.Add("harbour phone", ue.Config{ID: 2, Position: &harbour})
	s.hillPhone = lab.Add("hill phone", ue.Config{ID: 5, Position: &hills})
	lab.Run(time.Second)

	playErr := s.play(ctx)
	closeErr := lab.Close()
	return errors.Join(playErr, closeErr, timeline.err)
}

func (s *story) play(ctx context.Context) error {
	scenes := []func(context.Context) error{
		s.primaryNotification,
		s.secondaryNotification,
		s.cancelEarthquake,
		s.geoFencedAlert,
		s.repeatedAlert,
		s.cancelAlert,
		s.mbsSessions,
	}
	for _, scene := range scenes {
		if err := scene(ctx); err != nil {
			return err
		}
	}

	s.timeline.heading("The harbour phone showed %d alerts and the hill phone %d, from the broadcast bytes alone.",
		len(s.harbourPhone.Shown), len(s.hillPhone.Shown))
	return nil
}
