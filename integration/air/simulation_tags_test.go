package air_test

import (
	"bytes"

	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A cellSIB is one SIB type in one cell.
type cellSIB struct {
	cell rrc.CGI
	sib  rrc.SIBType
}

// A naiveTag is a value tag that goes up by one with each change, and wraps round.
type naiveTag struct {
	nodeTag rrc.Optional[int] // the node's own tag in the last SIB1
	value   int
}

// followValueTags notes the value tags in a SIB1, and returns the SIB1 to transmit. That
// is the node's own, unless the sabotage puts naive tags into it.
func (s *simulation) followValueTags(tx plugin.Transmission) []byte {
	if s.sabotage != reuseTags && bytes.Equal(tx.Payload, s.lastSIB1[tx.Cell]) {
		return tx.Payload
	}
	s.lastSIB1[tx.Cell] = bytes.Clone(tx.Payload)

	template, sib1, err := rrc.NewSIB1Template(tx.Payload)
	check(s.T, err)
	if sib1.Scheduling == nil {
		return tx.Payload
	}

	for _, message := range sib1.Scheduling.Messages {
		sib := &message.SIBs[0]
		if !sib.ValueTag.Present {
			s.sawUntaggedSIB = true
		}
		naive := s.nextNaiveTag(cellSIB{cell: tx.Cell, sib: sib.Type}, sib.ValueTag)
		sib.ValueTag = rrc.Some(naive)
	}
	if s.sabotage != reuseTags {
		return tx.Payload
	}

	sabotaged, err := template.WithScheduling(sib1.Scheduling, nil)
	check(s.T, err)
	return sabotaged
}

// nextNaiveTag counts up when the node's tag changes. While the node sends no tag, SIB1
// does not show the changes, so it counts up at random.
func (s *simulation) nextNaiveTag(key cellSIB, nodeTag rrc.Optional[int]) int {
	tag := s.naiveTags[key]
	if tag.nodeTag != nodeTag || (!nodeTag.Present && s.random.OneIn(10)) {
		tag = naiveTag{nodeTag: nodeTag, value: (tag.value + 1) % rrc.ValueTags}
		s.naiveTags[key] = tag
	}
	return tag.value
}
