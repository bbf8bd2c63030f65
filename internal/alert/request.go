// Package alert turns an alert, typed by a person or read from a CAP document, into
// the warnings that broadcast it. It keeps no state, and takes the time as an argument.
//
// [Network.Plan] makes a [Plan] of a [Request]. The plan has a [Warning] for each text,
// and each warning gives the NGAP PDUs that start and stop it.
package alert

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/rrc"
)

// The defaults and limits of an alert's timing.
const (
	DefaultPeriod   = 10 * time.Second
	DefaultDuration = time.Hour
	MaxPeriod       = 131071 * time.Second // the range of NGAP's Repetition Period
	MaxDuration     = 30 * 24 * time.Hour
	// DefaultPrimaryDuration is that of our own nodes.
	DefaultPrimaryDuration = time.Minute
)

// A Request is an alert to send: a text with its places, or a CAP document. Beside a document,
// a text takes the place of its own, and places are for when it has no usable area.
type Request struct {
	Options
	Text     string `json:"text,omitzero"`
	Language string `json:"language,omitzero"`
	Places
	CAP []byte `json:"cap,omitzero"`
	// Pick chooses one of several alerts in CAP, by its number from 1 or by its identifier.
	Pick string `json:"pick,omitzero"`
	// Replay moves the times of CAP so that it begins at present, and makes it a new alert.
	Replay bool `json:"replay,omitzero"`
}

// Options is the settings that apply to a typed text and to a CAP document alike.
type Options struct {
	// Type names the class of the alert, and ID gives its message identifier instead.
	// A typed text needs one of them. For CAP, they override the document's class.
	Type string               `json:"type,omitzero"`
	ID   rrc.Optional[uint16] `json:"messageIdentifier,omitzero"`
	// Everywhere lets an alert without a usable area go to all cells.
	Everywhere bool `json:"everywhere,omitzero"`
	// Replace ends every other alert, or for a CAP Test or Exercise every other rehearsal.
	Replace bool `json:"replace,omitzero"`
	// PeriodSeconds is the time between broadcasts, or 0 for [DefaultPeriod].
	PeriodSeconds int `json:"periodSeconds,omitzero"`
	// DurationSeconds is how long the alert is live, or 0 for [DefaultDuration].
	// The <expires> of a CAP document overrides it.
	DurationSeconds int `json:"durationSeconds,omitzero"`
	// RecheckSeconds is the time between the geo-fencing triggers that have phones outside
	// the shapes check their position again, or 0 for none. It defaults to [Network.Recheck].
	RecheckSeconds rrc.Optional[int] `json:"recheckSeconds,omitzero"`
	// MaxWaitSeconds is how long a phone may look for its position. Without it, the phone decides.
	MaxWaitSeconds rrc.Optional[int] `json:"maxWaitSeconds,omitzero"`
}

func (o Options) checkTiming() error {
	if o.PeriodSeconds < 0 || o.PeriodSeconds > int(MaxPeriod.Seconds()) {
		return fmt.Errorf("the period must be from 1s to %v", MaxPeriod)
	}
	if o.DurationSeconds < 0 || o.DurationSeconds > int(MaxDuration.Seconds()) {
		return fmt.Errorf("the duration must be from 1s to %v", MaxDuration)
	}
	return o.checkFenceOptions()
}

func (o Options) period() time.Duration {
	if o.PeriodSeconds == 0 {
		return DefaultPeriod
	}
	return time.Duration(o.PeriodSeconds) * time.Second
}

func (o Options) duration() time.Duration {
	if o.DurationSeconds == 0 {
		return DefaultDuration
	}
	return time.Duration(o.DurationSeconds) * time.Second
}
