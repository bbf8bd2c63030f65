package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxPLMN = 6
	// SIB-Type counts from SIB3, and is in order as far as the warnings go.
	firstListedType = 3
	listRootTypes   = 16
)

var windowLengths = []rrc.Slot{1, 2, 5, 10, 15, 20, 40}

// SIB1 is what broadcasting needs from SystemInformationBlockType1 (§6.2.2).
type SIB1 struct {
	PLMN         rrc.PLMN         `json:"plmn"`
	TAC          rrc.TAC          `json:"trackingAreaCode"`
	CellIdentity rrc.CellIdentity `json:"cellIdentity"`
	Band         int              `json:"freqBandIndicator"`
	// Messages starts with the one that has SIB2, which is never listed.
	Messages     []SchedulingInfo `json:"schedulingInfoList"`
	WindowLength rrc.Slot         `json:"si-WindowLength"`
	// ValueTag does not change for warnings.
	ValueTag int `json:"systemInfoValueTag"`
}

// SchedulingInfo schedules one SI message.
type SchedulingInfo struct {
	Periodicity rrc.Frames    `json:"si-Periodicity"`
	SIBs        []rrc.SIBType `json:"sib-MappingInfo,omitzero"`
}

// CGI returns the cell's global identity.
func (s *SIB1) CGI() rrc.CGI { return rrc.CGI{RAT: rrc.EUTRA, PLMN: s.PLMN, Cell: s.CellIdentity} }

// Append appends a whole BCCH-DL-SCH message, of an FDD cell that is open to all.
func (s *SIB1) Append(dst []byte) ([]byte, error) {
	w := uper.NewWriter(dst)
	w.Bits(bcchSIB1, 2)
	w.Flags(false, false, false, false) // p-Max, tdd-Config, nonCriticalExtension, csg-Identity
	w.Int("length of plmn-IdentityList", 1, 1, maxPLMN)
	rrcfield.WritePLMN(&w, s.PLMN.MCC, s.PLMN.MNC)
	w.Flags(true) // notReserved
	rrcfield.WriteBitString(&w, "trackingAreaCode", uint64(s.TAC), 16)
	rrcfield.WriteBitString(&w, "cellIdentity", uint64(s.CellIdentity), rrc.EUTRA.CellIdentityBits())
	w.Flags(true, false, false) // notBarred, reselection allowed, no CSG
	w.Flags(false)              // q-RxLevMinOffset
	w.Int("q-RxLevMin", -70, -70, -22)
	w.Int("freqBandIndicator", s.Band, 1, 64)
	w.Int("length of schedulingInfoList", len(s.Messages), 1, rrc.MaxSIMessages)
	for _, message := range s.Messages {
		uper.WriteEnum(&w, "si-Periodicity", message.Periodicity, rrc.Periodicities())
		w.Int("length of sib-MappingInfo", len(message.SIBs), 0, 31)
		for _, t := range message.SIBs {
			w.Index("index of the SIB type", int(t)-firstListedType, listRootTypes)
		}
	}
	uper.WriteEnum(&w, "si-WindowLength", s.WindowLength, windowLengths)
	w.Int("systemInfoValueTag", s.ValueTag, 0, rrc.ValueTags-1)
	return w.Bytes()
}

// ParseSIB1 reads a BCCH-DL-SCH message that holds a SIB1, up to its extensions.
func ParseSIB1(message []byte) (SIB1, error) {
	var s SIB1
	r := uper.NewReader(message)
	expect(r, 2, bcchSIB1)
	hasPMax, hasTDD, _, hasCSG := r.Flag(), r.Flag(), r.Flag(), r.Flag()
	for i := range r.Int(1, maxPLMN) {
		if mcc, mnc := rrcfield.ReadPLMN(r); i == 0 {
			s.PLMN = rrc.PLMN{MCC: mcc, MNC: mnc}
		}
		r.Flag() // cellReservedForOperatorUse
	}
	s.TAC, s.CellIdentity = rrc.TAC(r.Bits(16)), rrc.CellIdentity(r.Bits(rrc.EUTRA.CellIdentityBits()))
	r.Bits(3) // cellBarred to csg-Indication
	r.SkipIf(hasCSG, uper.BitString(27))
	r.Skip(uper.Sequence(uper.Integer(-70, -22), uper.Optional(uper.Integer(1, 8))))
	r.SkipIf(hasPMax, uper.Integer(-30, 33))
	s.Band = r.Int(1, 64)
	for range r.Int(1, rrc.MaxSIMessages) {
		info := SchedulingInfo{Periodicity: uper.ReadEnum(r, rrc.Periodicities())}
		for range r.Int(0, 31) {
			info.SIBs = append(info.SIBs, rrc.SIBType(firstListedType+r.Index(listRootTypes)))
		}
		s.Messages = append(s.Messages, info)
	}
	r.SkipIf(hasTDD, uper.Sequence(uper.Enumerated(7), uper.Enumerated(9)))
	s.WindowLength, s.ValueTag = uper.ReadEnum(r, windowLengths), r.Int(0, rrc.ValueTags-1)
	if err := r.Err(); err != nil {
		return SIB1{}, fmt.Errorf("LTE SIB1: %w", err)
	}
	return s, nil
}
