package phone_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/macnr"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// start is the time of slot 0.
var start = time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC)

var (
	coast   = geo.Circle{Centre: geo.Point{Latitude: 24.78, Longitude: 120.99}, Radius: 5000}
	inside  = &coast.Centre
	outside = &geo.Point{Latitude: 25.5, Longitude: 121.5}
)

// A recorder makes a capture of some of a scene's air.
type recorder func(scene *airtest.Scene, air []plugin.Transmission) []byte

func native(scene *airtest.Scene, air []plugin.Transmission) []byte {
	var file bytes.Buffer
	writer := pcap.NewWriter(&file)
	for _, tx := range air {
		at := start.Add(scene.Elapsed(tx.Slot))
		writer.Air(at, tx)
	}
	return file.Bytes()
}

// withoutSlots has the Short Messages, and neither cells nor slots.
func withoutSlots(scene *airtest.Scene, air []plugin.Transmission) []byte {
	air = slices.Clone(air)
	for i := range air {
		air[i].Cell = rrc.CGI{}
	}
	return native(scene, air)
}

// exported has the RRC messages alone.
func exported(scene *airtest.Scene, air []plugin.Transmission) []byte {
	return withoutSlots(scene, slices.DeleteFunc(slices.Clone(air), func(tx plugin.Transmission) bool {
		return isPaging(tx) || tx.Channel == rrc.ChannelMCCHNotice
	}))
}

func likeOCUDU(scene *airtest.Scene, air []plugin.Transmission) []byte {
	return macnr.Capture(macnr.Framed, macnr.LikeOCUDU(start, scene.Node.SubcarrierSpacing(), air))
}

func isPaging(tx plugin.Transmission) bool {
	return tx.Channel == rrc.ChannelShortMessage || tx.Channel == rrc.ChannelLTEPaging
}

func spacing(scs rrc.SubcarrierSpacing) func(*plugin.Config) {
	return func(c *plugin.Config) { c.SubcarrierSpacing = scs }
}

// warning returns a warning that is repeated every two seconds.
func warning(t testing.TB, serial cbs.SerialNumber, text string, area ...geo.Shape) pws.WriteReplace {
	t.Helper()
	request := airtest.Every(2*time.Second, airtest.Once(cbs.National, serial, 1))
	err := request.SetText(cbs.Text{Body: text})
	if err == nil && len(area) > 0 {
		_, err = request.SetShapes(area...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return request
}

// longText takes several segments.
var longText = strings.Repeat("Flood on the river. ", 60)

// afterQuiet has a scene send warnings once its phones have camped, and run over an SFN wrap.
func afterQuiet(scene *airtest.Scene, requests ...pws.WriteReplace) *airtest.Scene {
	scene.Run(9 * time.Second)
	scene.Send(requests...)
	scene.Run(6 * time.Second)
	return scene
}

type event struct {
	Time                 time.Time
	Event, Summary, Text string
	Frame                int
}

// An outcome is what a replay has printed, logged and returned.
type outcome struct {
	shown []event
	log   string
	err   error
}

func replay(t *testing.T, capture []byte, options phone.Options) outcome {
	t.Helper()
	var out, logged bytes.Buffer
	log := logrus.New()
	log.SetOutput(&logged)
	options.Out = &out
	options.Log = log
	options.JSON = true

	result := outcome{err: phone.Replay(t.Context(), bytes.NewReader(capture), options)}
	result.log = logged.String()
	for line := range bytes.Lines(out.Bytes()) {
		var e event
		if err := json.Unmarshal(line, &e); err != nil {
			t.Fatal(err)
		}
		if e.Event == "shown" {
			result.shown = append(result.shown, e)
		}
	}
	return result
}

// wantShown takes the start of each text, in any order. A primary notification has an empty one.
func (o outcome) wantShown(t *testing.T, want ...string) {
	t.Helper()
	const compared = 5
	var got []string
	for _, e := range o.shown {
		got = append(got, e.Text[:min(compared, len(e.Text))])
	}
	slices.Sort(got)
	slices.Sort(want)
	if o.err != nil || !slices.Equal(got, want) {
		t.Errorf("it shows %q and ends with %v, want %q", got, o.err, want)
	}
}

func (o outcome) wantError(t *testing.T, part string) {
	t.Helper()
	if o.err == nil || !strings.Contains(o.err.Error(), part) {
		t.Errorf("it ends with %v, want %q", o.err, part)
	}
}
