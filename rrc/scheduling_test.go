package rrc_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// number is the number that an ASN.1 name such as rf16, sibType6 or two stands for.
type number int

func numberIn(name string) number {
	words := map[string]number{"one": 1, "two": 2, "four": 4, "quarterT": 4}
	if n, ok := words[name]; ok {
		return n
	}
	n, _ := strconv.Atoi(strings.TrimLeftFunc(name, func(r rune) bool { return r > '9' }))
	return number(n)
}

func (n *number) UnmarshalText(name []byte) error {
	*n = numberIn(string(name))
	return nil
}

type messageJSON struct {
	Status      string `json:"si-BroadcastStatus"`
	Periodicity number `json:"si-Periodicity"`
	Position    int    `json:"si-WindowPosition"`
	SIBs        []struct {
		Type      number
		SIBType   struct{ Type1 number }
		ValueTag  rrc.Optional[int]
		AreaScope string
	} `json:"sib-MappingInfo"`
}

func (m messageJSON) value() rrc.SchedulingInfo {
	info := rrc.SchedulingInfo{NotBroadcasting: m.Status == "notBroadcasting", Periodicity: rrc.Frames(m.Periodicity)}
	for _, sib := range m.SIBs {
		info.SIBs = append(info.SIBs, rrc.SIBTypeInfo{
			Type: rrc.SIBType(sib.Type + sib.SIBType.Type1), ValueTag: sib.ValueTag, AreaScope: sib.AreaScope == "true",
		})
	}
	return info
}

type requestJSON struct {
	Occasions *struct {
		RACH struct {
			Index       int    `json:"prach-ConfigurationIndex"`
			FDM         number `json:"msg1-FDM"`
			Start       int    `json:"msg1-FrequencyStart"`
			Zone        int    `json:"zeroCorrelationZoneConfig"`
			Power       int    `json:"preambleReceivedTargetPower"`
			TransMax    number `json:"preambleTransMax"`
			RampingStep number `json:"powerRampingStep"`
			Window      number `json:"ra-ResponseWindow"`
		} `json:"rach-ConfigSI"`
		SSBs number `json:"ssb-perRACH-Occasion"`
	} `json:"rach-OccasionsSI"`
	Period    number                   `json:"si-RequestPeriod"`
	Resources []rrc.SIRequestResources `json:"si-RequestResources"`
}

func (r *requestJSON) value() *rrc.SIRequestConfig {
	if r == nil {
		return nil
	}
	config := &rrc.SIRequestConfig{Period: int(r.Period), Resources: r.Resources}
	if o := r.Occasions; o != nil {
		config.Occasions = &rrc.RACHOccasionsSI{
			PRACHConfigurationIndex: o.RACH.Index, Msg1FDM: int(o.RACH.FDM), Msg1FrequencyStart: o.RACH.Start,
			ZeroCorrelationZoneConfig: o.RACH.Zone, PreambleReceivedTargetPower: o.RACH.Power,
			PreambleTransMax: int(o.RACH.TransMax), PowerRampingStep: int(o.RACH.RampingStep),
			ResponseWindow: rrc.Slot(o.RACH.Window), SSBPerOccasion: float64(o.SSBs),
		}
	}
	return config
}

func schedulingFromJSON(t *testing.T, data json.RawMessage) *rrc.SISchedulingInfo {
	v := fromJSON[struct {
		Messages        []messageJSON `json:"schedulingInfoList"`
		Window          number        `json:"si-WindowLength"`
		Request         *requestJSON  `json:"si-RequestConfig"`
		RequestSUL      *requestJSON  `json:"si-RequestConfigSUL"`
		AreaID          string        `json:"systemInformationAreaID"`
		PWSValidityTime number
	}](t, data)
	info := &rrc.SISchedulingInfo{
		WindowLength: rrc.Slot(v.Window), PWSValidityTime: rrc.ValidityTime(v.PWSValidityTime),
		RequestConfig: v.Request.value(), RequestConfigSUL: v.RequestSUL.value(),
	}
	if id, err := strconv.ParseUint(v.AreaID, 16, 24); err == nil {
		info.AreaID = rrc.Some(uint32(id))
	}
	for _, message := range v.Messages {
		info.Messages = append(info.Messages, message.value())
	}
	return info
}

func schedulingV1700FromJSON(t *testing.T, data json.RawMessage) *rrc.SISchedulingInfoV1700 {
	info := new(rrc.SISchedulingInfoV1700)
	for _, message := range fromJSON[map[string][]messageJSON](t, data)["schedulingInfoList2"] {
		entry := rrc.SchedulingInfo2{WindowPosition: message.Position, Periodicity: rrc.Frames(message.Periodicity)}
		for _, sib := range message.value().SIBs {
			entry.SIBs = append(entry.SIBs, rrc.SIBTypeInfoV1700{SIBTypeInfo: sib})
		}
		info.Messages = append(info.Messages, entry)
	}
	return info
}

func pcchFromJSON(t *testing.T, data json.RawMessage) *rrc.PCCHConfig {
	v := fromJSON[struct {
		DefaultPagingCycle, Ns number
		NAndPagingFrameOffset  map[number]rrc.Frames
		First                  map[number][]int `json:"firstPDCCH-MonitoringOccasionOfPO"`
	}](t, data)
	config := &rrc.PCCHConfig{DefaultPagingCycle: rrc.Frames(v.DefaultPagingCycle), Ns: int(v.Ns)}
	for spacing, offset := range v.NAndPagingFrameOffset {
		config.FrameSpacing, config.FrameOffset = rrc.Frames(spacing), offset
	}
	for limit, occasions := range v.First {
		config.FirstOccasionLimit, config.FirstOccasions = int(limit), occasions
	}
	return config
}

func TestSchedulingVectors(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllRRC(t) {
		var want, got rrc.Field
		switch v.Type {
		case "SI-SchedulingInfo":
			want, got = schedulingFromJSON(t, v.Value), new(rrc.SISchedulingInfo)
		case "SI-SchedulingInfo-v1700":
			want, got = schedulingV1700FromJSON(t, v.Value), new(rrc.SISchedulingInfoV1700)
		case "PCCH-Config":
			want, got = pcchFromJSON(t, v.Value), new(rrc.PCCHConfig)
		case "BCCH-Config":
			coeff := fromJSON[map[string]number](t, v.Value)["modificationPeriodCoeff"]
			want, got = &rrc.BCCHConfig{ModificationPeriodCoeff: int(coeff)}, new(rrc.BCCHConfig)
		default:
			continue
		}
		checked++
		if encoded, err := rrc.EncodeField(want); err != nil || !bytes.Equal(encoded, v.Hex) {
			t.Errorf("%s: encoded %x, %v; want %x", v.Name, encoded, err, v.Hex)
		}
		if err := rrc.DecodeField(got, v.Hex); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s: decoded (-want +got): %v\n%s", v.Name, err, cmp.Diff(want, got))
		}
		if err := rrc.DecodeField(got, v.Hex[:len(v.Hex)-1]); !errors.Is(err, rrc.ErrTruncated) {
			t.Errorf("%s without its last octet: got %v, want ErrTruncated", v.Name, err)
		}
	}
	if checked != 11 {
		t.Errorf("checked %d vectors, want 11", checked)
	}
}

func TestUnknownSchedulingExtensionsAreKept(t *testing.T) {
	for name, want := range map[string]*rrc.SISchedulingInfo{
		"after pwsValidityTime": {PWSValidityTime: 5, Extensions: rrc.Extensions{nil, {0xab}}},
		"in its place":          {Extensions: rrc.Extensions{{0x80, 0xab}}},
		"a later value of it":   {Extensions: rrc.Extensions{{0xc0, 0x00}}},
	} {
		want.WindowLength = 10
		want.Messages = []rrc.SchedulingInfo{{Periodicity: 8, SIBs: []rrc.SIBTypeInfo{{Type: rrc.TypeSIB8}}}}
		encoded, err := rrc.EncodeField(want)
		got := new(rrc.SISchedulingInfo)
		if err = errors.Join(err, rrc.DecodeField(got, encoded)); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s: %v\n%s", name, err, cmp.Diff(want, got))
		}
	}
}
