package ngaptype

import (
	"time"

	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// readWriteReplace converts a Write-Replace Warning Request (§9.2.8.1), or returns why it is refused.
func readWriteReplace(message *ngapType.WriteReplaceWarningRequest) (pws.WriteReplace, *ngapType.CauseProtocol) {
	var request pws.WriteReplace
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
		case v.RepetitionPeriod != nil:
			request.RepetitionPeriod = time.Duration(v.RepetitionPeriod.Value) * time.Second
		case v.NumberOfBroadcastsRequested != nil:
			request.Broadcasts = int(v.NumberOfBroadcastsRequested.Value)
		case v.WarningType != nil:
			request.WarningType = rrc.Some(cbs.WarningType(fromOctets(v.WarningType.Value)))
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

	return request, check.finish(
		ngapType.ProtocolIEIDMessageIdentifier,
		ngapType.ProtocolIEIDSerialNumber,
		ngapType.ProtocolIEIDRepetitionPeriod,
		ngapType.ProtocolIEIDNumberOfBroadcastsRequested,
	)
}

// writeReplaceResponse returns a Write-Replace Warning Response (§9.2.8.2).
func writeReplaceResponse(key cbs.Key, completed pws.Report) ngapType.SuccessfulOutcomeValue {
	ies := []ngapType.WriteReplaceWarningResponseIEs{{
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDMessageIdentifier},
		Criticality: reject,
		Value: ngapType.WriteReplaceWarningResponseIEsValue{
			Present:           ngapType.WriteReplaceWarningResponseIEsPresentMessageIdentifier,
			MessageIdentifier: toMessageIdentifier(key.ID),
		},
	}, {
		Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDSerialNumber},
		Criticality: reject,
		Value: ngapType.WriteReplaceWarningResponseIEsValue{
			Present:      ngapType.WriteReplaceWarningResponseIEsPresentSerialNumber,
			SerialNumber: toSerialNumber(key.Serial),
		},
	}}
	if list := toCompletedList(completed); list != nil {
		ies = append(ies, ngapType.WriteReplaceWarningResponseIEs{
			Id:          ngapType.ProtocolIEID{Value: ngapType.ProtocolIEIDBroadcastCompletedAreaList},
			Criticality: ignore,
			Value: ngapType.WriteReplaceWarningResponseIEsValue{
				Present:                    ngapType.WriteReplaceWarningResponseIEsPresentBroadcastCompletedAreaList,
				BroadcastCompletedAreaList: list,
			},
		})
	}

	var response ngapType.WriteReplaceWarningResponse
	response.ProtocolIEs.List = ies
	return ngapType.SuccessfulOutcomeValue{
		Present:                     ngapType.SuccessfulOutcomePresentWriteReplaceWarningResponse,
		WriteReplaceWarningResponse: &response,
	}
}

// toCompletedList returns nil for a report without cells.
func toCompletedList(report pws.Report) *ngapType.BroadcastCompletedAreaList {
	var list ngapType.BroadcastCompletedAreaList
	switch {
	case report.Cells != nil:
		list.Present = ngapType.BroadcastCompletedAreaListPresentCellIDBroadcastNR
		list.CellIDBroadcastNR = &ngapType.CellIDBroadcastNR{List: convertEach(report.Cells, toCompletedCell)}
	case report.TAIs != nil:
		list.Present = ngapType.BroadcastCompletedAreaListPresentTAIBroadcastNR
		list.TAIBroadcastNR = &ngapType.TAIBroadcastNR{List: convertEach(report.TAIs, toCompletedTAI)}
	case report.EmergencyAreas != nil:
		items := convertEach(report.EmergencyAreas, toCompletedEmergencyArea)
		list.Present = ngapType.BroadcastCompletedAreaListPresentEmergencyAreaIDBroadcastNR
		list.EmergencyAreaIDBroadcastNR = &ngapType.EmergencyAreaIDBroadcastNR{List: items}
	default:
		return nil
	}
	return &list
}

func toCompletedCell(cell pws.CellReport) ngapType.CellIDBroadcastNRItem {
	return ngapType.CellIDBroadcastNRItem{NRCGI: toCGI(cell.CGI)}
}

func toCompletedTAI(area pws.AreaReport[rrc.TAI]) ngapType.TAIBroadcastNRItem {
	var cells ngapType.CompletedCellsInTAINR
	for _, cell := range area.Cells {
		item := ngapType.CompletedCellsInTAINRItem{NRCGI: toCGI(cell.CGI)}
		cells.List = append(cells.List, item)
	}
	return ngapType.TAIBroadcastNRItem{TAI: toTAI(area.ID), CompletedCellsInTAINR: cells}
}

func toCompletedEmergencyArea(area pws.AreaReport[pws.EmergencyAreaID]) ngapType.EmergencyAreaIDBroadcastNRItem {
	var cells ngapType.CompletedCellsInEAINR
	for _, cell := range area.Cells {
		item := ngapType.CompletedCellsInEAINRItem{NRCGI: toCGI(cell.CGI)}
		cells.List = append(cells.List, item)
	}
	return ngapType.EmergencyAreaIDBroadcastNRItem{
		EmergencyAreaID:       toEmergencyArea(area.ID),
		CompletedCellsInEAINR: cells,
	}
}
