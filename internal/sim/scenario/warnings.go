package scenario

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A delivery is what has become of one alert in a run.
type delivery struct {
	*message
	cancelled bool
	// inside says of each phone whether it was in the area when the alert went on the air.
	inside []bool
	// shown has, for each phone, the parts of the alert that it has shown.
	shown [][]showing
	// strays has the phones that have shown it while outside the area.
	strays map[*phone]bool
}

type showing struct {
	at    time.Duration
	alert *ue.Alert
}

func (s showing) isSamePart(other showing) bool {
	return s.alert.Key == other.alert.Key && s.alert.Primary == other.alert.Primary
}

// send stands in for the CBC: it starts each warning when that is due, and stops it when it expires.
func (r *run) send(m *message) {
	r.tell("step", "sends "+m.name)
	for _, earlier := range m.ends {
		r.cancel(earlier)
	}
	d := r.delivery(m)
	for i := range m.plan.Warnings {
		warning := &m.plan.Warnings[i]
		r.schedule(warning.FirstBroadcast(r.date()).Sub(r.start), func() error { return r.startWarning(d, warning) })
		r.schedule(warning.Expires.Sub(r.start), func() error {
			r.stopWarning(warning)
			return nil
		})
	}
}

func (r *run) delivery(m *message) *delivery {
	return r.deliveries[slices.IndexFunc(r.deliveries, func(d *delivery) bool { return d.message == m })]
}

func (r *run) startWarning(d *delivery, warning *alert.Warning) error {
	if d.cancelled {
		return nil
	}
	if d.inside == nil {
		for _, p := range r.phones {
			d.inside = append(d.inside, r.isMeantFor(d.message, p))
		}
	}
	r.live = append(r.live, warning)
	return r.writeReplace(warning)
}

func (r *run) writeReplace(warning *alert.Warning) error {
	transfers, err := warning.Starts(r.date())
	r.transfer(transfers)
	return err
}

// reload sends a cell its live warnings again after its restart. A beam takes them up by itself.
func (r *run) reload(c *cell) error {
	if c.isBeam {
		return nil
	}
	for _, warning := range r.live {
		if !c.isNamedBy(warning) {
			continue
		}
		forCell := *warning
		forCell.TAIs = nil
		forCell.Cells = []rrc.CGI{c.cgi}
		if err := r.writeReplace(&forCell); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) cancel(m *message) {
	r.tell("step", "cancels "+m.name)
	r.delivery(m).cancelled = true
	for i := range m.plan.Warnings {
		r.stopWarning(&m.plan.Warnings[i])
	}
}

func (r *run) stopWarning(warning *alert.Warning) {
	if i := slices.Index(r.live, warning); i >= 0 {
		r.live = slices.Delete(r.live, i, i+1)
		r.transfer(warning.Stops())
	}
}

// transfer stands in for the AMF, and gives the node the requests for its RAT.
func (r *run) transfer(transfers []namf.Transfer) {
	for _, transfer := range transfers {
		if transfer.RAT.Value != r.gnb.Node.RAT {
			continue
		}
		answer := r.handler.Answer(r.air.Now, transfer.PDU)
		if r.Capture != nil {
			r.Capture.NGAP(r.date(), transfer.PDU)
			r.Capture.NGAP(r.date(), answer)
		}
	}
}

func (r *run) recordShown(p *phone, event *ue.Event) {
	for _, d := range r.deliveries {
		if !d.has(event.Alert.Key) {
			continue
		}
		d.shown[p.index] = append(d.shown[p.index], showing{at: r.air.Elapsed(event.Slot), alert: event.Alert})
		if !r.isMeantFor(d.message, p) {
			d.strays[p] = true
		}
	}
}
