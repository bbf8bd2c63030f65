package scenario

import (
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// This file joins a run to the CBC, which alone decides when a warning starts, returns and stops.

// A delivery is what has become of one alert in a run.
type delivery struct {
	*message
	// isLive says that the alert has started, and has not ended.
	isLive bool
	audience
}

// A centre is the CBC of a run, with its N2 association.
type centre struct {
	*cbc.Simulated
	handler *free5gc.Handler
	// nextStep is the only time at which the agenda is to step the CBC. Entries for other times are out of date.
	nextStep time.Duration
	// isAsking is set while the node answers a request.
	isAsking bool
	// excuses has why cells have not started warnings, since a cell last failed or restarted.
	excuses map[excuse]bool
}

// An excuse is a cell's event that a warning is refused or waiting.
type excuse struct {
	cell rrc.CGI
	text string
}

func (r *run) startCBC() error {
	simulated, err := cbc.NewSimulated(r.network, r.date)
	if err != nil {
		return err
	}
	node := r.air.Node
	r.centre = centre{Simulated: simulated, handler: free5gc.NewHandler(node), excuses: map[excuse]bool{}}
	r.centre.Connect(free5gc.SetupRequest(node.Identity()), r.exchange)
	return nil
}

// exchange gives the node a request, and returns its answer.
func (r *run) exchange(request []byte) []byte {
	r.centre.isAsking = true
	response := r.centre.handler.Answer(r.air.Now, request)
	r.centre.isAsking = false
	r.captureNGAP(request)
	r.captureNGAP(response)
	return response
}

func (r *run) captureNGAP(pdu []byte) {
	if r.Capture != nil {
		r.Capture.NGAP(r.date(), pdu)
	}
}

// stepCBC has the CBC send what is due, and puts its next step on the agenda.
func (r *run) stepCBC() error {
	sleep, err := r.centre.Step()
	if err != nil {
		return err
	}
	for _, d := range r.deliveries {
		d.isLive = len(d.warnings) > 0 && r.centre.IsLive(d.alertID)
		if d.isLive && d.inside == nil {
			r.countInside(d)
		}
	}

	slot := r.air.Elapsed(1)
	at := r.now() + max(slot, (sleep+slot-1).Truncate(slot)) // rounded up, so that the time has come by then
	r.centre.nextStep = at
	r.schedule(at, func() error {
		if at != r.centre.nextStep {
			return nil
		}
		return r.stepCBC()
	})
	return nil
}

func (r *run) send(m *message) error {
	r.tell("step", "sends "+m.name)
	result, err := r.centre.Send(m.planned)
	if err != nil {
		return err
	}
	for _, ended := range result.Ended {
		r.tell("step", "ends "+senderOf(r.steps, ended.ID).name)
	}
	return r.stepCBC()
}

func (r *run) cancel(m *message) error {
	r.tell("step", "cancels "+m.name)
	if err := r.centre.Cancel(m.alertID); err != nil {
		return err
	}
	return r.stepCBC()
}

func (r *run) failCell(id rrc.CellIdentity) error {
	failed, err := r.air.Node.FailCells(r.air.Now, id)
	if err != nil || len(failed) == 0 {
		return err
	}
	return r.indicate(free5gc.FailureIndication(r.air.Node.Identity(), failed...))
}

func (r *run) restartCell(id rrc.CellIdentity) error {
	restarted, err := r.air.Node.RestartCells(r.air.Now, id)
	if err != nil {
		return err
	}
	for _, indication := range free5gc.RestartIndications(r.air.Node.Identity(), restarted...) {
		if err := r.indicate(indication); err != nil {
			return err
		}
	}
	return nil
}

// indicate tells the CBC that cells have lost their warnings.
func (r *run) indicate(indication free5gc.Message) error {
	pdu, err := free5gc.Marshal(indication)
	if err != nil {
		return err
	}
	r.captureNGAP(pdu)
	clear(r.centre.excuses)
	r.centre.Indicate(indication)
	return r.stepCBC()
}

// warningEvent leaves out what the node only says again because the CBC repeats its requests.
func (r *run) warningEvent(event pws.Event) {
	if event.Kind == pws.Duplicate {
		return
	}
	if event.Kind == pws.Refused || event.Kind == pws.Waiting {
		said := excuse{cell: event.Cell, text: event.String()}
		if r.centre.isAsking && r.centre.excuses[said] {
			return
		}
		r.centre.excuses[said] = true
	}
	r.nodeEvent(event.Slot, event.Cell, event, event.Kind == pws.Refused)
}

func (r *run) delivery(m *message) *delivery {
	return r.deliveries[slices.IndexFunc(r.deliveries, func(d *delivery) bool { return d.message == m })]
}
