package ue

import (
	"bytes"

	"github.com/nrcast/nrcast/internal/timetable"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// In an LTE cell the UE treats SIB10, SIB11 and SIB12 as SIB6, SIB7 and SIB8.

// lteETWS has the keys of the last ETWS notifications. By the 2008 text, which is the draft
// profile, LTE RRC drops a repeat of either before the layer above sees it. They outlast a change
// of cell and of network. The published text leaves duplicates to the layer above.
type lteETWS struct {
	primary, secondary rrc.Optional[cbs.Key]
	secondaryComplete  bool
}

// enterCell forgets a secondary notification that was never passed on.
func (e *lteETWS) enterCell() {
	if !e.secondaryComplete {
		e.secondary = rrc.Optional[cbs.Key]{}
	}
}

// parseLTECell reads an LTE SIB1, which has no paging configuration.
func parseLTECell(payload []byte) (*cellInfo, error) {
	sib1, err := lte.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}

	cell := &cellInfo{
		sib1:        bytes.Clone(payload),
		cgi:         sib1.CGI(),
		scs:         lte.SubcarrierSpacing,
		sib1Period:  lte.SIB1Period,
		sib1Slot:    lte.SIB1Subframe,
		lteValueTag: sib1.ValueTag,
		messages:    timetable.OfLTE(&sib1),
	}
	for i := range cell.messages {
		cell.messages[i].SIBs = warningsAsNR(cell.messages[i].SIBs)
	}
	return cell, nil
}

// warningsAsNR returns the warnings among LTE's SIBs, under the types that they have in NR.
func warningsAsNR(sibs []rrc.SIBTypeInfo) []rrc.SIBTypeInfo {
	var warnings []rrc.SIBTypeInfo
	for _, sib := range sibs {
		if nrType, isWarning := lte.ToNR(sib.Type); isWarning {
			warnings = append(warnings, rrc.SIBTypeInfo{Type: nrType})
		}
	}
	return warnings
}

// withLTEPaging returns the UE's own copy of what an LTE SIB1 says. The paging configuration is
// in SIB2, and is kept as long as the value tag says that it has not changed. Without an
// SFN it is of no use, so any will do, and the UE does not wait for SIB2.
func (u *UE) withLTEPaging(cell cellInfo) *cellInfo {
	switch before := u.cell; {
	case u.untimed:
		cell.paging = DefaultTiming().PCCH
		cell.modificationPeriod = cell.paging.DefaultPagingCycle
	case before != nil && before.cgi == cell.cgi && before.lteValueTag == cell.lteValueTag:
		cell.paging = before.paging
		cell.modificationPeriod = before.modificationPeriod
	}
	return &cell
}

func (u *UE) receiveLTEPaging(payload []byte) error {
	paging, err := lte.ParsePaging(payload)
	if paging.SystemInfoModification {
		u.checkSIBsAtBoundary()
	}
	u.pageFor(warningKinds{etws: paging.ETWS, cmas: paging.CMAS})
	return err
}

func (u *UE) receiveLTESI(payload []byte) error {
	message, err := u.decodeLTESI(payload)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *lte.SIB2:
			u.receiveSIB2(sib)
		case *lte.SIB10:
			u.receiveSIB10(sib)
		case *lte.SIB11:
			u.receiveSIB11(sib)
		case *lte.SIB12:
			u.receiveSegment(rrc.TypeSIB8, &sib.Segment)
		}
	}
	return err
}

// receiveSIB2 learns the paging configuration, without which the UE cannot camp.
func (u *UE) receiveSIB2(sib *lte.SIB2) {
	if u.cell.knowsPaging() {
		return
	}
	u.cell.paging = sib.PCCH()
	u.cell.modificationPeriod = rrc.Frames(sib.ModificationPeriodCoeff) * sib.DefaultPagingCycle
	u.followSIB1()
}

// receiveSIB10 takes an ETWS primary notification.
func (u *UE) receiveSIB10(sib *lte.SIB10) {
	if !u.acquisition(rrc.TypeSIB6).active {
		return
	}
	key := keyOf(sib.MessageIdentifier, sib.SerialNumber)
	if u.config.Profile == rrc.Draft && u.lte.primary == rrc.Some(key) {
		u.dropLTERepeat(rrc.TypeSIB6, key)
		return
	}

	u.lte.primary = rrc.Some(key)
	u.receivePrimary(ltePrimaryOf(sib))
}

func ltePrimaryOf(sib *lte.SIB10) *Alert {
	return &Alert{
		Key:                 keyOf(sib.MessageIdentifier, sib.SerialNumber),
		Primary:             true,
		WarningType:         cbs.WarningType(sib.WarningType),
		SecurityInformation: sib.SecurityInformation,
		sib:                 rrc.TypeSIB6,
	}
}

// receiveSIB11 takes a segment of an ETWS secondary notification.
func (u *UE) receiveSIB11(sib *lte.SIB11) {
	if !u.acquisition(rrc.TypeSIB7).active {
		return
	}
	key := keyOf(sib.MessageIdentifier, sib.SerialNumber)
	if u.config.Profile == rrc.Draft && u.lte.secondary == rrc.Some(key) && u.lte.secondaryComplete {
		u.dropLTERepeat(rrc.TypeSIB7, key)
		return
	}

	u.receiveSegment(rrc.TypeSIB7, &sib.Segment)
	u.lte.secondary = rrc.Some(key)
	u.lte.secondaryComplete = !u.acquisition(rrc.TypeSIB7).active
}

// dropLTERepeat ends an acquisition that has found the same notification as the last.
func (u *UE) dropLTERepeat(t rrc.SIBType, key cbs.Key) {
	*u.acquisition(t) = acquisition{silence: Duplicate}
	u.screen.noteDuplicate(key, t == rrc.TypeSIB6)
	u.emit(Event{Kind: Silent, Reason: Duplicate, SIB: t})
}
