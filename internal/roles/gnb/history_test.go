package gnb_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/testkit/servetest"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

const historyName = "gnb-208-93-NR-1.json"

// startFrom starts a gNB with a SIB9, and with that content in its history file unless it is nil.
func startFrom(t *testing.T, history []byte) (s *servetest.Server, a *amf, path string) {
	t.Helper()
	stateDir := t.TempDir()
	path = filepath.Join(stateDir, historyName)
	if history != nil {
		check(t, os.WriteFile(path, history, 0o600))
	}
	const yaml = "gnb: {linkIp: '127.0.0.1:0', cells: [{paging: {cycle: 32}, sibs: [{type: 9, hex: '00'}]}]}"
	a = newAMF(t)
	s = servetest.Start(t, yaml, a.addTo, func(f *config.File) { f.StateDir = stateDir })
	a.welcome()
	return s, a, path
}

// awaitTag returns the value tag of a SIB, once SIB1 lists it.
func awaitTag(t *testing.T, s *servetest.Server, wanted rrc.SIBType) rrc.Optional[int] {
	t.Helper()
	tags := make(map[rrc.SIBType]rrc.Optional[int])
	servetest.Eventually(t, wanted.String()+" in SIB1", func() bool {
		sib1, err := rrc.ParseSIB1(nextTransmission(t, s, rrc.ChannelSIB1))
		check(t, err)
		for _, message := range sib1.Scheduling.Messages {
			tags[message.SIBs[0].Type] = message.SIBs[0].ValueTag
		}
		if sib1.SchedulingV1700 != nil {
			for _, message := range sib1.SchedulingV1700.Messages {
				tags[message.SIBs[0].Type] = message.SIBs[0].ValueTag
			}
		}
		_, isListed := tags[wanted]
		return isListed
	})
	return tags[wanted]
}

func TestOtherSIBsGoOnWithTheirTagsAfterACrash(t *testing.T) {
	t.Parallel()
	var leftByCrash []byte
	for run := range 3 {
		s, _, path := startFrom(t, leftByCrash)
		area := geo.Circle{Centre: geo.Point{Latitude: float64(run)}, Radius: 5000}
		s.GNB.Do(func(node *plugin.Node, now live.Instant) {
			_, err := node.SetSession(now.Slot, mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{area}})
			check(t, err)
		})
		for _, sib := range []rrc.SIBType{9, rrc.TypeSIB20, rrc.TypeSIB27} {
			if got := awaitTag(t, s, sib); got != rrc.Some(run) {
				t.Fatalf("in run %d, %s has tag %v", run, sib, got)
			}
		}

		servetest.Eventually(t, "the tag of SIB27 in the file", func() bool {
			leftByCrash, _ = os.ReadFile(path)
			return strings.Contains(string(leftByCrash), `"27":`+strconv.Itoa(run))
		})
		s.Stop()
	}
}

func TestAHistoryOfFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	const stopped = `{"version":1,"cells":{"16":{"held":[null,null,[590000000000,0]],"ordinary":{"9":4}}}}`

	t.Run("after a clean stop", func(t *testing.T) {
		s, a, path := startFrom(t, []byte(stopped))
		a.startWarning()
		if got := awaitTag(t, s, rrc.TypeSIB8); got != rrc.Some(2) {
			t.Errorf("SIB8 has tag %v", got)
		}
		if got := awaitTag(t, s, 9); got != rrc.Some(5) {
			t.Errorf("SIB9 has tag %v", got)
		}
		s.Stop()
		stored, err := os.ReadFile(path)
		check(t, err)
		if !strings.HasPrefix(string(stored), `{"version":2,"cells"`) {
			t.Errorf("it is stored as %s", stored)
		}
	})
	t.Run("after a crash", func(t *testing.T) {
		s, a, _ := startFrom(t, []byte(`{"version":1}`))
		a.startWarning()
		if got := awaitTag(t, s, rrc.TypeSIB8); got.Present {
			t.Errorf("SIB8 has tag %v", got)
		}
	})
}
