package fakedu

import (
	"context"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/rrc"
)

// A clock is a DU's own time, which was at before when it last started or stopped.
type clock struct {
	scaling float64
	paused  bool
	before  time.Duration
	since   time.Time
}

func (c *clock) elapsed() time.Duration {
	if c.paused {
		return c.before
	}
	return c.before + time.Duration(float64(time.Since(c.since))/c.scaling)
}

func (c *clock) now() rrc.Slot { return Spacing.Slots(c.elapsed()) }

// Pause has the DU's frames stand still, as when ZeroMQ has no receiver, or go on. It still answers on F1.
func (d *DU) Pause(paused bool) {
	d.lock()
	defer d.mu.Unlock()
	d.clock.before = d.clock.elapsed()
	d.clock.since = time.Now()
	d.clock.paused = paused
}

// controlReports follows OCUDU, which has one subscription that every request ends.
func (d *DU) controlReports(a *association, control *f1ap.ReferenceTimeInformationReportingControl) f1ap.Message {
	if d.config.NoTimeReports {
		return nil
	}
	a.stopReports()
	switch control.Event {
	case f1ap.ReportOnDemand:
		if d.clock.elapsed() == 0 && d.clock.paused {
			return nil // it has had no frame yet
		}
		return d.timeReport(control.Transaction)
	case f1ap.ReportPeriodically:
		ctx, stop := context.WithCancel(context.Background())
		a.stopReports = stop
		a.reporters.Go(func() { d.reportPeriodically(ctx, a, control.Transaction, control.Period.Value) })
	case f1ap.StopReporting:
	}
	return nil
}

func (d *DU) reportPeriodically(ctx context.Context, a *association, id f1ap.TransactionID, period rrc.Frames) {
	ticker := time.NewTicker(time.Duration(float64(period.Duration()) * d.config.TimeScaling))
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		d.lock()
		report := d.timeReport(id)
		isSilent := d.clock.paused
		d.mu.Unlock()
		if !isSilent {
			_ = a.send(ctx, report) // an association that has ended shows at the next read
		}
	}
}

func (d *DU) timeReport(id f1ap.TransactionID) f1ap.Message {
	const referenceTimeOctets = 8
	frame := rrc.Frames(d.clock.elapsed() / rrc.Frames(1).Duration())
	return &f1ap.ReferenceTimeInformationReport{
		Transaction: id, Time: make([]byte, referenceTimeOctets), SFN: frame % rrc.SFNCycle,
	}
}
