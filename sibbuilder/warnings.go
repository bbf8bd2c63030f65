package sibbuilder

import (
	"slices"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

// warningSIBs is the state of SIB6, SIB7 and SIB8.
//
// Their entries come last in schedulingInfoList, where a window's place follows
// from the entry's. So that no window moves, an entry stays while a later one is
// in use, even if it has nothing to send.
type warningSIBs struct {
	cell  *pws.Cell
	sibs  [3]warningSIB
	order [3]rrc.SIBType // of the entries, listed or not
	inUse int            // how many entries are listed
}

type warningSIB struct {
	rotation
	tags       valueTags
	pagingEnds rrc.Slot
}

func newWarningSIBs(cell *pws.Cell) warningSIBs {
	return warningSIBs{cell: cell, order: rrc.WarningSIBs()}
}

func (w *warningSIBs) sib(t rrc.SIBType) *warningSIB { return &w.sibs[t-rrc.TypeSIB6] }

func (w *warningSIBs) listed() []rrc.SIBType { return w.order[:w.inUse] }

func (w *warningSIBs) entries() (entries [warningEntries]rrc.SIBTypeInfo, count int) {
	for i, t := range w.listed() {
		entries[i] = rrc.SIBTypeInfo{Type: t, ValueTag: w.sib(t).tags.current}
	}
	return entries, w.inUse
}

// update begins a SIB1 period, and reports whether SIB1 has to change.
func (w *warningSIBs) update(now rrc.Slot, config *Config) bool {
	if w.inUse == 0 && w.cell.Idle() {
		return false
	}
	w.cell.Expire(now)
	allPaged := now + config.slots(config.PCCH.DefaultPagingCycle)
	var changed [3]bool
	for i, t := range rrc.WarningSIBs() {
		var began bool
		if began, changed[i] = w.sibs[i].update(now, allPaged, t, w.cell); began {
			w.sibs[i].pagingEnds = allPaged
		}
	}
	anyChanged := slices.Contains(changed[:], true)
	wasListed := w.order
	clear(wasListed[w.inUse:])
	if anyChanged {
		w.arrange(now)
	}

	if config.Profile.HasWarningTags() && !config.isLTE() {
		// A UE may store a tag until this period ends.
		heldUntil := now + config.slots(rrc.SIB1Period) + config.SubcarrierSpacing.Slots(config.PWSValidityTime.Duration())
		for _, t := range w.listed() {
			sib := w.sib(t)
			if changed[t-rrc.TypeSIB6] || !slices.Contains(wasListed[:], t) {
				var members [pws.MaxConcurrent]uint64
				sib.tags.choose(now, sib.appendMembers(members[:0]))
			}
			sib.tags.holdUntil(heldUntil)
		}
	}
	return anyChanged
}

// notice says for which kinds of warning some UEs have yet to be paged.
func (w *warningSIBs) notice(now rrc.Slot) (n notice) {
	for i, kind := range [...]notice{etwsNotice, etwsNotice, cmasNotice} {
		if sib := &w.sibs[i]; now < sib.pagingEnds && len(sib.turns) > 0 {
			n |= kind
		}
	}
	return n
}

// arrange gives a place to each SIB whose warnings are all new. The others keep
// theirs, as UEs are already listening there.
func (w *warningSIBs) arrange(now rrc.Slot) {
	var places [3]rrc.SIBType
	for i, t := range w.listed() {
		if slices.ContainsFunc(w.sib(t).turns, func(t turn) bool { return t.joined < now }) {
			places[i] = t
		}
	}
	for _, t := range rrc.WarningSIBs() {
		if len(w.sib(t).turns) == 0 || slices.Contains(places[:], t) {
			continue
		}
		// A UE that reads SIB7 first discards SIB6 (TS 23.041 §9.1.3.5.4).
		from := slices.Index(places[:], rrc.TypeSIB6) + 1
		if t != rrc.TypeSIB7 || !slices.Contains(places[from:], 0) {
			from = 0
		}
		places[from+slices.Index(places[from:], 0)] = t
	}

	w.inUse = 0
	for i, t := range places {
		if t != 0 {
			w.inUse = i + 1
		}
	}
	for _, t := range w.order {
		if !slices.Contains(places[:], t) {
			places[slices.Index(places[:], 0)] = t
		}
	}
	w.order = places
}

// take returns the SI message for a window of t, or nil.
func (w *warningSIBs) take(now rrc.Slot, t rrc.SIBType) []byte {
	if t != rrc.TypeSIB8 {
		w.cell.Expire(now)
	}
	if t == rrc.TypeSIB7 && w.secondaryWouldBeFirst() {
		return nil
	}
	return w.sib(t).take(now, w.cell)
}

func (w *warningSIBs) secondaryWouldBeFirst() bool {
	primary, secondary := w.sib(rrc.TypeSIB6).turns, w.sib(rrc.TypeSIB7).turns
	return len(primary) > 0 && len(secondary) > 0 && primary[0].Key == secondary[0].Key &&
		primary[0].Running() && !primary[0].sent && !secondary[0].sent
}
