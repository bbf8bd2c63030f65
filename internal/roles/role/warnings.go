package role

import (
	"errors"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// CellLog returns the log with a cell's identity on each line.
func (s Surroundings) CellLog(cell rrc.CellIdentity) *logrus.Entry {
	return s.Log.WithField("cell", cell.String())
}

// WarningLogger registers a counter, and returns a function that counts and logs what happens to a gNB's warnings.
func (s Surroundings) WarningLogger() func(pws.Event) {
	eventCount := s.Counter("gnb_warning_events_total", "What has happened to warnings in cells.", "event")
	return func(e pws.Event) {
		eventCount.WithLabelValues(e.Kind.String()).Inc()
		s.CellLog(e.Cell.Cell).Log(logLevelOf(e), e)
	}
}

func logLevelOf(e pws.Event) logrus.Level {
	switch {
	case e.Kind == pws.Duplicate || e.Kind == pws.Waiting || errors.Is(e.Reason, pws.ErrNoCell):
		return logrus.DebugLevel // a CBC repeats its requests, so these would fill the log
	case e.Reason != nil:
		return logrus.WarnLevel
	}
	return logrus.InfoLevel
}
