package namf

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/free5gc/openapi/models"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// This file converts the identities of TS 29.571 §5.4 between the models and our types.

// The sizes of the identities that are written in hexadecimal.
const (
	tacBits          = 24
	nrCellIDBits     = 36
	mbsServiceIDBits = 24
	nidBits          = 44
	sdBits           = 24
	minGNBIDBits     = 22
	maxGNBIDBits     = 32
)

// ngeNBPrefixes has the prefix of an ngeNbId, by the number of bits in the id.
var ngeNBPrefixes = map[int]string{18: "SMacroNGeNB-", 20: "MacroNGeNB-", 21: "LMacroNGeNB-"}

// convertAll converts each item of a list. An empty list gives nil.
func convertAll[From, To any](list []From, convert func(From) To) []To {
	var converted []To
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// formatHex writes a value with as many digits as its size in bits needs.
func formatHex(value uint64, bits int) string {
	digits := (bits + 3) / 4
	return fmt.Sprintf("%0*x", digits, value)
}

func plmnModel(plmn rrc.PLMN) *models.PlmnId {
	return &models.PlmnId{Mcc: plmn.MCC, Mnc: plmn.MNC}
}

func taiModel(tai rrc.TAI) models.Tai {
	return models.Tai{PlmnId: plmnModel(tai.PLMN), Tac: formatHex(uint64(tai.TAC), tacBits)}
}

func cgiModel(cgi rrc.CGI) models.Ncgi {
	return models.Ncgi{PlmnId: plmnModel(cgi.PLMN), NrCellId: formatHex(uint64(cgi.Cell), nrCellIDBits)}
}

func nodeModel(id free5gc.NodeID) models.GlobalRanNodeId {
	model := models.GlobalRanNodeId{PlmnId: plmnModel(id.PLMN)}
	digits := formatHex(uint64(id.ID), id.Bits)
	if id.Kind == free5gc.NgENB {
		model.NgeNbId = ngeNBPrefixes[id.Bits] + digits
	} else {
		model.GNbId = &models.GNbId{BitLength: int32(id.Bits), GNBValue: digits}
	}
	return model
}

func sessionIDModel(id free5gc.SessionID) *models.MbsSessionId {
	tmgi := &models.Tmgi{
		MbsServiceId: formatHex(uint64(id.TMGI.Service), mbsServiceIDBits),
		PlmnId:       plmnModel(id.TMGI.PLMN),
	}
	model := &models.MbsSessionId{Tmgi: tmgi}
	if id.NID.Present {
		model.Nid = formatHex(id.NID.Value, nidBits)
	}
	return model
}

// snssai stands in for the library's model, which leaves out an sst of 0.
type snssai struct {
	Sst int32  `json:"sst"`
	Sd  string `json:"sd,omitempty"`
}

func sliceModel(slice plugin.Slice) *snssai {
	model := &snssai{Sst: int32(slice.SST)}
	if slice.SD.Present {
		model.Sd = formatHex(uint64(slice.SD.Value), sdBits)
	}
	return model
}

// A modelReader converts models to our types. It keeps the first error, so that
// its caller checks once, at the end.
type modelReader struct{ err error }

func (r *modelReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *modelReader) hex(member, text string, bits int) uint64 {
	value, err := strconv.ParseUint(text, 16, bits)
	if err != nil {
		r.fail(incorrect("%s is %.40q, and not %d bits in hexadecimal", member, text, bits))
	}
	return value
}

func (r *modelReader) plmn(model *models.PlmnId) rrc.PLMN {
	var plmn rrc.PLMN
	if model != nil {
		plmn = rrc.PLMN{MCC: model.Mcc, MNC: model.Mnc}
	}
	if plmn.Validate() != nil {
		r.fail(incorrect("a plmnId is %.40q, and needs an mcc of 3 digits and an mnc of 2 or 3", plmn))
	}
	return plmn
}

func (r *modelReader) tai(model models.Tai) rrc.TAI {
	plmn := r.plmn(model.PlmnId)
	tac := r.hex("tac", model.Tac, tacBits)
	return rrc.TAI{PLMN: plmn, TAC: rrc.TAC(tac)}
}

func (r *modelReader) cgi(model models.Ncgi) rrc.CGI {
	plmn := r.plmn(model.PlmnId)
	cell := r.hex("nrCellId", model.NrCellId, nrCellIDBits)
	return rrc.CGI{PLMN: plmn, Cell: rrc.CellIdentity(cell)}
}

func (r *modelReader) node(model models.GlobalRanNodeId) free5gc.NodeID {
	plmn := r.plmn(model.PlmnId)

	if gnb := model.GNbId; gnb != nil && gnb.BitLength >= minGNBIDBits && gnb.BitLength <= maxGNBIDBits {
		bits := int(gnb.BitLength)
		id := r.hex("gNBValue", gnb.GNBValue, bits)
		return free5gc.NodeID{Kind: free5gc.GNB, PLMN: plmn, ID: uint32(id), Bits: bits}
	}
	for bits, prefix := range ngeNBPrefixes {
		if digits, found := strings.CutPrefix(model.NgeNbId, prefix); found {
			id := r.hex("ngeNbId", digits, bits)
			return free5gc.NodeID{Kind: free5gc.NgENB, PLMN: plmn, ID: uint32(id), Bits: bits}
		}
	}

	r.fail(incorrect("a node needs a gNbId of %d to %d bits, or an ngeNbId", minGNBIDBits, maxGNBIDBits))
	return free5gc.NodeID{}
}

func (r *modelReader) sessionID(model *models.MbsSessionId) free5gc.SessionID {
	if model == nil || model.Tmgi == nil {
		r.fail(missing("mbsSessionId.tmgi"))
		return free5gc.SessionID{}
	}
	var id free5gc.SessionID
	id.TMGI.Service = uint32(r.hex("mbsServiceId", model.Tmgi.MbsServiceId, mbsServiceIDBits))
	id.TMGI.PLMN = r.plmn(model.Tmgi.PlmnId)
	if model.Nid != "" {
		id.NID = rrc.Some(r.hex("nid", model.Nid, nidBits))
	}
	return id
}

func (r *modelReader) slice(model *snssai) plugin.Slice {
	if model == nil || model.Sst < 0 || model.Sst > math.MaxUint8 {
		r.fail(missing("snssai with an sst of 0 to 255"))
		return plugin.Slice{}
	}
	slice := plugin.Slice{SST: uint8(model.Sst)}
	if model.Sd != "" {
		slice.SD = rrc.Some(uint32(r.hex("sd", model.Sd, sdBits)))
	}
	return slice
}
