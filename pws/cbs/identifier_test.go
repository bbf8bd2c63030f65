package cbs_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/pws/cbs"
)

func TestIdentifiers(t *testing.T) {
	tests := []struct {
		id, main cbs.MessageIdentifier
		etws     bool
		name     string
	}{
		{4351, 4351, false, "message 4351"},
		{4352, 4352, true, "earthquake"},
		{4359, 4359, true, "message 4359"},
		{4360, 4360, false, "message 4360"},
		{4372, 4372, false, "extreme alert"},
		{4373, 4373, false, "severe alert"},
		{4383, 4370, false, "national alert"},
		{4391, 4378, false, "severe alert"},
		{4395, 4382, false, "operator-defined alert"},
		{4396, 4396, false, "public safety"},
		{4399, 4398, false, "local test"},
		{4411, 4411, false, "alert for devices"},
		{4412, 4412, true, "alert for devices"},
	}
	for _, test := range tests {
		if id := test.id; id.MainLanguage() != test.main || id.IsETWS() != test.etws || id.Name() != test.name {
			t.Errorf("%d: main language %d, ETWS %t, %q; want %v", id, id.MainLanguage(), id.IsETWS(), id.Name(), test)
		}
	}
}

func TestSerialNumber(t *testing.T) {
	serial, err := cbs.NewSerialNumber(cbs.ScopePLMN, 682, 15)
	if serial != 0x6aaf || err != nil {
		t.Fatalf("got %s, %v", serial, err)
	}
	if serial.Scope() != cbs.ScopePLMN || serial.MessageCode() != 682 || serial.UpdateNumber() != 15 || !serial.UserAlert() || serial.Popup() {
		t.Errorf("%s does not give its fields back", serial)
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
		if got := warning.String(); got != want {
			t.Errorf("%#x is %q, want %q", uint16(warning), got, want)
		}
	}
}

func TestTrigger(t *testing.T) {
	want := cbs.Trigger{Warnings: []cbs.Key{{ID: 4370, Serial: 1234}}}
	message, err := want.Encode()
	if start := "\x01\x10\xc0\x11\x12\x04\xd2\x00"; err != nil || string(message.Contents[:8]) != start || len(message.Contents) != 84 {
		t.Fatalf("got %x, %v; want %x…", message.Contents, err, start)
	}
	if got, err := cbs.DecodeTrigger(message.Contents); err != nil || got.SharedAreas || !slices.Equal(got.Warnings, want.Warnings) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := cbs.DecodeTrigger(message.Contents[:6]); !errors.Is(err, cbs.ErrTrigger) {
		t.Errorf("cut short: got %v", err)
	}
	if _, err := (cbs.Trigger{Warnings: make([]cbs.Key, 21)}).Encode(); !errors.Is(err, cbs.ErrTrigger) {
		t.Errorf("21 warnings: got %v", err)
	}
}
