package sibbuilder

import (
	"bytes"
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

var errNotNR = fmt.Errorf("%w: SI-SchedulingInfo belongs to NR, and this is an LTE cell", rrc.ErrUnsupported)

// A Schedule is what a cell's SIB1 says about the rest of its system information.
// It shares no memory with the cell, so the caller may keep it and change it.
type Schedule struct {
	// Info is si-SchedulingInfo, or nil while the cell has no SI message.
	//
	// The warning SIBs come last in its list. So that no SI window moves, one of
	// them stays listed with nothing to send while one after it is in use.
	Info *rrc.SISchedulingInfo
	// InfoV1700 is si-SchedulingInfo-v1700, which lists SIB15 and later, or nil.
	InfoV1700 *rrc.SISchedulingInfoV1700
	// SIB1 is the whole BCCH-DL-SCH message with both of them in it. It is the
	// host's own after [Config.WithSIB1], and otherwise a minimal one.
	SIB1 []byte
	// SIMessages has the BCCH-DL-SCH message that carries each ordinary SIB whose
	// bytes were given. InfoV1700 cannot stand without Info, so a cell with only
	// SIB15 and later also gets a minimal SIB2 to send, and keeps it.
	SIMessages map[rrc.SIBType][]byte
}

// newSchedule reads the lists back from the encoded SIB1, which makes them a deep
// copy of exactly what UEs are told.
func newSchedule(sib1 []byte, ordinary layout) (Schedule, error) {
	parsed, err := rrc.ParseSIB1(sib1)
	if err != nil {
		return Schedule{}, err
	}

	schedule := Schedule{
		Info:       parsed.Scheduling,
		InfoV1700:  parsed.SchedulingV1700,
		SIB1:       bytes.Clone(sib1),
		SIMessages: make(map[rrc.SIBType][]byte),
	}
	for _, message := range ordinary.messages {
		for _, sib := range message.sibs {
			if sib.content != nil {
				schedule.SIMessages[sib.Type] = bytes.Clone(message.encoded)
			}
		}
	}
	return schedule, nil
}
