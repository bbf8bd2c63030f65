package ngaptype

import (
	"time"

	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func (h *Handler) writeReplace(now rrc.Slot, message *ngapType.WriteReplaceWarningRequest) (*ngapType.SuccessfulOutcome, *fault) {
	var request pws.WriteReplace
	var ies check
	for _, ie := range message.ProtocolIEs.List {
		switch v := ie.Value; {
		case !ies.note(ie.Id, ie.Criticality, v.Present != 0):
		case v.MessageIdentifier != nil:
			request.ID = cbs.MessageIdentifier(fromBits(v.MessageIdentifier.Value))
		case v.SerialNumber != nil:
			request.Serial = cbs.SerialNumber(fromBits(v.SerialNumber.Value))
		case v.WarningAreaList != nil:
			request.Area = fromArea(v.WarningAreaList)
		case v.RepetitionPeriod != nil:
			request.RepetitionPeriod = time.Duration(v.RepetitionPeriod.Value) * time.Second
		case v.NumberOfBroadcastsRequested != nil:
			request.Broadcasts = int(v.NumberOfBroadcastsRequested.Value)
		case v.WarningType != nil:
			request.WarningType = rrc.Some(cbs.WarningType(number(v.WarningType.Value)))
		case v.DataCodingScheme != nil:
			request.CodingScheme = rrc.Some(cbs.CodingScheme(fromBits(v.DataCodingScheme.Value)))
		case v.WarningMessageContents != nil:
			request.Contents = v.WarningMessageContents.Value
		case v.ConcurrentWarningMessageInd != nil:
			request.Concurrent = true
		case v.WarningAreaCoordinates != nil:
			request.Coordinates = v.WarningAreaCoordinates.Value
		}
	}
	if fault := ies.require(ngapType.ProtocolIEIDMessageIdentifier, ngapType.ProtocolIEIDSerialNumber,
		ngapType.ProtocolIEIDRepetitionPeriod, ngapType.ProtocolIEIDNumberOfBroadcastsRequested); fault != nil {
		return nil, fault
	}
	type value = ngapType.WriteReplaceWarningResponseIEsValue
	var response ngapType.WriteReplaceWarningResponse
	add := func(id int64, criticality ngapType.Criticality, v value) {
		response.ProtocolIEs.List = append(response.ProtocolIEs.List, ngapType.WriteReplaceWarningResponseIEs{Id: ngapType.ProtocolIEID{Value: id}, Criticality: criticality, Value: v})
	}
	add(ngapType.ProtocolIEIDMessageIdentifier, reject, value{
		Present: ngapType.WriteReplaceWarningResponseIEsPresentMessageIdentifier, MessageIdentifier: &ngapType.MessageIdentifier{Value: toBits(uint64(request.ID), 16)},
	})
	add(ngapType.ProtocolIEIDSerialNumber, reject, value{
		Present: ngapType.WriteReplaceWarningResponseIEsPresentSerialNumber, SerialNumber: &ngapType.SerialNumber{Value: toBits(uint64(request.Serial), 16)},
	})
	if list := completedList(h.node.WriteReplace(now, request)); list != nil {
		add(ngapType.ProtocolIEIDBroadcastCompletedAreaList, ignore, value{Present: ngapType.WriteReplaceWarningResponseIEsPresentBroadcastCompletedAreaList, BroadcastCompletedAreaList: list})
	}
	return &ngapType.SuccessfulOutcome{Value: ngapType.SuccessfulOutcomeValue{Present: ngapType.SuccessfulOutcomePresentWriteReplaceWarningResponse, WriteReplaceWarningResponse: &response}}, nil
}

// completedList returns nil for a report without cells.
func completedList(report pws.Report) *ngapType.BroadcastCompletedAreaList {
	list := new(ngapType.BroadcastCompletedAreaList)
	switch {
	case report.Cells != nil:
		list.Present = ngapType.BroadcastCompletedAreaListPresentCellIDBroadcastNR
		list.CellIDBroadcastNR = &ngapType.CellIDBroadcastNR{List: each(report.Cells, func(cell pws.CellReport) ngapType.CellIDBroadcastNRItem {
			return ngapType.CellIDBroadcastNRItem{NRCGI: toCGI(cell)}
		})}
	case report.TAIs != nil:
		list.Present = ngapType.BroadcastCompletedAreaListPresentTAIBroadcastNR
		list.TAIBroadcastNR = &ngapType.TAIBroadcastNR{List: each(report.TAIs, func(area pws.AreaReport[rrc.TAI]) (item ngapType.TAIBroadcastNRItem) {
			item.TAI = toTAI(area.ID)
			item.CompletedCellsInTAINR.List = each(area.Cells, func(cell pws.CellReport) ngapType.CompletedCellsInTAINRItem {
				return ngapType.CompletedCellsInTAINRItem{NRCGI: toCGI(cell)}
			})
			return item
		})}
	case report.EmergencyAreas != nil:
		list.Present = ngapType.BroadcastCompletedAreaListPresentEmergencyAreaIDBroadcastNR
		list.EmergencyAreaIDBroadcastNR = &ngapType.EmergencyAreaIDBroadcastNR{List: each(report.EmergencyAreas, func(area pws.AreaReport[pws.EmergencyAreaID]) (item ngapType.EmergencyAreaIDBroadcastNRItem) {
			item.EmergencyAreaID = toEmergencyArea(area.ID)
			item.CompletedCellsInEAINR.List = each(area.Cells, func(cell pws.CellReport) ngapType.CompletedCellsInEAINRItem {
				return ngapType.CompletedCellsInEAINRItem{NRCGI: toCGI(cell)}
			})
			return item
		})}
	default:
		return nil
	}
	return list
}
