package rrc

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A ServiceTime is a t-Service or t-ServiceStart: a number of 10 ms steps since the
// start of 1900 in UTC (§6.3.1). Leap seconds are not counted, as in Unix time.
type ServiceTime int64

const (
	serviceTimeBits  = 39
	serviceTimeStep  = 10                 // ms
	serviceTimeStart = -2_208_988_800_000 // in ms of Unix time
)

// NewServiceTime rounds up to a step, as the exact time lies within the step before the
// one that is sent (§6.3.1). The last time that fits is in 2074.
func NewServiceTime(t time.Time) (ServiceTime, error) {
	const step = serviceTimeStep * time.Millisecond
	rounded := t.Add(step - 1).Truncate(step)
	first := ServiceTime(0).Time()
	end := ServiceTime(1 << serviceTimeBits).Time()
	if t.Before(first) || !rounded.Before(end) {
		return 0, fmt.Errorf("%w: t-Service is %s, not from %s up to %s", ErrRange,
			t.Format(time.RFC3339Nano), first.Format(time.RFC3339Nano), end.Format(time.RFC3339Nano))
	}
	return ServiceTime((rounded.UnixMilli() - serviceTimeStart) / serviceTimeStep), nil
}

// Time returns the time, in UTC.
func (t ServiceTime) Time() time.Time {
	return time.UnixMilli(serviceTimeStart + int64(t)*serviceTimeStep).UTC()
}

func writeServiceTime(w *uper.Writer, name string, t Optional[ServiceTime]) {
	if t.Present {
		writeWideInt(w, name, int64(t.Value), serviceTimeBits)
	}
}

func readServiceTime(r *uper.Reader, present bool, name string) Optional[ServiceTime] {
	if !present {
		return Optional[ServiceTime]{}
	}
	return Some(ServiceTime(r.Bits(name, serviceTimeBits)))
}

// An EpochTime names the start of a subframe, within a cycle of 10.24 s (§6.3.2).
//
// Its functions count time from a start of SFN 0, which is what
// [SubcarrierSpacing.Duration] returns for a [Slot].
type EpochTime struct {
	SFN      int `json:"sfn"`
	Subframe int `json:"subFrameNR"`
}

// NewEpochTime returns the subframe in which t lies.
func NewEpochTime(t time.Duration) (EpochTime, error) {
	if t < 0 {
		return EpochTime{}, fmt.Errorf("%w: epochTime is %v, which is before SFN 0", ErrRange, t)
	}
	subframes := int((t % SFNCycle.Duration()).Milliseconds())
	return EpochTime{SFN: subframes / subframesPerFrame, Subframe: subframes % subframesPerFrame}, nil
}

// Next returns the epoch of the serving cell for a SIB19 that was received at the given
// time. Its frame is the current one, or else the next that has the SFN.
func (e EpochTime) Next(received time.Duration) time.Duration {
	current := received.Truncate(Frames(1).Duration())
	cycle := SFNCycle.Duration()
	frame := received.Truncate(cycle) + Frames(e.SFN).Duration()
	if frame < current {
		frame += cycle
	}
	return frame + time.Duration(e.Subframe)*time.Millisecond
}

// Nearest returns the epoch of a neighbour cell for a SIB19 that was received at the
// given time. Its frame is the nearest that has the SFN, and may be past.
func (e EpochTime) Nearest(received time.Duration) time.Duration {
	cycle := SFNCycle.Duration()
	return e.Next(received+cycle/2) - cycle
}

func (e *EpochTime) write(w *uper.Writer) {
	w.Int("epochTime.sfn", e.SFN, 0, int(SFNCycle)-1)
	w.Int("epochTime.subFrameNR", e.Subframe, 0, subframesPerFrame-1)
}

func (e *EpochTime) read(r *uper.Reader) {
	e.SFN = r.Int("sfn", 0, int(SFNCycle)-1)
	e.Subframe = r.Int("subFrameNR", 0, subframesPerFrame-1)
}
