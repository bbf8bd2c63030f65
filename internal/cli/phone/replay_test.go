package phone_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/cli/phone"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/testenv"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

var recorders = map[string]recorder{
	"native": native, "without slots": withoutSlots, "exported": exported, "like OCUDU": likeOCUDU,
}

func TestEveryModelShowsTheAlertsOfEveryKindOfCapture(t *testing.T) {
	for _, scs := range []rrc.SubcarrierSpacing{15, 30} {
		scene := afterQuiet(airtest.New(t, spacing(scs)),
			warning(t, 0x4010, "Leave the coast", coast), warning(t, 0x4020, longText), airtest.Primary(0x5010))
		for name, record := range recorders {
			for _, model := range ue.Models() {
				t.Run(fmt.Sprintf("%d kHz/%s/%s", scs, name, model), func(t *testing.T) {
					capture := record(scene, scene.Sent)
					config := ue.Config{Model: model, ID: 77, Position: inside}
					replay(t, capture, phone.Options{UE: config}).wantShown(t, "Leave", "Flood", "")

					config.Position = outside
					replay(t, capture, phone.Options{UE: config}).wantShown(t, "Flood", "")
					replay(t, capture, phone.Options{UE: config, Expect: "coast"}).wantError(t, "outside the area")
				})
			}
		}
	}
}

func TestAnLTECaptureIsHeard(t *testing.T) {
	scene := afterQuiet(airtest.New(t, airtest.LTE), warning(t, 0x4020, longText), airtest.Primary(0x5010))
	for _, record := range []recorder{native, withoutSlots, exported} {
		replay(t, record(scene, scene.Sent), phone.Options{}).wantShown(t, "Flood", "")
	}
}

func TestItSaysWhatItHasAssumedAndNoMore(t *testing.T) {
	scene := afterQuiet(airtest.New(t, spacing(30)), warning(t, 0x4010, longText))
	want := map[string][]string{
		"native":     nil,
		"exported":   {"no SFN", "no paging"},
		"like OCUDU": {"no slots", "does not repeat SIB1", "no paging"},
	}
	for name, assumptions := range want {
		log := replay(t, recorders[name](scene, scene.Sent), phone.Options{}).log
		saysAll := !slices.ContainsFunc(assumptions, func(part string) bool { return !strings.Contains(log, part) })
		if !saysAll || strings.Count(log, "\n") != len(assumptions) {
			t.Errorf("of the %s capture it says %q, want %q", name, log, assumptions)
		}
	}
}

func TestWhereACaptureShowsPagingAPhoneThatIsNotPagedStaysSilent(t *testing.T) {
	scene := airtest.New(t)
	first := warning(t, 0x4010, "First")
	afterQuiet(scene, first).Cancel(first)
	secondStarts := scene.Now
	afterQuiet(scene, warning(t, 0x4020, "Second"))
	air := slices.DeleteFunc(scene.Sent, func(tx plugin.Transmission) bool {
		return isPaging(tx) && tx.Slot >= secondStarts
	})

	for _, record := range []recorder{native, withoutSlots} {
		replay(t, record(scene, air), phone.Options{}).wantShown(t, "First")
		replay(t, record(scene, air), phone.Options{Expect: "Second"}).
			wantError(t, "not paged, although the capture has all of 4370/0x4020 by frame")
	}
	replay(t, likeOCUDU(scene, air), phone.Options{}).wantShown(t, "First", "Secon")

	neverPaged := native(scene, slices.DeleteFunc(air, isPaging))
	replay(t, neverPaged, phone.Options{}).wantShown(t)
}

// changed returns a scene's air after a change to each transmission on a channel. A nil payload drops it.
func changed(scene *airtest.Scene, channel rrc.Channel, change func(*plugin.Transmission)) []plugin.Transmission {
	var air []plugin.Transmission
	for _, tx := range scene.Sent {
		if tx.Channel == channel {
			change(&tx)
		}
		if tx.Payload != nil {
			air = append(air, tx)
		}
	}
	slices.SortStableFunc(air, func(a, b plugin.Transmission) int { return int(a.Slot - b.Slot) })
	return air
}

func TestAFaultThatTheCaptureShowsGetsNoBenefitOfTheDoubt(t *testing.T) {
	scene := afterQuiet(airtest.New(t), warning(t, 0x4010, longText))
	unscheduled := func(tx *plugin.Transmission) { tx.Payload = scene.Sent[0].Payload }
	truncated := func(tx *plugin.Transmission) { tx.Payload = tx.Payload[:9] }
	withoutSegment := func(tx *plugin.Transmission) {
		if sib, ok := scene.FirstSIB(*tx).(*rrc.SIB8); ok && sib.Number == 1 {
			tx.Payload = nil
		}
	}
	faults := map[string][]plugin.Transmission{
		"not scheduled":          changed(scene, rrc.ChannelSIB1, unscheduled),
		"in the SI windows":      changed(scene, rrc.ChannelSI, func(tx *plugin.Transmission) { tx.Slot += 77 }),
		"missing of 4370/0x4010": changed(scene, rrc.ChannelSI, withoutSegment),
		"cannot decode si":       changed(scene, rrc.ChannelSI, truncated),
		"has no SIB1":            changed(scene, rrc.ChannelSIB1, func(tx *plugin.Transmission) { tx.Payload = nil }),
	}
	for reason, air := range faults {
		t.Run(reason, func(t *testing.T) {
			replay(t, native(scene, air), phone.Options{Expect: "Flood"}).wantError(t, reason)
			if reason != "not scheduled" { // a capture with one SIB1 cannot show that
				replay(t, likeOCUDU(scene, air), phone.Options{Expect: "Flood"}).wantError(t, reason)
			}
		})
	}
}

func TestAWindowThatStartsInTheMiddleOfASubframeIsHeard(t *testing.T) {
	shortWindows := func(c *plugin.Config) { c.Cells[0].WindowLength = 5 }
	scene := afterQuiet(airtest.New(t, spacing(30), shortWindows), warning(t, 0x4010, "Leave"), airtest.Primary(0x5010))
	oddSIB8Alone := changed(scene, rrc.ChannelSI, func(tx *plugin.Transmission) {
		if _, isSIB8 := scene.FirstSIB(*tx).(*rrc.SIB8); !isSIB8 || tx.Slot%10 != 5 {
			tx.Payload = nil
		}
	})
	replay(t, likeOCUDU(scene, oddSIB8Alone), phone.Options{}).wantShown(t, "Leave")
}

func TestTheWaitForAPositionIsInTheCapturesTime(t *testing.T) {
	fenced := warning(t, 0x4010, "Leave", coast)
	scene := afterQuiet(airtest.New(t), fenced)
	endsEarly := likeOCUDU(scene, scene.Sent)
	scene.Cancel(fenced)
	scene.Run(time.Minute)
	goesOn := likeOCUDU(scene, afterQuiet(scene, airtest.Primary(0x5010)).Sent)

	located := replay(t, endsEarly, phone.Options{UE: ue.Config{Position: inside}}).shown[0].Time
	for _, capture := range [][]byte{endsEarly, goesOn} {
		result := replay(t, capture, phone.Options{Expect: "Leave"})
		if result.err != nil || result.shown[0].Time.Sub(located) != 30*time.Second {
			t.Errorf("%+v, want it 30 s after %v", result, located)
		}
	}
}

func TestATrackIsTravelledInTheCapturesTime(t *testing.T) {
	scene := afterQuiet(airtest.New(t), warning(t, 0x4010, "Leave", coast))
	scene.Run(2 * time.Minute)
	// It starts 10 km north of the centre, and so reaches the circle after 50 s.
	const southwards = `{"type":"LineString","coordinates":[[120.99,24.87],[120.99,24.78]]}`
	track, _, err := notation.GeoJSONTrack([]byte(southwards))
	if err != nil {
		t.Fatal(err)
	}
	for name, record := range recorders {
		result := replay(t, record(scene, scene.Sent), phone.Options{Track: track, Speed: 100})
		if len(result.shown) != 1 || (result.shown[0].Time.Sub(start)-52*time.Second).Abs() > 3*time.Second {
			t.Errorf("in the %s capture it shows %+v", name, result.shown)
		}
	}
}

func TestASessionIsReceivedInsideItsArea(t *testing.T) {
	scene := airtest.New(t)
	scene.Run(3 * time.Second)
	tmgi := rrc.TMGI{Service: 1}
	scene.SetSession(mbsarea.Session{TMGI: tmgi, Areas: []geo.Shape{coast}})
	scene.Run(15 * time.Second)

	for _, record := range []recorder{native, withoutSlots, exported} {
		options := phone.Options{UE: ue.Config{Services: []rrc.TMGI{tmgi}, Position: inside}, Expect: "000001"}
		replay(t, record(scene, scene.Sent), options).wantShown(t)
		options.UE.Position = outside
		replay(t, record(scene, scene.Sent), options).wantError(t, "outside the area")
	}
}

func TestThePhoneHearsOneCellOfSeveral(t *testing.T) {
	scene := afterQuiet(airtest.New(t, airtest.Cells(2)), warning(t, 0x4010, "Leave"))
	air := changed(scene, rrc.ChannelSI, func(tx *plugin.Transmission) {
		if tx.Cell.Cell == 0 {
			tx.Payload = nil
		}
	})
	cell := func(identity rrc.CellIdentity) phone.Options { return phone.Options{Cell: rrc.Some(identity)} }

	first := replay(t, native(scene, air), phone.Options{})
	first.wantShown(t)
	replay(t, native(scene, air), cell(1)).wantShown(t, "Leave")
	replay(t, native(scene, air), cell(2)).wantError(t, "has no cell 0x2")
	mixed := replay(t, likeOCUDU(scene, air), cell(0))
	mixed.wantShown(t, "Leave")
	if !strings.Contains(first.log, "--cell 0x1") || !strings.Contains(mixed.log, "which of its cells") {
		t.Errorf("it says %q and %q", first.log, mixed.log)
	}
}

func TestCapturesThatHaveBeenJoinedAreHeard(t *testing.T) {
	before := afterQuiet(airtest.New(t), warning(t, 0x4010, "First"))
	withoutTags := func(c *plugin.Config) { c.Profile = rrc.Standard }
	restarted := afterQuiet(airtest.New(t, withoutTags), warning(t, 0x4020, "Again"))
	for _, record := range recorders {
		capture := record(before, slices.Concat(before.Sent, restarted.Sent))
		replay(t, capture, phone.Options{UE: ue.Config{Model: ue.Strict}}).wantShown(t, "First", "Again")
	}
}

func TestACaptureThatIsCutShortGivesWhatItHas(t *testing.T) {
	scene := afterQuiet(airtest.New(t), warning(t, 0x4010, "Leave"))
	capture := native(scene, scene.Sent)
	result := replay(t, capture[:len(capture)-1], phone.Options{})
	result.wantShown(t, "Leave")
	if want := fmt.Sprint("cut short after frame ", len(scene.Sent)-1); !strings.Contains(result.log, want) {
		t.Errorf("it says %q, want %q", result.log, want)
	}
}

func TestAPipeThatStaysOpenIsHeardLive(t *testing.T) {
	scene := afterQuiet(airtest.New(t), warning(t, 0x4010, "Leave"))
	listen := func(ctx context.Context, capture []byte) error {
		silence, writer := io.Pipe()
		defer writer.Close()
		pipe := io.MultiReader(bytes.NewReader(capture), silence)
		done := make(chan error, 1)
		go func() { done <- phone.Replay(ctx, pipe, quietly(phone.Options{Expect: "Leave"})) }()
		return testenv.Receive(t, done, "the phone")
	}

	if err := listen(t.Context(), native(scene, scene.Sent)); err != nil {
		t.Error(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	outcome{err: listen(ctx, native(scene, scene.Sent[:1]))}.wantError(t, `"Leave" was not shown`)
}

func quietly(options phone.Options) phone.Options {
	log := logrus.New()
	log.SetOutput(io.Discard)
	options.Log = log
	options.Out = io.Discard
	return options
}

func TestOCUDUsSamples(t *testing.T) {
	folder := filepath.Join(testenv.SamplesFolder(t), "ocudu")
	du, duErr := os.ReadFile(filepath.Join(folder, "du-mac.pcap"))
	gnb, gnbErr := os.ReadFile(filepath.Join(folder, "gnb-mac.pcap"))
	if err := errors.Join(duErr, gnbErr); err != nil {
		t.Fatal(err)
	}
	for _, model := range ue.Models() {
		at := func(position *geo.Point) phone.Options {
			return phone.Options{UE: ue.Config{Model: model, Position: position}}
		}
		replay(t, du, at(inside)).wantShown(t, "Leave", "Flood", "")
		replay(t, du, at(outside)).wantShown(t, "")
		// The gnb has dropped the coordinates.
		replay(t, gnb, at(outside)).wantShown(t, "Leave", "Drop ")
	}
}

func FuzzReplay(f *testing.F) {
	for _, changes := range []func(*plugin.Config){spacing(30), airtest.LTE} {
		scene := airtest.New(f, changes)
		scene.Send(warning(f, 0x4010, "Leave", coast), airtest.Primary(0x5010))
		scene.Run(400 * time.Millisecond)
		for _, record := range []recorder{native, exported, likeOCUDU} {
			f.Add(record(scene, scene.Sent), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, capture []byte, model uint8) {
		config := ue.Config{Model: ue.Model(model % 3), Services: []rrc.TMGI{{Service: 1}}}
		options := quietly(phone.Options{UE: config, Expect: strings.Repeat("too long for any alert", 1000)})
		if phone.Replay(t.Context(), bytes.NewReader(capture), options) == nil {
			t.Error("it has shown what cannot be on the air")
		}
	})
}

func TestASlowPhoneIsCampedWhenTheCaptureStarts(t *testing.T) {
	scene := airtest.New(t)
	scene.Send(warning(t, 0x4010, "Leave"))
	scene.Run(time.Second) // the only paging occasion of this phone is in slot 0
	replay(t, native(scene, scene.Sent), phone.Options{UE: ue.Config{Model: ue.Strict}}).wantShown(t, "Leave")
}

func TestAValueTagThatIsKeptAcrossAChangeIsNamed(t *testing.T) {
	first := afterQuiet(airtest.New(t), warning(t, 0x4010, "First"))
	restarted := airtest.New(t) // which has lost its history, and starts from the same tag
	restarted.Now = first.Now
	afterQuiet(restarted, warning(t, 0x4020, "Second"))
	for name, record := range recorders {
		t.Run(name, func(t *testing.T) {
			capture := record(first, slices.Concat(first.Sent, restarted.Sent))
			replay(t, capture, phone.Options{Expect: "Second"}).wantError(t, "value tag unchanged")
		})
	}
}

func TestACaptureWhoseOnlySIB1IsFromBeforeTheWarningsIsHeard(t *testing.T) {
	scene := afterQuiet(airtest.New(t), warning(t, 0x4020, longText), airtest.Primary(0x5010))
	sib1, err := rrc.ParseSIB1(scene.Sent[0].Payload)
	if err != nil {
		t.Fatal(err)
	}
	sib1.Scheduling = nil
	bare, err := sib1.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	air := changed(scene, rrc.ChannelSIB1, func(tx *plugin.Transmission) { tx.Payload = bare })

	for _, model := range ue.Models() {
		options := phone.Options{UE: ue.Config{Model: model}}
		heard := replay(t, likeOCUDU(scene, air), options)
		heard.wantShown(t, "Flood", "")
		if !strings.Contains(heard.log, "no SIB1 from the time of a warning") {
			t.Errorf("it says %q", heard.log)
		}
		// Where SIB1 goes on being sent without them, nothing is assumed.
		replay(t, native(scene, air), options).wantShown(t)
		replay(t, exported(scene, air), options).wantShown(t)
	}
}
