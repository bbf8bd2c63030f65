package config

import (
	"testing"
	"time"
)

func TestEveryFormOfAYAMLTimestamp(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-04T05:00:00Z":        "2026-03-04T05:00:00Z",
		"2026-03-04 05:00:00Z":        "2026-03-04T05:00:00Z",
		"2026-03-04 05:00:00+08:00":   "2026-03-03T21:00:00Z",
		"2026-03-04t05:00:00.5-03:30": "2026-03-04T08:30:00.5Z",
		"2026-3-4  5:00:00 -5":        "2026-03-04T10:00:00Z",
		"2026-03-04T05:00:00+0530":    "2026-03-03T23:30:00Z",
		"2026-03-04 05:00:00":         "2026-03-04T05:00:00Z",
		"2026-03-04":                  "2026-03-04T00:00:00Z",
		"2026-02-30":                  "",
		"2026-03-04 25:00:00":         "",
		"2026-03-04 05:00:00 CET":     "",
		"04/03/2026":                  "",
	} {
		t.Run(text, func(t *testing.T) {
			date, err := ParseDate(text)
			if (err != nil) != (want == "") || (err == nil && date.Format(time.RFC3339Nano) != want) {
				t.Errorf("got %v, %v, want %q", date, err, want)
			}
		})
	}
}
