package integration

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/process"
)

// sightings is when a phone has shown an alert, and when it has last received it.
type sightings struct{ shown, last time.Time }

// sightingsOf reads what nrcast ue --json has printed. An ETWS primary notification has the empty text.
func sightingsOf(phone *process.Process) map[string]sightings {
	seen := make(map[string]sightings)
	for line := range strings.Lines(phone.Log.String()) {
		var event struct {
			Time        time.Time
			Event, Text string
		}
		if json.Unmarshal([]byte(line), &event) != nil {
			continue // the phone's log
		}
		of := seen[event.Text]
		if event.Event == "shown" {
			of.shown = event.Time
		}
		of.last = event.Time
		seen[event.Text] = of
	}
	return seen
}
