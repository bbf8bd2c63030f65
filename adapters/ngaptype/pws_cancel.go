package ngaptype

import (
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// readCancel converts a PWS Cancel Request (§9.2.8.3), or returns why it is refused.
func readCancel(message *ngapType.PWSCancelRequest) (pws.Cancel, *ngapType.CauseProtocol) {
	var request pws.Cancel
	check := newIECheck()
	for _, ie := range message.ProtocolIEs.List {
		v := ie.Value
		understood := v.Present != 0
		check.add(ie.Id, ie.Criticality, understood)
		if !understood {
			continue
		}

		switch {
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

	return request, check.finish(ngapType.ProtocolIEIDMessageIdentifier, ngapType.ProtocolIEIDSerialNumber)
}

// cancelResponse returns a PWS Cancel Response (§9.2.8.4).
func cancelResponse(key cbs.Key, cancelled pws.Report) ngapType.SuccessfulOutcomeValue {
	ies := []ngapType.PWSCancelResponseIEs{{
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDMessageIdentifier},
		Criticality: reject,
		Value: ngapType.PWSCancelResponseIEsValue{
			Present:           ngapType.PWSCancelResponseIEsPresentMessageIdentifier,
			MessageIdentifier: toMessageIdentifier(key.ID),
		},
	}, {
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDSerialNumber},
		Criticality: reject,
		Value: ngapType.PWSCancelResponseIEsValue{
			Present:      ngapType.PWSCancelResponseIEsPresentSerialNumber,
			SerialNumber: toSerialNumber(key.Serial),
		},
	}}
	if list := toCancelledList(cancelled); list != nil {
		ies = append(ies, ngapType.PWSCancelResponseIEs{
			Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDBroadcastCancelledAreaList},
			Criticality: ignore,
			Value: ngapType.PWSCancelResponseIEsValue{
				Present:                    ngapType.PWSCancelResponseIEsPresentBroadcastCancelledAreaList,
				BroadcastCancelledAreaList: list,
			},
		})
	}

	var response ngapType.PWSCancelResponse
	response.ProtocolIEs.List = ies
	return ngapType.SuccessfulOutcomeValue{
		Present:           ngapType.SuccessfulOutcomePresentPWSCancelResponse,
		PWSCancelResponse: &response,
	}
}

// toCancelledList returns nil for a report without cells.
func toCancelledList(report pws.Report) *ngapType.BroadcastCancelledAreaList {
	var list ngapType.BroadcastCancelledAreaList
	switch {
	case report.Cells != nil:
		list.Present = ngapType.BroadcastCancelledAreaListPresentCellIDCancelledNR
		list.CellIDCancelledNR = &ngapType.CellIDCancelledNR{List: convertEach(report.Cells, toCancelledCell)}
	case report.TAIs != nil:
		list.Present = ngapType.BroadcastCancelledAreaListPresentTAICancelledNR
		list.TAICancelledNR = &ngapType.TAICancelledNR{List: convertEach(report.TAIs, toCancelledTAI)}
	case report.EmergencyAreas != nil:
		items := convertEach(report.EmergencyAreas, toCancelledEmergencyArea)
		list.Present = ngapType.BroadcastCancelledAreaListPresentEmergencyAreaIDCancelledNR
		list.EmergencyAreaIDCancelledNR = &ngapType.EmergencyAreaIDCancelledNR{List: items}
	default:
		return nil
	}
	return &list
}

func toCancelledCell(cell pws.CellReport) ngapType.CellIDCancelledNRItem {
	return ngapType.CellIDCancelledNRItem{NRCGI: toCGI(cell.CGI), NumberOfBroadcasts: toCount(cell.Broadcasts)}
}

func toCancelledTAI(area pws.AreaReport[rrc.TAI]) ngapType.TAICancelledNRItem {
	var cells ngapType.CancelledCellsInTAINR
	for _, cell := range area.Cells {
		item := ngapType.CancelledCellsInTAINRItem{NRCGI: toCGI(cell.CGI), NumberOfBroadcasts: toCount(cell.Broadcasts)}
		cells.List = append(cells.List, item)
	}
	return ngapType.TAICancelledNRItem{TAI: toTAI(area.ID), CancelledCellsInTAINR: cells}
}

func toCancelledEmergencyArea(area pws.AreaReport[pws.EmergencyAreaID]) ngapType.EmergencyAreaIDCancelledNRItem {
	var cells ngapType.CancelledCellsInEAINR
	for _, cell := range area.Cells {
		item := ngapType.CancelledCellsInEAINRItem{NRCGI: toCGI(cell.CGI), NumberOfBroadcasts: toCount(cell.Broadcasts)}
		cells.List = append(cells.List, item)
	}
	return ngapType.EmergencyAreaIDCancelledNRItem{
		EmergencyAreaID:       toEmergencyArea(area.ID),
		CancelledCellsInEAINR: cells,
	}
}

// toCount gives a count beyond the field's range as the highest value, which means
// that the counter has overflowed.
func toCount(broadcasts int) ngapType.NumberOfBroadcasts {
	const overflowed = 65535
	return ngapType.NumberOfBroadcasts{Value: int64(min(broadcasts, overflowed))}
}
