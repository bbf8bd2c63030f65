package ngaptype

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/free5gc/aper"
	"github.com/free5gc/ngap/ngapType"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/rrc"
)

func number(octets []byte) (n uint64) {
	for _, octet := range octets {
		n = n<<8 | uint64(octet)
	}
	return n
}

func octets(n uint64, count int) []byte { return binary.BigEndian.AppendUint64(nil, n)[8-count:] }

func fromBits(s aper.BitString) uint64 {
	return number(s.Bytes[:(s.BitLength+7)/8]) >> (-s.BitLength % 8)
}

func toBits(n, bits uint64) aper.BitString {
	return aper.BitString{Bytes: octets(n<<(-bits%8), int(bits+7)/8), BitLength: bits}
}

func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// A PLMN has the lower half of each octet first, and a filler before an MNC of two
// digits (TS 38.413 §9.3.3.5).
func swapDigits(n uint64) uint64 { return n&0x0f0f0f<<4 | n>>4&0x0f0f0f }

func fromPLMN(plmn ngapType.PLMNIdentity) rrc.PLMN {
	digits := fmt.Sprintf("%06x", swapDigits(number(plmn.Value)))
	return rrc.PLMN{MCC: digits[:3], MNC: strings.TrimPrefix(digits[3:], "f")}
}

func toPLMN(plmn rrc.PLMN) ngapType.PLMNIdentity {
	digits, _ := strconv.ParseUint(plmn.MCC+"f"[:3-len(plmn.MNC)]+plmn.MNC, 16, 24) // the node has checked it
	return ngapType.PLMNIdentity{Value: octets(swapDigits(digits), 3)}
}

func toCGI(cell pws.CellReport) ngapType.NRCGI {
	return ngapType.NRCGI{PLMNIdentity: toPLMN(cell.PLMN), NRCellIdentity: ngapType.NRCellIdentity{Value: toBits(uint64(cell.Cell), 36)}}
}

func toTAI(tai rrc.TAI) ngapType.TAI {
	return ngapType.TAI{PLMNIdentity: toPLMN(tai.PLMN), TAC: ngapType.TAC{Value: octets(uint64(tai.TAC), 3)}}
}

func toEmergencyArea(id pws.EmergencyAreaID) ngapType.EmergencyAreaID {
	return ngapType.EmergencyAreaID{Value: octets(uint64(id), 3)}
}

// fromArea has no cell for a list of another kind.
func fromArea(area *ngapType.WarningAreaList) pws.Area {
	switch {
	case area.NRCGIListForWarning != nil:
		return pws.CellList(each(area.NRCGIListForWarning.List, func(cgi ngapType.NRCGI) rrc.CGI {
			return rrc.CGI{PLMN: fromPLMN(cgi.PLMNIdentity), Cell: rrc.CellIdentity(fromBits(cgi.NRCellIdentity.Value))}
		}))
	case area.TAIListForWarning != nil:
		return pws.TAIList(each(area.TAIListForWarning.List, func(tai ngapType.TAI) rrc.TAI {
			return rrc.TAI{PLMN: fromPLMN(tai.PLMNIdentity), TAC: rrc.TAC(number(tai.TAC.Value))}
		}))
	case area.EmergencyAreaIDList != nil:
		return pws.EmergencyAreaList(each(area.EmergencyAreaIDList.List, func(id ngapType.EmergencyAreaID) pws.EmergencyAreaID {
			return pws.EmergencyAreaID(number(id.Value))
		}))
	}
	return pws.CellList{}
}
