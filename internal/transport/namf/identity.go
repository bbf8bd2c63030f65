package namf

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/rrc"
)

// The identities of TS 29.571 §5.4, to and from ours.

func mapAll[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// A reader keeps the first fault in what it converts.
type reader struct{ err error }

func (r *reader) fail(err error) { r.err = cmp.Or(r.err, err) }

func (r *reader) hex(member, text string, bits int) uint64 {
	n, err := strconv.ParseUint(text, 16, bits)
	if err != nil {
		r.fail(incorrect("%s is %.40q, and not %d bits in hexadecimal", member, text, bits))
	}
	return n
}

func plmnModel(plmn rrc.PLMN) *models.PlmnId { return &models.PlmnId{Mcc: plmn.MCC, Mnc: plmn.MNC} }

func (r *reader) plmn(model *models.PlmnId) rrc.PLMN {
	model = cmp.Or(model, new(models.PlmnId))
	plmn := rrc.PLMN{MCC: model.Mcc, MNC: model.Mnc}
	if plmn.Validate() != nil {
		r.fail(incorrect("a plmnId is %.40q, and needs an mcc of 3 digits and an mnc of 2 or 3", plmn))
	}
	return plmn
}

func taiModel(tai rrc.TAI) models.Tai {
	return models.Tai{PlmnId: plmnModel(tai.PLMN), Tac: fmt.Sprintf("%06x", uint32(tai.TAC))}
}

func (r *reader) tai(model models.Tai) rrc.TAI {
	return rrc.TAI{PLMN: r.plmn(model.PlmnId), TAC: rrc.TAC(r.hex("tac", model.Tac, 24))}
}

func cgiModel(cgi rrc.CGI) models.Ncgi {
	return models.Ncgi{PlmnId: plmnModel(cgi.PLMN), NrCellId: fmt.Sprintf("%09x", uint64(cgi.Cell))}
}

func (r *reader) cgi(model models.Ncgi) rrc.CGI {
	return rrc.CGI{PLMN: r.plmn(model.PlmnId), Cell: rrc.CellIdentity(r.hex("nrCellId", model.NrCellId, 36))}
}

var ngeNBPrefixes = map[int]string{18: "SMacroNGeNB-", 20: "MacroNGeNB-", 21: "LMacroNGeNB-"}

func nodeModel(id free5gc.NodeID) models.GlobalRanNodeId {
	model, digits := models.GlobalRanNodeId{PlmnId: plmnModel(id.PLMN)}, fmt.Sprintf("%0*x", (id.Bits+3)/4, id.ID)
	if id.Kind == free5gc.NgENB {
		model.NgeNbId = ngeNBPrefixes[id.Bits] + digits
	} else {
		model.GNbId = &models.GNbId{BitLength: int32(id.Bits), GNBValue: digits}
	}
	return model
}

func (r *reader) node(model models.GlobalRanNodeId) free5gc.NodeID {
	plmn := r.plmn(model.PlmnId)
	if id := model.GNbId; id != nil && id.BitLength >= 22 && id.BitLength <= 32 {
		return free5gc.NodeID{Kind: free5gc.GNB, PLMN: plmn, ID: uint32(r.hex("gNBValue", id.GNBValue, int(id.BitLength))), Bits: int(id.BitLength)}
	}
	for bits, prefix := range ngeNBPrefixes {
		if digits, ok := strings.CutPrefix(model.NgeNbId, prefix); ok {
			return free5gc.NodeID{Kind: free5gc.NgENB, PLMN: plmn, ID: uint32(r.hex("ngeNbId", digits, bits)), Bits: bits}
		}
	}
	r.fail(incorrect("a node needs a gNbId of 22 to 32 bits, or an ngeNbId"))
	return free5gc.NodeID{}
}
