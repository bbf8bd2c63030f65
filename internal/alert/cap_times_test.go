package alert_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
)

// documentOf returns an alert that was sent at 13:00, with an <info> of the same text for each content.
func documentOf(contents ...string) []byte {
	var infos strings.Builder
	for _, content := range contents {
		fmt.Fprintf(&infos, `<info><urgency>Immediate</urgency><severity>Extreme</severity>
			<certainty>Observed</certainty><headline>Go</headline>%s
			<area><circle>48,11 5</circle></area></info>`, content)
	}
	return fmt.Appendf(nil, `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>1</identifier><sender>lab</sender><sent>2026-01-31T13:00:00Z</sent>
		<status>Actual</status><msgType>Alert</msgType>%s</alert>`, infos.String())
}

func effectiveAt(clock string) string { return "<effective>2026-01-31T" + clock + ":00Z</effective>" }
func expiresAt(clock string) string   { return "<expires>2026-01-31T" + clock + ":00Z</expires>" }

// timesOf gives the start and the end of each warning, counted from now, followed by the notes.
func timesOf(plan alert.Plan, now time.Time) string {
	var spans []string
	for _, w := range plan.Warnings {
		spans = append(spans, fmt.Sprintf("%g-%g", w.FirstBroadcast(now).Sub(now).Hours(), w.Expires.Sub(now).Hours()))
	}
	return fmt.Sprint(spans, plan.Notes)
}

func TestWhenAnInfoIsOnTheAir(t *testing.T) {
	tests := []struct {
		name   string
		infos  []string
		replay bool
		want   string
	}{
		{name: "effective earlier", infos: []string{effectiveAt("09:00")}, want: "[0-1] []"},
		{name: "the duration counts from effective", infos: []string{effectiveAt("16:00")}, want: "[3-4] []"},
		{name: "two past starts are one", infos: []string{effectiveAt("09:00"), effectiveAt("10:00")}, want: "[0-1]"},
		{name: "two starts", infos: []string{effectiveAt("16:00"), ""}, want: "[3-4 0-1]"},
		{
			name:  "one start in two zones",
			infos: []string{effectiveAt("16:00"), "<effective>2026-01-31T17:00:00+01:00</effective>"},
			want:  "[3-4]",
		},
		{name: "no time at all", infos: []string{effectiveAt("16:00") + expiresAt("15:00")}, want: "is not after"},
		{name: "unreadable", infos: []string{"<effective>soon</effective>"}, want: "[0-1] [it starts at once"},
		{name: "far ahead", infos: []string{"<effective>9999-12-31T23:59:00Z</effective>"}, want: "more than a year"},
		{
			name:  "the longest duration counts from effective",
			infos: []string{effectiveAt("16:00") + "<expires>2027-01-01T00:00:00Z</expires>"},
			want:  "[3-723]",
		},
		{
			name:  "past",
			infos: []string{"", "<urgency>Past</urgency>" + expiresAt("20:00")},
			want:  "[0-1] [<info> 2 is left",
		},
		{
			name:  "all-clear among other responses",
			infos: []string{"<responseType>Monitor</responseType><responseType>AllClear</responseType>", ""},
			want:  "[0-1] [<info> 1 is left",
		},
		{name: "a replay", infos: []string{effectiveAt("09:00") + expiresAt("15:00")}, replay: true, want: "[0-2]"},
		{
			name:   "a replay keeps the distance of two starts",
			infos:  []string{effectiveAt("18:00"), effectiveAt("16:00")},
			replay: true,
			want:   "[2-3 0-1]",
		},
		{
			name:   "a replay does not wait for what is left out",
			infos:  []string{"<severity>Minor</severity>", expiresAt("12:00"), effectiveAt("16:00")},
			replay: true,
			want:   "[0-1]",
		},
		{name: "a replay without any time", infos: []string{expiresAt("13:00")}, replay: true, want: "[0-1] [it had"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			now := sent
			if test.replay {
				now = sent.AddDate(3, 0, 0)
			}
			plan, err := network.Plan(alert.Request{CAP: documentOf(test.infos...), Replay: test.replay}, now)
			if got := fmt.Sprint(timesOf(plan, now), err); !strings.Contains(got, test.want) {
				t.Errorf("got %s, want %q in it", got, test.want)
			}
		})
	}
}
