package deliverysim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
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
	scheduled := s.sendOrder(o)
	scheduled.line += fmt.Sprintf(", as CAP that is effective in %v", lead)
	scheduled.call = func(ctx context.Context, client cbc.Client) (answer, error) {
		request := o.request
		request.Text = ""
		request.CAP = o.asCAP(time.Now().Add(lead))
		sent, err := client.Send(ctx, request)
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
	return answer{printed: result.String(), complete: result.Complete()}, err
}

func (o *order) asCAP(effective time.Time) []byte {
	return fmt.Appendf(nil, `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
		<identifier>%d</identifier><sender>lab</sender><status>Actual</status><msgType>Alert</msgType>
		<info><effective>%s</effective><expires>%s</expires><headline>%s</headline></info></alert>`,
		o.number, effective.Format(time.RFC3339Nano), o.expires.Format(time.RFC3339Nano), o.text())
}
