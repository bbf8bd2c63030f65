package console

import (
	"testing"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestABeamDoesNotWaitForASIB19ToRepeat(t *testing.T) {
	c := newCell(&localNode{spacing: 15}, plugin.CellIdentity{Satellite: true})
	for window := range 100 {
		content, err := new(rrc.SIB19{DistanceThresh: rrc.Some(rrc.DistanceThresh(window))}).Append(nil)
		if err != nil {
			t.Fatal(err)
		}
		si := rrc.SystemInformation{SIBs: []rrc.SIB{&rrc.EncodedSIB{SIBType: rrc.TypeSIB19, Bytes: content}}}
		payload, err := si.Append(nil, rrc.Extended)
		if err != nil {
			t.Fatal(err)
		}
		c.record(plugin.Transmission{Slot: rrc.Slot(320 * window), Channel: rrc.ChannelSI, Payload: payload}, 0)
	}
	if len(c.messages) != 0 || c.latest[sib19Lane] == nil {
		t.Errorf("the cell keeps %d messages, and its latest SIB19 is %v", len(c.messages), c.latest[sib19Lane])
	}
}
