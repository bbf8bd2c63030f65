package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// airOf returns the lines of the timeline in which the first cell of twoCells says something.
func airOf(t *testing.T, steps string) (lines []string) {
	t.Helper()
	mustPlay(t, twoCells+steps, Options{OnEntry: func(e Entry) {
		if e.Who == "cell 0x1" {
			lines = append(lines, fmt.Sprintf("%g %s", e.Seconds, e.What))
		}
	}})
	return lines
}

func TestTheScenariosInTestdataPass(t *testing.T) {
	for _, name := range []string{"date-with-space.yaml", "older-etws-returns.yaml"} {
		t.Run(name, func(t *testing.T) {
			file, err := os.ReadFile(filepath.Join("testdata", name))
			if err != nil {
				t.Fatal(err)
			}
			if verdict := mustPlay(t, string(file), Options{}).Verdicts[0]; !verdict.Met {
				t.Error(verdict)
			}
		})
	}
}

func TestTheCBCDecidesWhatIsOnTheAir(t *testing.T) {
	const (
		send     = "  - {at: %ds, send: {name: %s, type: severe, text: %s, everywhere: true, %s}}\n"
		started  = " started in SIB8, 1 segment"
		sentOnce = " cancelled in SIB8 after 1 broadcast"
	)
	first := fmt.Sprintf(send, 1, "a", "Go", "")
	for _, c := range []struct {
		name, steps string
		want        []string
	}{
		{
			"replace", first + fmt.Sprintf(send, 5, "b", "Stay", "replace: true"),
			[]string{"1 4375/0x4010" + started, "5 4375/0x4010" + sentOnce, "5 4375/0x4020" + started},
		},
		{
			"a duplicate, and its cancel", first + fmt.Sprintf(send, 3, "b", "Go", "") + "  - {at: 5s, cancel: b}",
			[]string{"1 4375/0x4010" + started, "5 4375/0x4010" + sentOnce},
		},
		{
			"for", fmt.Sprintf(send, 1, "a", "Go", "for: 8s") + "  - {at: 20s, restart: 1}",
			[]string{"1 4375/0x4010" + started, "2.56 4375/0x4010 finished in SIB8 after 1 broadcast"},
		},
		{
			"a cell that refuses again and again",
			"  - {at: 0s, fail: 1}\n  - {at: 1s, send: {name: a, type: tsunami, everywhere: true}}",
			[]string{"1 4353/0x7010 refused: the cell has failed"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := airOf(t, c.steps); !slices.Equal(got, c.want) {
				t.Errorf("got %q\nwant %q", got, c.want)
			}
		})
	}
}

func TestOnlyARecheckAlertsAnAndroidPhoneThatDrivesIn(t *testing.T) {
	const file = `duration: 80s
gnb: {mcc: 001, mnc: 01}
phones: [{name: car, model: android, track: ["10,10", "10,10.02"], speed: 50m/s}]
steps: [{at: 1s, send: {name: a, type: severe, text: Go, circle: "10,10.02,1km", recheck: %s}}]`
	for recheck, want := range map[string]bool{"0": false, "10s": true} {
		outcomes := slices.Collect(mustPlay(t, fmt.Sprintf(file, recheck), Options{}).Outcomes("a"))
		if car := outcomes[0]; !car.CameLater || car.Alerted.Present != want {
			t.Errorf("with recheck: %s, %+v", recheck, car)
		}
	}
}

func TestTheWordsOfTheCommandLineAreKeys(t *testing.T) {
	path := filepath.Join(t.TempDir(), "text")
	if err := os.WriteFile(path, []byte("\uFEFFGo\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	sent := func(keys string) string {
		s, err := Parse("s.yaml", []byte(twoCells+"  - {at: 1s, send: {name: a, type: severe, "+keys+"}}"))
		if err != nil {
			t.Fatal(err)
		}
		w := s.steps[0].send.warnings[0]
		ends := w.Expires.Sub(s.start)
		return fmt.Sprint(w.Text, " ", ends, len(w.TAIs), len(w.Cells), len(w.Shapes), w.MaxWaitSeconds.Value)
	}
	const want = "Go 1m31s 1 2 2 7"
	for _, keys := range []string{
		`text: Go, duration: 90s, tais: [1], cells: [1, 2], circles: ["10,10,1km"],
      polygons: ["9,9 9,9.1 9.1,9"], maxWait: 7s`,
		`text-file: '` + path + `', for: 90s, tai: 1, cell: [1, 2], circle: "10,10,1km",
      polygon: "9,9 9,9.1 9.1,9", max-wait: 7s`,
	} {
		if got := sent(keys); got != want {
			t.Errorf("%s gives %q, want %q", keys, got, want)
		}
	}
}

func TestWhatTheCBCRefusesIsFoundBeforeTheRun(t *testing.T) {
	const (
		send   = `  - {at: 1s, send: {name: a, type: severe, text: Go, circle: "10,10,4km", `
		repeat = `  - {at: 2s, send: {name: b, type: severe, text: Go, circle: "10,10,4km"}}` + "\n"
	)
	for _, c := range []struct{ more, want string }{
		{send + "for: 1m, duration: 1m}}", "11: steps[0].send.duration: give duration or for, and not both"},
		{send + "textFile: nowhere}}", "11: steps[0].send.textFile: give text or textFile"},
		{send + "recheck: 2s}}", "11: the recheck period must be at least 6s"},
		{send + "recheck: 10}}", `11: steps[0].send.recheck: "10" is not a duration`},
		{send + "maxWait: 5m}}", "11: the maximum wait time must be"},
		{send + "recheck: 10s, geofence: false}}", "11: recheck and maxWait are of no use"},
		{sendWest + repeat + "expect: [{phones: west, shown: b, within: 3s}]", "13: b repeats a"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := Parse("s.yaml", []byte(twoCells+c.more))
			if err == nil || !strings.HasPrefix(err.Error(), "s.yaml:"+c.want) {
				t.Errorf("got %v", err)
			}
		})
	}
}
