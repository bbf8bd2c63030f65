package scenario

import (
	"fmt"
	"math"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
)

// rehearse gives the alerts to a CBC without a node. That shows before any run what it refuses, and
// which ids and serial numbers it gives out. A run's CBC gets the same commands, and gives out the same.
func (s *Scenario) rehearse() error {
	now := s.start
	centre, err := cbc.NewSimulated(s.network, func() time.Time { return now })
	if err != nil {
		return err
	}
	for i := range s.steps {
		now = s.start.Add(s.steps[i].at)
		if err := s.rehearseStep(centre, &s.steps[i]); err != nil {
			return s.errorAt(s.steps[i].line, err)
		}
	}
	return nil
}

func (s *Scenario) rehearseStep(centre *cbc.Simulated, t *step) error {
	if _, err := centre.Step(); err != nil {
		return err
	}
	switch {
	case t.send != nil:
		result, err := centre.Send(t.send.planned)
		if err != nil {
			return err
		}
		s.noteResult(t.send, result)
	case t.cancel != "":
		m := findMessage(s.steps, t.cancel)
		if m.alertID == noAlert {
			return fmt.Errorf("%s starts no alert, so there is none to cancel", m.name)
		}
		return centre.Cancel(m.alertID)
	}
	return nil
}

// noteResult takes from the CBC's answer what a message has started.
func (s *Scenario) noteResult(m *message, result cbc.Result) {
	if result.Duplicate {
		m.alertID = result.Alert.ID
		m.repeats = senderOf(s.steps, m.alertID)
		s.noteAt(m.line, fmt.Sprintf("%s repeats %s, and is not sent again", m.name, m.repeats.name))
		return
	}
	if result.Note != "" {
		s.noteAt(m.line, result.Note)
	}
	if result.Alert == nil {
		return
	}

	m.alertID = result.Alert.ID
	m.onAir = math.MaxInt64
	for _, w := range result.Alert.Warnings {
		m.warnings = append(m.warnings, w.Warning)
		m.onAir = min(m.onAir, w.FirstBroadcast(result.Alert.Received).Sub(s.start))
	}
}

// senderOf returns the message that has started an alert.
func senderOf(steps []step, alertID uint64) *message {
	for _, t := range steps {
		if t.send != nil && t.send.alertID == alertID {
			return t.send
		}
	}
	return nil
}
