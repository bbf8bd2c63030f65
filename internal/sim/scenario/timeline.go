package scenario

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// An Entry is a line of the timeline.
type Entry struct {
	Seconds float64 `json:"seconds"`
	Who     string  `json:"who"`
	What    string  `json:"what"`
}

func (e Entry) String() string { return fmt.Sprintf("%9.3f s  %-14s %s\n", e.Seconds, e.Who, e.What) }

func (r *run) tell(who, what string) { r.tellAt(r.air.Now, who, what) }

func (r *run) tellAt(slot rrc.Slot, who, what string) {
	if r.OnEntry != nil {
		r.OnEntry(Entry{Seconds: seconds(r.air.Elapsed(slot)), Who: who, What: what})
	}
}

func (r *run) nodeEvent(slot rrc.Slot, cgi rrc.CGI, event fmt.Stringer, isRefusal bool) {
	who := "node"
	if cgi != (rrc.CGI{}) {
		who = "cell " + cgi.Cell.String()
	}
	r.tellAt(slot, who, event.String())
	if isRefusal {
		r.refusals = append(r.refusals, fmt.Sprintf("at %s, %s: %s", r.air.Elapsed(slot), who, event))
	}
}

// phoneEvent leaves out the steps of reading, and a silence that only repeats.
func (r *run) phoneEvent(p *phone, event *ue.Event) {
	if r.OnEntry == nil || event.Kind == ue.Paged || event.Kind == ue.Reading || event.Kind == ue.SIBAcquired {
		return
	}
	what := event.String()
	if event.Kind == ue.Silent {
		if p.silences[what] {
			return
		}
		if p.silences == nil {
			p.silences = make(map[string]bool)
		}
		p.silences[what] = true
	}
	r.tellAt(event.Slot, p.name(), what)
}
