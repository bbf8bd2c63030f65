package ngaptype

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// Functions named from… convert the library's types to nrcast's, and to… the reverse.

func convertEach[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func toMessageIdentifier(id cbs.MessageIdentifier) *ngapType.MessageIdentifier {
	return &ngapType.MessageIdentifier{Value: toBits(uint64(id), 16)}
}

func toSerialNumber(serial cbs.SerialNumber) *ngapType.SerialNumber {
	return &ngapType.SerialNumber{Value: toBits(uint64(serial), 16)}
}

// A PLMN Identity has six digits, the lower half of each octet first, and a filler
// before an MNC of two digits (§9.3.3.5).
const (
	plmnOctets = 3
	mccDigits  = 3
	filler     = "f"
)

func swapDigits(n uint64) uint64 {
	const lowerHalves = 0x0f0f0f
	return (n&lowerHalves)<<4 | (n>>4)&lowerHalves
}

func fromPLMN(plmn ngapType.PLMNIdentity) rrc.PLMN {
	digits := fmt.Sprintf("%06x", swapDigits(fromOctets(plmn.Value)))
	return rrc.PLMN{MCC: digits[:mccDigits], MNC: strings.TrimPrefix(digits[mccDigits:], filler)}
}

func toPLMN(plmn rrc.PLMN) ngapType.PLMNIdentity {
	digits := plmn.MCC + plmn.MNC
	if len(plmn.MNC) == 2 {
		digits = plmn.MCC + filler + plmn.MNC
	}
	number, _ := strconv.ParseUint(digits, 16, 8*plmnOctets) // the node has checked the digits
	return ngapType.PLMNIdentity{Value: toOctets(swapDigits(number), plmnOctets)}
}

func fromCGI(cgi ngapType.NRCGI) rrc.CGI {
	return rrc.CGI{PLMN: fromPLMN(cgi.PLMNIdentity), Cell: rrc.CellIdentity(fromBits(cgi.NRCellIdentity.Value))}
}

func toCGI(cgi rrc.CGI) ngapType.NRCGI {
	return ngapType.NRCGI{
		PLMNIdentity:   toPLMN(cgi.PLMN),
		NRCellIdentity: ngapType.NRCellIdentity{Value: toBits(uint64(cgi.Cell), 36)},
	}
}

func fromTAI(tai ngapType.TAI) rrc.TAI {
	return rrc.TAI{PLMN: fromPLMN(tai.PLMNIdentity), TAC: rrc.TAC(fromOctets(tai.TAC.Value))}
}

func toTAI(tai rrc.TAI) ngapType.TAI {
	return ngapType.TAI{PLMNIdentity: toPLMN(tai.PLMN), TAC: ngapType.TAC{Value: toOctets(uint64(tai.TAC), 3)}}
}

func fromEmergencyArea(id ngapType.EmergencyAreaID) pws.EmergencyAreaID {
	return pws.EmergencyAreaID(fromOctets(id.Value))
}

func toEmergencyArea(id pws.EmergencyAreaID) ngapType.EmergencyAreaID {
	return ngapType.EmergencyAreaID{Value: toOctets(uint64(id), 3)}
}

// fromArea converts a Warning Area List. One of E-UTRA cells or of an unknown kind
// becomes an empty list, and not nil, which would mean every cell.
func fromArea(area *ngapType.WarningAreaList) pws.Area {
	switch {
	case area.NRCGIListForWarning != nil:
		return pws.CellList(convertEach(area.NRCGIListForWarning.List, fromCGI))
	case area.TAIListForWarning != nil:
		return pws.TAIList(convertEach(area.TAIListForWarning.List, fromTAI))
	case area.EmergencyAreaIDList != nil:
		return pws.EmergencyAreaList(convertEach(area.EmergencyAreaIDList.List, fromEmergencyArea))
	}
	return pws.CellList{}
}
