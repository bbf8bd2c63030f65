package ue

import (
	"bytes"

	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// In an LTE cell the UE treats SIB10, SIB11 and SIB12 as SIB6, SIB7 and SIB8.

// lteETWS is the keys by which LTE RRC drops repeats before the layer above sees
// them, as the 2008 text has it. They outlast a change of cell and of network.
type lteETWS struct {
	primary, secondary rrc.Optional[cbs.Key]
	secondaryWhole     bool
}

// enterCell forgets a secondary notification that was never passed on.
func (e *lteETWS) enterCell() {
	if !e.secondaryWhole {
		e.secondary = rrc.Optional[cbs.Key]{}
	}
}

func parseLTECell(payload []byte, before *servingCell) (*servingCell, error) {
	sib1, err := lte.ParseSIB1(payload)
	if err != nil {
		return nil, err
	}
	cell := &servingCell{
		sib1: bytes.Clone(payload), cgi: sib1.CGI(), scs: lte.SubcarrierSpacing,
		sib1Period: lte.SIB1Period, sib1Slot: lte.SIB1Subframe, windowLength: sib1.WindowLength, lteValueTag: sib1.ValueTag,
	}
	if before != nil && before.cgi == cell.cgi && before.lteValueTag == cell.lteValueTag {
		cell.paging, cell.modificationPeriod = before.paging, before.modificationPeriod
	}
	for i, info := range sib1.Messages {
		message := siMessage{position: i + 1, periodicity: info.Periodicity}
		for _, t := range info.SIBs {
			if role, isWarning := lte.ToNR(t); isWarning {
				message.sibs = append(message.sibs, rrc.SIBTypeInfo{Type: role})
			}
		}
		cell.messages = append(cell.messages, message)
	}
	return cell, nil
}

func (u *UE) receiveLTEPaging(payload []byte) error {
	paging, err := lte.ParsePaging(payload)
	u.page(classes{etws: paging.ETWS, cmas: paging.CMAS}, paging.SystemInfoModification)
	return err
}

func (u *UE) receiveLTESI(payload []byte) error {
	message, err := lte.ParseSystemInformation(payload, u.config.Profile)
	for _, sib := range message.SIBs {
		switch sib := sib.(type) {
		case *lte.SIB2:
			u.receiveSIB2(sib)
			err = nil // the SIB3 that may follow it is of no interest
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

func (u *UE) receiveSIB2(sib *lte.SIB2) {
	if !u.cell.knowsPaging() {
		u.cell.paging = sib.PCCH()
		u.cell.modificationPeriod = rrc.Frames(sib.ModificationPeriodCoeff) * sib.DefaultPagingCycle
		u.followSIB1()
	}
}

func (u *UE) receiveSIB10(sib *lte.SIB10) {
	key := keyOf(sib.MessageIdentifier, sib.SerialNumber)
	if !u.reading(rrc.TypeSIB6).active || u.dropRepeat(rrc.TypeSIB6, key, u.lte.primary == rrc.Some(key)) {
		return
	}
	u.lte.primary = rrc.Some(key)
	u.receivePrimary(&Alert{Key: key, WarningType: cbs.WarningType(sib.WarningType), SecurityInformation: sib.SecurityInformation})
}

func (u *UE) receiveSIB11(sib *lte.SIB11) {
	key := keyOf(sib.MessageIdentifier, sib.SerialNumber)
	if !u.reading(rrc.TypeSIB7).active || u.dropRepeat(rrc.TypeSIB7, key, u.lte.secondary == rrc.Some(key) && u.lte.secondaryWhole) {
		return
	}
	u.receiveSegment(rrc.TypeSIB7, &sib.Segment)
	u.lte.secondary, u.lte.secondaryWhole = rrc.Some(key), !u.reading(rrc.TypeSIB7).active
}

func (u *UE) dropRepeat(t rrc.SIBType, key cbs.Key, isRepeat bool) bool {
	if isRepeat {
		*u.reading(t) = reading{ended: Duplicate}
		u.screen.repeated(key, t == rrc.TypeSIB6)
		u.emit(Event{Kind: Silent, Reason: Duplicate, SIB: t})
	}
	return isRepeat
}
