package cu

import (
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
	"github.com/nrcast/nrcast/rrc"
)

// This file has a DU report its frame numbers (TS 38.473 §8.12). A DU keeps only one subscription to them. So a
// relay holds that itself, and passes on to the real CU the reports that it has asked for. The caller holds the
// lock.

const (
	// firstReportWithin is how long a DU has to report, before the log says that it does not.
	firstReportWithin = 3 * time.Second
	// reminderInterval is how often a DU that has ceased to report is asked again.
	reminderInterval = 2 * time.Second
)

// A timeSubscription is the state of one DU's reports.
type timeSubscription struct {
	askedAt time.Duration
	// saidUnreported and saidStill say what has last been logged.
	saidUnreported, saidStill bool
	forCU                     cuSubscription
}

// A cuSubscription is what the real CU has asked for.
type cuSubscription struct {
	// demands has the transactions of its requests for one report.
	demands []f1ap.TransactionID
	// period is zero unless it wants periodic reports, which go under transaction.
	period      rrc.Frames
	transaction f1ap.TransactionID
	// waited is how many frames have passed since its last report was due. sfn is the DU's latest.
	waited rrc.Frames
	sfn    rrc.Optional[rrc.Frames]
}

// askForTime asks for a report at once, and then for periodic ones.
func (l *link) askForTime() {
	l.time.askedAt = l.cu.now()
	period := schedule.ReportingPeriod
	for l.time.forCU.period%period != 0 { // so that one of our reports falls on each of the CU's
		period /= 2
	}

	id := l.transactions.pick()
	for _, control := range []f1ap.ReferenceTimeInformationReportingControl{
		{Transaction: id, Event: f1ap.ReportOnDemand},
		{Transaction: id, Event: f1ap.ReportPeriodically, Period: rrc.Some(period)},
	} {
		_ = l.send(&control) // its values are all in range
	}
}

// watchTime logs when a DU's frames are unreported, stand still or go on. If they stand still it asks again, as
// the DU may only have lost its subscription.
func (l *link) watchTime() {
	now := l.cu.now()
	sinceAsked := now - l.time.askedAt
	if !l.du.ReportsTime() && !l.time.saidUnreported && sinceAsked >= firstReportWithin {
		l.time.saidUnreported = true
		l.log.Warn("the DU does not report its frames, so the wall clock times its broadcasts; " +
			"if it is slow, or waits for a UE over ZeroMQ, they are cut short and cancels are confirmed too early")
	}

	standsStill := l.du.StandsStill(now)
	switch {
	case standsStill && !l.time.saidStill:
		l.log.Warn("the DU's frames stand still, and its warnings and cancels wait for them")
	case !standsStill && l.time.saidStill:
		l.log.Info("the DU's frames go on")
	}
	l.time.saidStill = standsStill
	if standsStill && sinceAsked >= reminderInterval {
		l.askForTime()
	}
}

// takeTimeReport gives the schedule the DU's frame number. It returns a copy of the report for each request of the
// real CU that it answers.
func (l *link) takeTimeReport(pdu []byte) (forCU [][]byte) {
	message, _ := f1ap.Parse(pdu) // one that cannot be read tells nobody the time
	report, isReport := message.(*f1ap.ReferenceTimeInformationReport)
	if !isReport || report.Time == nil || l.du == nil {
		return nil
	}
	if !l.du.ReportsTime() {
		l.log.Info("the DU reports its frames, which time its broadcasts")
	}
	l.du.ReportTime(l.cu.now(), report.SFN)

	for _, id := range l.time.forCU.answeredBy(report.SFN) {
		forCU = append(forCU, renumbered(pdu, id))
	}
	return forCU
}

// answeredBy returns the transactions for which a report is due.
func (s *cuSubscription) answeredBy(sfn rrc.Frames) []f1ap.TransactionID {
	due := s.demands
	s.demands = nil
	if s.sfn.Present {
		s.waited += schedule.FramesBetween(s.sfn.Value, sfn)
	}
	s.sfn = rrc.Some(sfn)
	if s.period > 0 && s.waited >= s.period {
		s.waited %= s.period
		due = append(due, s.transaction)
	}
	return due
}

// takeTimeControl makes a request of the real CU's part of our subscription.
func (l *link) takeTimeControl(control *f1ap.ReferenceTimeInformationReportingControl) {
	forCU := &l.time.forCU
	switch control.Event {
	case f1ap.ReportOnDemand:
		if len(forCU.demands) < transactionIDs { // a DU that never reports would let them pile up
			forCU.demands = append(forCU.demands, control.Transaction)
		}
	case f1ap.ReportPeriodically:
		*forCU = cuSubscription{demands: forCU.demands, period: control.Period.Value, transaction: control.Transaction}
	case f1ap.StopReporting:
		forCU.period = 0
	}
	l.askForTime()
}

// isAboutTimeControl reports whether an Error Indication refuses our own request for frame reports. If the real CU
// has asked for them too, it has to see the refusal.
func (l *link) isAboutTimeControl(diagnostics f1ap.Diagnostics) bool {
	cuHasAsked := l.time.forCU.period > 0 || l.time.forCU.demands != nil
	return !cuHasAsked && diagnostics.Procedure == rrc.Some[int64](f1ap.ProcedureReferenceTimeReportingControl)
}

func isTimeReport(pdu []byte) bool {
	header, err := f1ap.ParseHeader(pdu)
	return err == nil && header.Is(new(f1ap.ReferenceTimeInformationReport))
}
