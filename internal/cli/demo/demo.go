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
	"github.com/nrcast/nrcast/internal/text/terminal"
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
// It fits one screen unless it is verbose. It fails if a phone does not do what the story says.
func Run(ctx context.Context, out io.Writer, capture *pcap.Writer, log logrus.FieldLogger, isVerbose bool) error {
	timeline := newTimeline(out, capture, isVerbose)
	config := loopback.Config{
		Node:   plugin.DefaultConfig(),
		OnNGAP: timeline.ngap,
		AMF:    sctp.Config{Log: log},
		GNB:    sctp.Config{Log: log},
	}
	config.Node.OnEvent = timeline.nodeEvent

	timeline.brief(terminal.Plain, "A simulated gNB has two phones: one at the harbour, and one in the hills.")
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

// A step acts, and fails unless the phones do what it expects.
type step func(context.Context) error

func (s *story) play(ctx context.Context) error {
	chapters := []struct {
		title string
		steps []step
	}{
		{
			title: "An earthquake. The alarm goes first, and the text follows.",
			steps: []step{s.primaryNotification, s.secondaryNotification, s.cancelEarthquake},
		},
		{
			title: "A tsunami alert in two languages, for 3 km around the harbour.",
			steps: []step{s.geoFencedAlert},
		},
		{
			title: "It is repeated under the same value tag, and then cancelled.",
			steps: []step{s.repeatedAlert, s.cancelAlert},
		},
		{
			title: "A ferry sails from Taiwan (MBS session 000001) to Okinawa (000002).",
			steps: []step{s.mbsSessions},
		},
	}
	for _, chapter := range chapters {
		s.timeline.brief(terminal.Heading, chapter.title)
		for _, play := range chapter.steps {
			if err := play(ctx); err != nil {
				return err
			}
		}
		s.timeline.brief(terminal.Plain, "")
	}

	s.timeline.heading("The harbour phone showed %d alerts and the hill phone %d, from the broadcast bytes alone.",
		len(s.harbourPhone.Shown), len(s.hillPhone.Shown))
	s.timeline.brief(terminal.Plain, "Add --verbose for every message, or --web for a lab in the browser.")
	return nil
}
