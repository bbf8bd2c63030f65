package air_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/pcap"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// These tests have tshark read each RRC list of Release 17 or earlier at its greatest
// length. The lists of Release 19 have vectors in package rrc.

// fieldValues holds, for each of tshark's fields, all its values in a message, in order.
type fieldValues map[string][]string

func (v fieldValues) addInt(field string, value int) { v.addText(field, fmt.Sprint(value)) }
func (v fieldValues) addText(field, value string)    { v[field] = append(v[field], value) }

// checkTsharkReads checks that the message is well-formed, and has just those values.
func checkTsharkReads(t *testing.T, channel rrc.Channel, message []byte, want fieldValues) {
	t.Helper()
	file := tshark.Capture(t, func(w *pcap.Writer) {
		w.Air(time.Unix(0, 0), plugin.Transmission{Channel: channel, Payload: message})
	})
	file.CheckWellFormed()

	var fields []string
	for field := range want {
		fields = append(fields, field)
	}
	packets := file.Fields("frame", fields...)
	if len(packets) != 1 {
		t.Fatalf("tshark finds %d packets, want 1", len(packets))
	}

	got := make(fieldValues)
	for i, values := range strings.Split(packets[0], "|") {
		got[fields[i]] = strings.Split(values, ",")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("tshark reads (-want +got):\n%s", diff)
	}
}

// checkParsedAgain checks that we read a message as the value that tshark has confirmed.
func checkParsedAgain[T any](t *testing.T, want, got T, err error) {
	t.Helper()
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("parsed (-want +got): %v\n%s", err, diff)
	}
}

func TestTsharkReadsTheLongestMCCH(t *testing.T) {
	var mcch rrc.MBSBroadcastConfiguration
	want := make(fieldValues)
	for i := range 1024 {
		session := rrc.MBSSessionInfo{
			ID:          rrc.MBSSessionID{TMGI: rrc.TMGI{Service: uint32(16400 * i)}, PLMNIndex: 1 + i%12},
			GRNTI:       uint16(65535 - i),
			Neighbours:  rrc.Some(uint8(i)),
			MTCHIndexes: rrc.MTCHIndexes{DRX: rrc.Some(i % 64)},
		}
		want.addText("nr-rrc.serviceId_r17", fmt.Sprintf("%06x", 16400*i))
		want.addInt("nr-rrc.plmn_Index", 1+i%12)
		want.addInt("nr-rrc.g_RNTI_r17", 65535-i)
		want.addText("nr-rrc.mtch_NeighbourCell_r17", fmt.Sprintf("%02x", i%256))
		want.addInt("nr-rrc.mtch_SchedulingInfo_r17", i%64)

		for bearer := range 1 + i%4 {
			channel := 1 + (i+bearer)%32
			session.Bearers = append(session.Bearers, rrc.MRB{LogicalChannel: channel})
			want.addInt("nr-rrc.logicalChannelIdentity_r17", channel)
		}
		mcch.Sessions = append(mcch.Sessions, session)
	}
	for i := range 8 {
		mcch.Neighbours = append(mcch.Neighbours, rrc.NeighbourCell{PCI: 1000 + i})
		want.addInt("nr-rrc.physCellId_r17", 1000+i)
	}

	message, err := mcch.Append(nil, rrc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	checkTsharkReads(t, rrc.ChannelMCCH, message, want)
	parsed, err := rrc.ParseMCCH(message, rrc.Standard)
	checkParsedAgain(t, mcch, parsed, err)
}

// longestSchedulingInfo returns 32 SI messages with 1 to 32 SIBs, and request resources for each.
func longestSchedulingInfo(want fieldValues) *rrc.SISchedulingInfo {
	info := &rrc.SISchedulingInfo{WindowLength: 5, RequestConfig: new(rrc.SIRequestConfig)}
	for i := range 32 {
		message := rrc.SchedulingInfo{Periodicity: 8 << (i % 7)}
		want.addInt("nr-rrc.si_Periodicity", i%7)
		for j := range i + 1 {
			index := (i + j) % 13 // SIB2 to SIB14
			message.SIBs = append(message.SIBs, rrc.SIBTypeInfo{Type: rrc.SIBType(2 + index), ValueTag: rrc.Some(j)})
			want.addInt("nr-rrc.type", index)
			want.addInt("nr-rrc.valueTag", j)
		}
		info.Messages = append(info.Messages, message)

		resources := rrc.SIRequestResources{PreambleStartIndex: 2 * i}
		info.RequestConfig.Resources = append(info.RequestConfig.Resources, resources)
		want.addInt("nr-rrc.ra_PreambleStartIndex", 2*i)
	}
	return info
}

// longestSchedulingInfoV1700 returns 32 SI messages with 1 to 32 SIBs.
func longestSchedulingInfoV1700(want fieldValues) *rrc.SISchedulingInfoV1700 {
	info := new(rrc.SISchedulingInfoV1700)
	for i := range 32 {
		message := rrc.SchedulingInfo2{WindowPosition: 8 * (i + 1), Periodicity: 512}
		want.addInt("nr-rrc.si_WindowPosition_r17", 8*(i+1))
		for j := range i + 1 {
			index := (i + j) % 7 // SIB15 to SIB21
			sib := rrc.SIBTypeInfo{Type: rrc.SIBType(15 + index), ValueTag: rrc.Some(j)}
			message.SIBs = append(message.SIBs, rrc.SIBTypeInfoV1700{SIBTypeInfo: sib})
			want.addInt("nr-rrc.type1_r17", index)
			want.addInt("nr-rrc.valueTag_r17", j)
		}
		info.Messages = append(info.Messages, message)
	}
	return info
}

func TestTsharkReadsTheLongestSchedulingLists(t *testing.T) {
	want := make(fieldValues)
	sib1 := rrc.SIB1{
		PLMN:            rrc.PLMN{MCC: "001", MNC: "01"},
		Scheduling:      longestSchedulingInfo(want),
		SchedulingV1700: longestSchedulingInfoV1700(want),
	}

	message, err := sib1.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	checkTsharkReads(t, rrc.ChannelSIB1, message, want)
	parsed, err := rrc.ParseSIB1(message)
	checkParsedAgain(t, sib1, parsed, err)
}

func TestTsharkReadsAnSIMessageOf32SIBs(t *testing.T) {
	var si rrc.SystemInformation
	want := make(fieldValues)
	for i := range 32 {
		si.SIBs = append(si.SIBs, &rrc.SIB6{MessageIdentifier: uint16(4352 + i)})
		want.addInt("nr-rrc.messageIdentifier", 4352+i)
	}

	message, err := si.Append(nil, rrc.Standard)
	if err != nil {
		t.Fatal(err)
	}
	checkTsharkReads(t, rrc.ChannelSI, message, want)
	parsed, err := rrc.ParseSystemInformation(message, rrc.Standard)
	checkParsedAgain(t, si, parsed, err)
}

func TestTsharkReadsTheLongestLTESchedulingList(t *testing.T) {
	sib1 := lte.SIB1{PLMN: rrc.PLMN{MCC: "001", MNC: "01"}, Band: 1, WindowLength: 40, ValueTag: 21}
	want := fieldValues{"lte-rrc.systemInfoValueTag": {"21"}}
	for i := range 32 {
		message := lte.SchedulingInfo{Periodicity: 8 << (i % 7)}
		want.addInt("lte-rrc.si_Periodicity", i%7)
		for j := range i {
			index := (i + j) % 10 // SIB3 to SIB12
			message.SIBs = append(message.SIBs, rrc.SIBType(3+index))
			want.addInt("lte-rrc.SIB_Type", index)
		}
		sib1.Messages = append(sib1.Messages, message)
	}

	message, err := sib1.Append(nil)
	if err != nil {
		t.Fatal(err)
	}
	checkTsharkReads(t, rrc.ChannelLTESIB1, message, want)
	parsed, err := lte.ParseSIB1(message)
	checkParsedAgain(t, sib1, parsed, err)
}
