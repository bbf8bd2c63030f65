package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

func TestAnIncompleteChangeSaysWhatIsLeft(t *testing.T) {
	const (
		silent   = "4371/0x4010: gNB 2 of 208/93: no answer"
		unstored = "its end is not stored, as the store cannot be written; " +
			"if the server restarts before it is, the alert is live again"
	)
	ended := func(id uint64, problems ...string) *cbc.Alert {
		return &cbc.Alert{ID: id, State: cbc.Cancelled, Problems: problems}
	}
	for name, test := range map[string]struct {
		alerts []*cbc.Alert
		want   []string // the start of each line
	}{
		"not reached": {
			alerts: []*cbc.Alert{ended(1), {ID: 2, State: cbc.Live, Problems: []string{silent}}},
			want:   []string{"alert 2 is stored, but not confirmed on the air in the whole area"},
		},
		"not stopped": {
			alerts: []*cbc.Alert{ended(1, silent), ended(2, silent), nil},
			want:   []string{"alerts 1, 2 are ended, but not yet stopped"},
		},
		"not stored": {
			alerts: []*cbc.Alert{ended(1, unstored)},
			want:   []string{"alert 1 is ended, but the end is not stored"},
		},
		"both": {
			alerts: []*cbc.Alert{ended(1, silent, unstored)},
			want:   []string{"alert 1 is ended, but not yet stopped", "alert 1 is ended, but the end is not stored"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			err := checkComplete(test.alerts...)
			if err == nil || !slices.EqualFunc(strings.Split(err.Error(), "\n"), test.want, strings.HasPrefix) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		})
	}
}
