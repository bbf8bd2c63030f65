package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/rrc"
)

// warningSIBCount counts SIB6, SIB7 and SIB8.
const warningSIBCount = 3

// warningIndex returns 0 for SIB6, 1 for SIB7 and 2 for SIB8.
func warningIndex(sib rrc.SIBType) int { return int(sib - rrc.TypeSIB6) }

// A warningSet is the warnings that one SIB has on the air.
type warningSet struct {
	sequences []uint64 // sorted; a cell never gives two warnings the same number
	changed   bool     // the set is not that of the last update
	ongoing   bool     // one of its warnings was on the air before this update
}

// warningSets has the set of each warning SIB, by warningIndex.
type warningSets [warningSIBCount]warningSet

// warningEntries is the entries of SIB6, SIB7 and SIB8 in schedulingInfoList.
//
// They come last in that list, and the position of an entry fixes its SI window
// (TS 38.331 §5.2.2.3.2). So that no window moves, an entry stays while a later one
// is in use, even if it has nothing to send.
type warningEntries struct {
	count int // how many of order are listed
	order entryOrder
	tags  [warningSIBCount]valueTags // by warningIndex
}

// An entryOrder has the warning SIBs in the order of their entries.
type entryOrder [warningSIBCount]rrc.SIBType

// vacant marks a position of an entryOrder that no SIB has been given yet.
const vacant rrc.SIBType = 0

// listed returns the warning SIBs that SIB1 lists, in order.
func (e *warningEntries) listed() []rrc.SIBType { return e.order[:e.count] }

// typeInfos returns the listed SIBs with their value tags, and zeros after the last.
func (e *warningEntries) typeInfos() [warningSIBCount]rrc.SIBTypeInfo {
	var infos [warningSIBCount]rrc.SIBTypeInfo
	for i, sib := range e.listed() {
		infos[i] = rrc.SIBTypeInfo{Type: sib, ValueTag: e.tags[warningIndex(sib)].current}
	}
	return infos
}

// update gives the SIBs their positions and, if tagged is set, their value tags.
func (e *warningEntries) update(now rrc.Slot, sets *warningSets, tagged bool) {
	previousOrder := e.order
	wasListed := previousOrder[:e.count]
	e.arrange(sets)
	if !tagged {
		return
	}

	for _, sib := range e.listed() {
		i := warningIndex(sib)
		if sets[i].changed || !slices.Contains(wasListed, sib) {
			e.tags[i].choose(now, sets[i].sequences)
		}
	}
}

// arrange orders the entries, and lists as few as it can.
func (e *warningEntries) arrange(sets *warningSets) {
	// A SIB with an ongoing warning keeps its position, as UEs are listening there.
	var order entryOrder
	for position, sib := range e.listed() {
		if sets[warningIndex(sib)].ongoing {
			order[position] = sib
		}
	}

	// A SIB whose warnings are all new takes a vacant position.
	for i, sib := range rrc.WarningSIBs() {
		if len(sets[i].sequences) > 0 && !order.has(sib) {
			order[order.positionFor(sib)] = sib
		}
	}

	// The list ends with the last SIB in use, and idle SIBs fill the gaps.
	e.count = 0
	for position, sib := range order {
		if sib != vacant {
			e.count = position + 1
		}
	}
	for _, sib := range e.order {
		if !order.has(sib) {
			order[slices.Index(order[:], vacant)] = sib
		}
	}
	e.order = order
}

func (o *entryOrder) has(sib rrc.SIBType) bool { return slices.Contains(o[:], sib) }

// positionFor returns the first vacant position. SIB7 goes after SIB6 if it can, as
// a UE that reads SIB7 first discards SIB6 (TS 23.041 §9.1.3.5.4).
func (o *entryOrder) positionFor(sib rrc.SIBType) int {
	if sib == rrc.TypeSIB7 {
		afterSIB6 := slices.Index(o[:], rrc.TypeSIB6) + 1
		if distance := slices.Index(o[afterSIB6:], vacant); distance >= 0 {
			return afterSIB6 + distance
		}
	}
	return slices.Index(o[:], vacant)
}
