package scenario

import (
	"slices"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// A delivery is what has become of one alert in a run.
type delivery struct {
	*message
	cancelled bool
	audience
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
		r.countInside(d)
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

// isLive reports whether the alert has started, and has not yet expired or been cancelled.
func (r *run) isLive(d *delivery) bool {
	return slices.ContainsFunc(r.live, func(w *alert.Warning) bool { return d.has(w.Key) })
}
