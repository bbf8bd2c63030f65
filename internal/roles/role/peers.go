package role

import (
	"math"
	"path"
	"slices"

	"github.com/nrcast/nrcast/internal/text/notation"
)

// IsListed reports whether a list of a configuration has a peer's id, or a pattern for its name.
func IsListed(list []string, id uint64, name string) bool {
	return slices.ContainsFunc(list, func(entry string) bool {
		matchesName, _ := path.Match(entry, name) // the pattern was checked when the configuration was read
		number, err := notation.Number(entry, 0, math.MaxInt64)
		return matchesName || (err == nil && uint64(number) == id)
	})
}

// OutgoingStream is for a relay whose receiver has so many streams. A message keeps its stream if
// the receiver has it. Any other is always mapped to the same one, so each UE's PDUs stay in order.
// Stream 0 is for non-UE signalling (TS 38.412 and TS 38.472 §7), and is used only if it is the only one.
func OutgoingStream(incoming uint16, streams int) uint16 {
	if int(incoming) < streams {
		return incoming
	}
	ueStreams := streams - 1
	if ueStreams < 1 {
		return 0
	}
	return uint16(1 + int(incoming)%ueStreams)
}
