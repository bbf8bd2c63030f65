package sibbuilder

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// A Warning is what one warning has in one SIB, as a host tells it to a [Planner].
// An ETWS warning with a primary and a secondary notification makes two.
//
// The host has to send every warning that is not Paused, in rotation, for as long
// as the schedule stands: a UE that has read one round does not look again.
type Warning struct {
	// Type is SIB6, SIB7 or SIB8. Only SIB8 carries several warnings at a time.
	Type rrc.SIBType
	// Segments is the bytes that the host sends, as bare SIBs or as whole SI
	// messages, such as those of a pws.Encoded. With other bytes it counts as
	// another warning.
	Segments [][]byte
	// Started is optional, and is when the host accepted the warning. It tells one
	// that was cancelled and sent again between two updates from one that ran on.
	Started rrc.Slot
	// Paused marks a warning that is off the air between two of its broadcasts.
	// Unlike one that is left out, it gets its value tag back, so that UEs do not
	// read it again.
	Paused bool
}

func (w Warning) sameAs(other Warning) bool {
	return w.Type == other.Type &&
		w.Started == other.Started &&
		slices.EqualFunc(w.Segments, other.Segments, bytes.Equal)
}

func (w Warning) clone() Warning {
	w.Segments = slices.Clone(w.Segments)
	for i, segment := range w.Segments {
		w.Segments[i] = bytes.Clone(segment)
	}
	return w
}

// checkWarnings checks that the cell can have the warnings together.
func (c *Config) checkWarnings(warnings []Warning) error {
	var onAir [warningSIBCount]int
	for i, warning := range warnings {
		if err := c.checkWarning(warning); err != nil {
			return err
		}
		if slices.ContainsFunc(warnings[:i], warning.sameAs) {
			return fmt.Errorf("%w: a warning in %s is given twice", ErrSchedule, warning.Type)
		}
		if !warning.Paused {
			onAir[warningIndex(warning.Type)]++
		}
	}

	// A UE stops reading these SIBs after one warning, and would miss the other.
	for _, sib := range []rrc.SIBType{rrc.TypeSIB6, rrc.TypeSIB7} {
		if count := onAir[warningIndex(sib)]; count > 1 {
			return fmt.Errorf("%w: %s carries one warning at a time, not %d", ErrSchedule, sib, count)
		}
	}
	return nil
}

func (c *Config) checkWarning(warning Warning) error {
	sib := warning.Type
	count := len(warning.Segments)
	switch {
	case !sib.IsWarning():
		return fmt.Errorf("%w: a warning goes in SIB6, SIB7 or SIB8, not in %s", ErrSchedule, sib)
	case sib == rrc.TypeSIB6 && count != 1:
		return fmt.Errorf("%w: a warning in SIB6 has one segment, not %d", ErrSchedule, count)
	case count < 1 || count > rrc.MaxSegments:
		return fmt.Errorf("%w: a warning in %s has 1 to %d segments, not %d", ErrSchedule, sib, rrc.MaxSegments, count)
	}

	for i, segment := range warning.Segments {
		if len(segment) == 0 || len(segment) > c.MaxSIOctets {
			return fmt.Errorf("%w: segment %d of a warning in %s has %d octets, and an SI message has 1 to %d",
				ErrSchedule, i, sib, len(segment), c.MaxSIOctets)
		}
	}
	return nil
}

// hostWarnings follows a host's warnings from one update to the next. It gives each
// a sequence number, as a pws.Cell does for a [Builder].
type hostWarnings struct {
	current      []numberedWarning
	lastSequence uint64
}

type numberedWarning struct {
	Warning
	sequence uint64
}

// replace takes the warnings of an update, and returns what each SIB then carries.
func (h *hostWarnings) replace(warnings []Warning) warningSets {
	next := make([]numberedWarning, len(warnings))
	for i, warning := range warnings {
		next[i] = numberedWarning{Warning: warning.clone(), sequence: h.sequenceOf(warning)}
	}

	var sets warningSets
	for i, sib := range rrc.WarningSIBs() {
		before := sequencesOnAir(h.current, sib)
		after := sequencesOnAir(next, sib)
		wasOnAir := func(sequence uint64) bool { return slices.Contains(before, sequence) }
		sets[i] = warningSet{
			sequences: after,
			changed:   !slices.Equal(before, after),
			ongoing:   slices.ContainsFunc(after, wasOnAir),
		}
	}
	h.current = next
	return sets
}

// sequenceOf returns the number that a warning had in the last update, or else a
// new one. So a warning that has ended never gets its old number back.
func (h *hostWarnings) sequenceOf(warning Warning) uint64 {
	for _, known := range h.current {
		if known.sameAs(warning) {
			return known.sequence
		}
	}
	h.lastSequence++
	return h.lastSequence
}

// sequencesOnAir returns the sorted numbers of the warnings that a SIB is sending.
func sequencesOnAir(warnings []numberedWarning, sib rrc.SIBType) []uint64 {
	var sequences []uint64
	for _, warning := range warnings {
		if warning.Type == sib && !warning.Paused {
			sequences = append(sequences, warning.sequence)
		}
	}
	slices.Sort(sequences)
	return sequences
}
