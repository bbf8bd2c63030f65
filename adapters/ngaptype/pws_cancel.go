package ngaptype

import (
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

func (h *Handler) cancel(now rrc.Slot, message *ngapType.PWSCancelRequest) (*ngapType.SuccessfulOutcome, *fault) {
	var request pws.Cancel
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
		case v.CancelAllWarningMessages != nil:
			request.All = true
		}
	}
	if fault := ies.require(ngapType.ProtocolIEIDMessageIdentifier, ngapType.ProtocolIEIDSerialNumber); fault != nil {
		return nil, fault
	}
	type value = ngapType.PWSCancelResponseIEsValue
	var response ngapType.PWSCancelResponse
	add := func(id int64, criticality ngapType.Criticality, v value) {
		response.ProtocolIEs.List = append(response.ProtocolIEs.List, ngapType.PWSCancelResponseIEs{Id: ngapType.ProtocolIEID{Value: id}, Criticality: criticality, Value: v})
	}
	add(ngapType.ProtocolIEIDMessageIdentifier, reject, value{
		Present: ngapType.PWSCancelResponseIEsPresentMessageIdentifier, MessageIdentifier: &ngapType.MessageIdentifier{Value: toBits(uint64(request.ID), 16)},
	})
	add(ngapType.ProtocolIEIDSerialNumber, reject, value{
		Present: ngapType.PWSCancelResponseIEsPresentSerialNumber, SerialNumber: &ngapType.SerialNumber{Value: toBits(uint64(request.Serial), 16)},
	})
	if list := cancelledList(h.node.Cancel(now, request)); list != nil {
		add(ngapType.ProtocolIEIDBroadcastCancelledAreaList, ignore, value{Present: ngapType.PWSCancelResponseIEsPresentBroadcastCancelledAreaList, BroadcastCancelledAreaList: list})
	}
	return &ngapType.SuccessfulOutcome{Value: ngapType.SuccessfulOutcomeValue{Present: ngapType.SuccessfulOutcomePresentPWSCancelResponse, PWSCancelResponse: &response}}, nil
}

// cancelledList returns nil for a report without cells.
func cancelledList(report pws.Report) *ngapType.BroadcastCancelledAreaList {
	list := new(ngapType.BroadcastCancelledAreaList)
	switch {
	case report.Cells != nil:
		list.Present = ngapType.BroadcastCancelledAreaListPresentCellIDCancelledNR
		list.CellIDCancelledNR = &ngapType.CellIDCancelledNR{List: each(report.Cells, func(cell pws.CellReport) ngapType.CellIDCancelledNRItem {
			return ngapType.CellIDCancelledNRItem{NRCGI: toCGI(cell), NumberOfBroadcasts: countOf(cell)}
		})}
	case report.TAIs != nil:
		list.Present = ngapType.BroadcastCancelledAreaListPresentTAICancelledNR
		list.TAICancelledNR = &ngapType.TAICancelledNR{List: each(report.TAIs, func(area pws.AreaReport[rrc.TAI]) (item ngapType.TAICancelledNRItem) {
			item.TAI = toTAI(area.ID)
			item.CancelledCellsInTAINR.List = each(area.Cells, func(cell pws.CellReport) ngapType.CancelledCellsInTAINRItem {
				return ngapType.CancelledCellsInTAINRItem{NRCGI: toCGI(cell), NumberOfBroadcasts: countOf(cell)}
			})
			return item
		})}
	case report.EmergencyAreas != nil:
		list.Present = ngapType.BroadcastCancelledAreaListPresentEmergencyAreaIDCancelledNR
		list.EmergencyAreaIDCancelledNR = &ngapType.EmergencyAreaIDCancelledNR{List: each(report.EmergencyAreas, func(area pws.AreaReport[pws.EmergencyAreaID]) (item ngapType.EmergencyAreaIDCancelledNRItem) {
			item.EmergencyAreaID = toEmergencyArea(area.ID)
			item.CancelledCellsInEAINR.List = each(area.Cells, func(cell pws.CellReport) ngapType.CancelledCellsInEAINRItem {
				return ngapType.CancelledCellsInEAINRItem{NRCGI: toCGI(cell), NumberOfBroadcasts: countOf(cell)}
			})
			return item
		})}
	default:
		return nil
	}
	return list
}

func countOf(cell pws.CellReport) ngapType.NumberOfBroadcasts {
	const overflowed = 65535
	return ngapType.NumberOfBroadcasts{Value: int64(min(cell.Broadcasts, overflowed))}
}
