package air_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

func TestOurSIB1HasASearchSpaceForTheMCCHWithSIB20(t *testing.T) {
	scene := airtest.New(t)
	scene.Run(time.Second)
	scene.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})

	file := captureScene(t, scene, 6*time.Second)

	file.CheckWellFormed()
	got := file.Fields("nr-rrc.systemInformationBlockType1_element",
		"nr-rrc.type1_r17", "nr-rrc.searchSpaceId", "nr-rrc.searchSpaceMCCH_r17", "nr-rrc.dci_Format4_0_r17_element")
	// Search space 1 is always defined. SIB20, which has index 5, brings the other two fields.
	if want := []string{"|1||", "5|1|1|1"}; !slices.Equal(slices.Compact(got), want) {
		t.Errorf("got %q, want %q", slices.Compact(got), want)
	}
}

func TestAdviceNamesTheSearchSpacesThatTsharkDoesNotFind(t *testing.T) {
	withMBS := airtest.New(t)
	withMBS.SetSession(mbsarea.Session{TMGI: rrc.TMGI{Service: 1}})
	withMBS.Run(6 * time.Second)
	sib1s := [][]byte{withMBS.During(time.Second, rrc.ChannelSIB1)[0].Payload}
	for _, vector := range vectors.AllSIB1(t) {
		sib1s = append(sib1s, vector.Hex)
	}
	file := tshark.Capture(t, func(capture *pcap.Writer) {
		for _, sib1 := range sib1s {
			capture.Air(epoch, plugin.Transmission{Channel: rrc.ChannelSIB1, Payload: sib1})
		}
	})

	names := []string{"pagingSearchSpace", "searchSpaceOtherSystemInformation", "searchSpaceMCCH"}
	packets := file.Fields("nr-rrc", "nr-rrc."+names[0], "nr-rrc."+names[1], "nr-rrc."+names[2]+"_r17")
	if len(packets) != len(sib1s) {
		t.Fatalf("tshark finds %d packets, want %d", len(packets), len(sib1s))
	}
	for i, packet := range packets {
		scene := airtest.New(t, func(c *plugin.Config) { c.Cells[0].SIB1 = sib1s[i] })
		advice := strings.Join(scene.Node.Advice(), "\n")
		for j, id := range strings.Split(packet, "|") {
			if absent := id == ""; strings.Contains(advice, names[j]) != absent {
				t.Errorf("SIB1 %d has %s %q, and the advice is %q", i, names[j], id, advice)
			}
		}
	}
}
