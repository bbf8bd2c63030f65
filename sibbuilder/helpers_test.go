package sibbuilder_test

import (
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

const (
	defaultCell rrc.CellIdentity = 0x10
	// untagged stands for a SIB that has no value tag, or is not listed.
	untagged = -1
)

// constantly returns a warning whose broadcasts run back to back until it is stopped.
func constantly(id cbs.MessageIdentifier, serial cbs.SerialNumber, pages int) pws.WriteReplace {
	return airtest.Every(time.Second, airtest.Once(id, serial, pages))
}

// sendAllThree starts a warning in each of SIB6, SIB7 and SIB8.
func sendAllThree(s *airtest.Scene) {
	s.Send(airtest.Primary(1), airtest.Once(cbs.Earthquake, 1, 1), airtest.Once(cbs.National, 1, 1))
}

func withSIBs(sibs ...sibbuilder.SIB) func(*plugin.Config) {
	return func(c *plugin.Config) { c.Cells[0].SIBs = sibs }
}

func sib2() sibbuilder.SIB { return sibbuilder.SIB{Type: 2, Bytes: rrc.MinimalSIB2()} }

func sib9(version byte) sibbuilder.SIB { return sibbuilder.SIB{Type: 9, Bytes: airtest.SIB9(version)} }

// sib19 returns a SIB of schedulingInfoList2.
func sib19() sibbuilder.SIB { return sibbuilder.SIB{Type: 19, Bytes: []byte{0}} }

func onDemand(sib sibbuilder.SIB) sibbuilder.SIB {
	sib.OnDemand = true
	return sib
}

// preambles returns a si-RequestConfig with one entry for each start index.
func preambles(startIndexes ...int) *rrc.SIRequestConfig {
	config := new(rrc.SIRequestConfig)
	for _, index := range startIndexes {
		config.Resources = append(config.Resources, rrc.SIRequestResources{PreambleStartIndex: index})
	}
	return config
}

// tagIn returns the value tag of a SIB in schedulingInfoList.
func tagIn(info *rrc.SISchedulingInfo, sibType rrc.SIBType) int {
	for _, message := range info.Messages {
		for _, sib := range message.SIBs {
			if sib.Type == sibType && sib.ValueTag.Present {
				return sib.ValueTag.Value
			}
		}
	}
	return untagged
}

// nextTag returns a SIB's value tag in the next SIB1.
func nextTag(s *airtest.Scene, sib rrc.SIBType) int { return tagIn(s.NextSIB1().Scheduling, sib) }

// hostSIB1 returns a SIB1 of cell 0x77 with the given lists.
func hostSIB1(t *testing.T, first *rrc.SISchedulingInfo, second *rrc.SISchedulingInfoV1700) []byte {
	t.Helper()
	sib1 := rrc.SIB1{
		PLMN:            rrc.PLMN{MCC: "001", MNC: "01"},
		CellIdentity:    0x77,
		Scheduling:      first,
		SchedulingV1700: second,
	}
	message, err := sib1.Append(nil)
	mustSucceed(t, err)
	return message
}

// firstList returns a list of one SI message, whose SIBs have value tag 7.
func firstList(window rrc.Slot, periodicity rrc.Frames, sibs ...rrc.SIBType) *rrc.SISchedulingInfo {
	message := rrc.SchedulingInfo{Periodicity: periodicity}
	for _, sib := range sibs {
		message.SIBs = append(message.SIBs, rrc.SIBTypeInfo{Type: sib, ValueTag: rrc.Some(7)})
	}
	return &rrc.SISchedulingInfo{WindowLength: window, Messages: []rrc.SchedulingInfo{message}}
}

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantErrorWith(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v\nwant an error with %q", err, text)
	}
}
