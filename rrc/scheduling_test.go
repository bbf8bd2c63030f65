package rrc_test

import (
	"bytes"
	"encoding/json"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/malformed"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/rrc"
)

// messageJSON is an entry of either scheduling list as the vectors have it.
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
			Type:      rrc.SIBType(sib.Type + sib.SIBType.Type1), // each list has one of the two
			ValueTag:  sib.ValueTag,
			AreaScope: sib.AreaScope == "true",
		})
	}
	return info
}

// requestJSON is an SI-RequestConfig as the vectors have it.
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
			PRACHConfigurationIndex:     o.RACH.Index,
			Msg1FDM:                     int(o.RACH.FDM),
			Msg1FrequencyStart:          o.RACH.Start,
			ZeroCorrelationZoneConfig:   o.RACH.Zone,
			PreambleReceivedTargetPower: o.RACH.Power,
			PreambleTransMax:            int(o.RACH.TransMax),
			PowerRampingStep:            int(o.RACH.RampingStep),
			ResponseWindow:              rrc.Slot(o.RACH.Window),
			SSBPerOccasion:              float64(o.SSBs),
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
		WindowLength:     rrc.Slot(v.Window),
		PWSValidityTime:  rrc.ValidityTime(v.PWSValidityTime),
		RequestConfig:    v.Request.value(),
		RequestConfigSUL: v.RequestSUL.value(),
	}
	if v.AreaID != "" {
		id, err := strconv.ParseUint(v.AreaID, 16, 24)
		if err != nil {
			t.Fatal(err)
		}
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

	// A CHOICE is a map with one entry.
	for spacing, offset := range v.NAndPagingFrameOffset {
		config.FrameSpacing = rrc.Frames(spacing)
		config.FrameOffset = offset
	}
	for limit, occasions := range v.First {
		config.FirstOccasionLimit = int(limit)
		config.FirstOccasions = occasions
	}
	return config
}

// fieldOf returns the value of a vector, and an empty value of its type to decode into.
// Both are nil if the vector is not a part of SIB1.
func fieldOf(t *testing.T, v vectors.RRC) (value, empty rrc.Field) {
	switch v.Type {
	case "SI-SchedulingInfo":
		return schedulingFromJSON(t, v.Value), new(rrc.SISchedulingInfo)
	case "SI-SchedulingInfo-v1700":
		return schedulingV1700FromJSON(t, v.Value), new(rrc.SISchedulingInfoV1700)
	case "PCCH-Config":
		return pcchFromJSON(t, v.Value), new(rrc.PCCHConfig)
	case "BCCH-Config":
		coeff := fromJSON[map[string]number](t, v.Value)["modificationPeriodCoeff"]
		return &rrc.BCCHConfig{ModificationPeriodCoeff: int(coeff)}, new(rrc.BCCHConfig)
	}
	return nil, nil
}

func checkDecodesField(t *testing.T, want, empty rrc.Field, encoded []byte) {
	t.Helper()
	if err := rrc.DecodeField(empty, encoded); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, empty); diff != "" {
		t.Errorf("decoded (-want +got):\n%s", diff)
	}
}

func TestSchedulingVectors(t *testing.T) {
	checked := 0
	for _, v := range vectors.AllRRC(t) {
		want, empty := fieldOf(t, v)
		if want == nil {
			continue
		}
		checked++
		t.Run(v.Name, func(t *testing.T) {
			encoded, err := rrc.EncodeField(want)
			if err != nil || !bytes.Equal(encoded, v.Hex) {
				t.Errorf("encoded %x, %v; want %x", encoded, err, v.Hex)
			}
			checkDecodesField(t, want, empty, v.Hex)
			malformed.CheckTruncations(t, v.Hex, func(cut []byte) error { return rrc.DecodeField(empty, cut) })
		})
	}
	if checked != 11 {
		t.Errorf("checked %d vectors, want 11", checked)
	}
}

func TestUnknownSchedulingExtensionsAreKept(t *testing.T) {
	tests := map[string]*rrc.SISchedulingInfo{
		"after pwsValidityTime": {PWSValidityTime: 5, Extensions: rrc.Extensions{nil, {0xab}}},
		"in its place":          {Extensions: rrc.Extensions{{0x80, 0xab}}},
		"a later value of it":   {Extensions: rrc.Extensions{{0xc0, 0x00}}},
	}
	for name, want := range tests {
		t.Run(name, func(t *testing.T) {
			want.WindowLength = 10
			want.Messages = []rrc.SchedulingInfo{{Periodicity: 8, SIBs: []rrc.SIBTypeInfo{{Type: rrc.TypeSIB8}}}}
			encoded, err := rrc.EncodeField(want)
			if err != nil {
				t.Fatal(err)
			}
			checkDecodesField(t, want, new(rrc.SISchedulingInfo), encoded)
		})
	}
}
