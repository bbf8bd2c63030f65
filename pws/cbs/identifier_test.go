package cbs_test

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/nrcast/nrcast/pws/cbs"
)

func TestIdentifiers(t *testing.T) {
	tests := []struct {
		id, main cbs.MessageIdentifier
		etws     bool
		name     string
	}{
		{id: 4351, main: 4351, name: "message 4351"},
		{id: 4352, main: 4352, etws: true, name: "earthquake"},
		{id: 4359, main: 4359, etws: true, name: "message 4359"},
		{id: 4360, main: 4360, name: "message 4360"},
		{id: 4372, main: 4372, name: "extreme alert"},
		{id: 4373, main: 4373, name: "severe alert"},
		{id: 4383, main: 4370, name: "national alert"},
		{id: 4391, main: 4378, name: "severe alert"},
		{id: 4395, main: 4382, name: "operator-defined alert"},
		{id: 4396, main: 4396, name: "public safety"},
		{id: 4399, main: 4398, name: "local test"},
		{id: 4411, main: 4411, name: "alert for devices"},
		{id: 4412, main: 4412, etws: true, name: "alert for devices"},
	}
	for _, test := range tests {
		t.Run(strconv.Itoa(int(test.id)), func(t *testing.T) {
			id := test.id
			if id.MainLanguage() != test.main || id.IsETWS() != test.etws || id.Name() != test.name {
				t.Errorf("main language %d, ETWS %t, %q; want %v", id.MainLanguage(), id.IsETWS(), id.Name(), test)
			}
		})
	}
}

func TestSerialNumber(t *testing.T) {
	serial, err := cbs.NewSerialNumber(cbs.ScopePLMN, 682, 15)
	if serial != 0x6aaf || err != nil {
		t.Fatalf("got %s, %v", serial, err)
	}
	if serial.Scope() != cbs.ScopePLMN || serial.MessageCode() != 682 || serial.UpdateNumber() != 15 {
		t.Errorf("%s does not give its fields back", serial)
	}
	if !serial.UserAlert() || serial.Popup() {
		t.Errorf("%s has user alert %t and popup %t", serial, serial.UserAlert(), serial.Popup())
	}
	if got := serial.Updated(); got != 0x6aa0 {
		t.Errorf("the update number wraps to %s, want 0x6aa0", got)
	}
	if _, err := cbs.NewSerialNumber(cbs.ScopePLMN, 1024, 0); err == nil {
		t.Error("message code 1024 was accepted")
	}
}

func TestWarningType(t *testing.T) {
	for warning, want := range map[cbs.WarningType]string{
		0x0380: "tsunami, alarm, popup", 0x0600: "ETWS test", 0x0a80: "reserved type 5, popup",
	} {
		t.Run(want, func(t *testing.T) {
			if got := warning.String(); got != want {
				t.Errorf("%#x is %q", uint16(warning), got)
			}
		})
	}
}

func TestTrigger(t *testing.T) {
	want := cbs.Trigger{Warnings: []cbs.Key{{ID: 4370, Serial: 1234}}}
	message, err := want.Encode()
	const start = "\x01\x10\xc0\x11\x12\x04\xd2\x00"
	if err != nil || string(message.Contents[:8]) != start || len(message.Contents) != 84 {
		t.Fatalf("got %x, %v; want %x…", message.Contents, err, start)
	}
	got, err := cbs.DecodeTrigger(message.Contents)
	if err != nil || got.SharedAreas || !slices.Equal(got.Warnings, want.Warnings) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := cbs.DecodeTrigger(message.Contents[:6]); !errors.Is(err, cbs.ErrTrigger) {
		t.Errorf("cut short: got %v", err)
	}
	if _, err := (cbs.Trigger{Warnings: make([]cbs.Key, 21)}).Encode(); !errors.Is(err, cbs.ErrTrigger) {
		t.Errorf("21 warnings: got %v", err)
	}
}
