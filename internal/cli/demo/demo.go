// Package demo shows the way of a warning from the core to a phone's screen.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/sim/air"
	"github.com/nrcast/nrcast/internal/sim/loopback"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// The texts that the demo sends.
const (
	EarthquakeText = "Strong earthquake off Hsinchu. Drop, cover and hold on. Stay away from windows."
	EnglishText    = "Tsunami waves expected. Leave the harbour now and go to high ground."
	ChineseText    = "海嘯即將來襲，請立即離開港口，前往高處。"
)

var (
	harbour = geo.Point{Latitude: 24.848, Longitude: 120.925}
	hills   = geo.Point{Latitude: 24.700, Longitude: 121.100}

	earthquake = cbs.Key{ID: cbs.Earthquake, Serial: 0x7000}
	english    = cbs.Key{ID: cbs.ExtremeImmediateObserved, Serial: 0x4010}
	// Wireshark mixes up the alphabets of two warnings with one serial number.
	chinese = cbs.Key{ID: cbs.ExtremeImmediateObserved + 13, Serial: 0x4020}
)

type demo struct {
	*loopback.Lab
	timeline         *timeline
	onCoast, inHills *air.Phone
}

// Run plays the demo. It fails if a phone does not end up as the story says.
func Run(ctx context.Context, out io.Writer, capture *pcap.Writer, log logrus.FieldLogger) error {
	t := newTimeline(out, capture)
	config := loopback.Config{Node: plugin.DefaultConfig(), OnNGAP: t.ngap, AMF: sctp.Config{Log: log}, GNB: sctp.Config{Log: log}}
	config.Node.OnEvent = t.nodeEvent

	t.heading("A gNB joins the core, and two phones switch on. Times are air time, simulated.")
	l, err := loopback.Start(ctx, config)
	if err != nil {
		return err
	}
	t.watch(l.Air)
	t.line("N2", "runs on %s, over loopback", l.Mode().Describe())
	d := &demo{Lab: l, timeline: t}
	d.onCoast = l.Add("harbour phone", ue.Config{ID: 2, Position: &harbour})
	d.inHills = l.Add("hill phone", ue.Config{ID: 5, Position: &hills})
	l.Run(time.Second)

	for _, scene := range []func(context.Context) error{d.primary, d.secondary, d.geoFenced, d.repeated, d.cancelled, d.sessions} {
		if err = scene(ctx); err != nil {
			break
		}
	}
	if err == nil {
		t.heading("The harbour phone showed %d alerts and the hill phone %d, from the broadcast bytes alone.", len(d.onCoast.Shown), len(d.inHills.Shown))
	}
	return errors.Join(err, l.Close(), t.err)
}

func (d *demo) primary(ctx context.Context) error {
	d.timeline.heading("An earthquake. The primary notification is only an alarm, so that it is quick.")
	err := d.send(ctx, pws.WriteReplace{
		Key: earthquake, WarningType: rrc.Some(cbs.WarningEarthquake | cbs.UserAlert | cbs.Popup), Concurrent: true,
	}, cbs.Text{})
	d.Run(2 * time.Second)
	return errors.Join(err, d.expect(earthquake, ue.None, ue.None))
}

func (d *demo) secondary(ctx context.Context) error {
	d.timeline.heading("The secondary notification follows with the text. SIB6 keeps its value tag, so the phones skip it.")
	err := d.send(ctx, pws.WriteReplace{Key: earthquake, Broadcasts: 1, Concurrent: true}, cbs.Text{Body: EarthquakeText, Language: "en"})
	d.Run(2 * time.Second)
	if len(d.inHills.Shown) != 2 {
		err = errors.Join(err, fmt.Errorf("the secondary notification was not shown: %s", d.inHills.Status()))
	}

	d.timeline.heading("The shaking is over, and the core cancels the alarm.")
	return errors.Join(err, d.cancel(ctx, earthquake))
}

func (d *demo) geoFenced(ctx context.Context) error {
	d.timeline.heading("A tsunami alert in two languages, for 3 km around the harbour. Both phones hear it; each checks where it is.")
	coordinates, _, err := geo.WarningArea{Shapes: []geo.Shape{geo.Circle{Centre: harbour, Radius: 3000}}}.Encode()
	request := pws.WriteReplace{Key: english, RepetitionPeriod: 4 * time.Second, Coordinates: coordinates, Concurrent: true}
	err = errors.Join(err, d.send(ctx, request, cbs.Text{Body: EnglishText, Language: "en"}))
	request.Key = chinese
	err = errors.Join(err, d.send(ctx, request, cbs.Text{Body: ChineseText}))
	d.Run(3 * time.Second)
	return errors.Join(err, d.expect(english, ue.None, ue.OutsideArea), d.expect(chinese, ue.None, ue.OutsideArea))
}

func (d *demo) repeated(context.Context) error {
	d.timeline.heading("The alert is repeated under the same value tag. Within pwsValidityTime, the phones need not read it again.")
	before := d.onCoast.Counters().SIWindows
	if d.Run(3 * time.Second); d.onCoast.Counters().SIWindows != before {
		return errors.New("the harbour phone read the repeat")
	}
	return nil
}

func (d *demo) cancelled(ctx context.Context) error {
	d.timeline.heading("The danger has passed. The core cancels both languages, and learns how often they went out.")
	err := errors.Join(d.cancel(ctx, english), d.cancel(ctx, chinese))
	before := d.timeline.siMessages
	d.Run(4 * time.Second)
	d.timeline.line("on the air", "%d SI messages since the cancel", d.timeline.siMessages-before)
	return err
}

func (d *demo) send(ctx context.Context, request pws.WriteReplace, text cbs.Text) error {
	if text.Body != "" {
		if err := request.SetText(text); err != nil {
			return err
		}
	}
	answer, err := d.Request(ctx, &free5gc.WriteReplaceWarningRequest{WriteReplace: request})
	if response, ok := answer.(*free5gc.WriteReplaceWarningResponse); err == nil && (!ok || response.Completed.Cells == nil) {
		return fmt.Errorf("the gNB does not broadcast %s", request.Key)
	}
	return err
}

func (d *demo) cancel(ctx context.Context, key cbs.Key) error {
	answer, err := d.Request(ctx, &free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: key}})
	if response, ok := answer.(*free5gc.PWSCancelResponse); err == nil && (!ok || response.Cancelled.Cells == nil) {
		return fmt.Errorf("the gNB had no %s to cancel", key)
	}
	return err
}

func (d *demo) expect(key cbs.Key, onCoast, inHills ue.Reason) error {
	if a, b := d.onCoast.Why(key), d.inHills.Why(key); a != onCoast || b != inHills {
		return fmt.Errorf("%s: the phones say %q and %q, and should say %q and %q", key, a, b, onCoast, inHills)
	}
	return nil
}
