package deliverysim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/testkit/chance"
)

const (
	// lead is how far ahead an alert is scheduled.
	lead = time.Second
	// startWait is how long after its start the operator looks at it. send waits as long for the nodes.
	startWait = 3 * time.Second
)

// schedule sends an alert as a CAP document with a later <effective>. The command lasts until
// the alert should be on the air, and succeeds if the list then shows no problem.
func (s *simulation) schedule(c *cbcProcess) command {
	o := s.newOrder(c)
	o.isCAP = true
	scheduled := s.sendOrder(o)
	scheduled.stops = o.replaced
	scheduled.line += fmt.Sprintf(" that is effective in %v", lead)
	o.sent = o.asCAP(time.Now().Add(lead))
	scheduled.call = func(ctx context.Context, client cbc.Client) (answer, error) {
		sent, err := client.Send(ctx, o.sent)
		time.Sleep(lead + startWait)
		if err != nil {
			return answer{}, err
		}
		return lookUp(ctx, client, sent.Alert)
	}
	return scheduled
}

// lookUp returns what the list says of an alert that was scheduled, and of those that it replaces.
func lookUp(ctx context.Context, client cbc.Client, sent *cbc.Alert) (answer, error) {
	alerts, err := client.List(ctx, math.MaxInt, false)
	var result cbc.Result
	for _, a := range alerts {
		if a.ID == sent.ID {
			result.Alert = a
		} else if slices.Contains(sent.Replaces, a.ID) {
			result.Ended = append(result.Ended, a)
		}
	}
	return answerOf(result), err
}

// missUpdate schedules a short Update, and has its CBC down from before its start until after its expiry.
func (s *simulation) missUpdate() {
	const (
		lead  = 8 * time.Second // longer than the command can take
		lasts = 2 * time.Second
	)
	candidates := s.referee.orders.where(func(o *order) bool { return o.isCAP && o.live() && o.cbc.repair == nil })
	if len(candidates) == 0 {
		return
	}
	updated := chance.OneOf(s.dice, candidates...)
	o := s.newOrder(updated.cbc)
	o.request.Replace = false
	o.request.RecheckSeconds.Value = 0
	s.referee.enter(o)
	o.withdrawn = true
	o.updates = updated
	o.expires = time.Now().Add(lead + lasts)
	_, err := o.cbc.client().Send(context.Background(), o.asCAP(time.Now().Add(lead)))
	s.must(err)

	s.transcript.printf("FAULT: %s is down for all the time of %s, which updates %s", o.cbc, o.text(), updated.text())
	o.cbc.crash()
	time.Sleep(time.Until(o.expires))
	o.cbc.start()
	o.cbc.ended = time.Now()
	s.excusedAt = time.Now()
}

func (o *order) asCAP(effective time.Time) alert.Request {
	const sent = "2000-01-01T00:00:00+00:00"
	kind := "<msgType>Alert</msgType>"
	if o.updates != nil {
		kind = fmt.Sprintf("<msgType>Update</msgType><references>lab,%d,%s</references>", o.updates.number, sent)
	}
	request := o.request
	request.Text = ""
	request.CAP = fmt.Appendf(nil, `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>%d</identifier><sender>lab</sender><sent>%s</sent><status>Actual</status>%s
		<info><effective>%s</effective><expires>%s</expires><headline>%s</headline></info></alert>`,
		o.number, sent, kind, effective.Format(time.RFC3339Nano), o.expires.Format(time.RFC3339Nano), o.text())
	return request
}
