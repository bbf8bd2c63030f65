package lte

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

const (
	maxPLMN           = 6
	maxBand           = 64
	maxSIBsPerMessage = 31
	tacBits           = 16
)

// listTypes is the enumeration SIB-Type. It leaves out SIB2, and ends with SIB29.
var listTypes = messageTypes[1 : messageTypes.Index(29)+1]

// listRootTypes counts SIB3 to SIB18, which come before the extension marker of SIB-Type.
const listRootTypes = 16

// windowLengths lists the values of si-WindowLength, in subframes.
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
	w.Bits(bcchSIB1, bcchHeaderBits)
	w.Flags(false, false, false) // p-Max, tdd-Config, nonCriticalExtension

	s.writeCellAccess(&w)
	w.Flags(false) // cellSelectionInfo: no q-RxLevMinOffset
	w.Int("q-RxLevMin", -70, -70, -22)
	w.Int("freqBandIndicator", s.Band, 1, maxBand)
	w.Int("length of schedulingInfoList", len(s.Messages), 1, rrc.MaxSIMessages)
	for i := range s.Messages {
		s.Messages[i].write(&w)
	}
	uper.WriteEnum(&w, "si-WindowLength", s.WindowLength, windowLengths)
	w.Int("systemInfoValueTag", s.ValueTag, 0, rrc.ValueTags-1)
	return w.Bytes()
}

// ParseSIB1 reads a BCCH-DL-SCH message that holds a SIB1, up to its extensions.
func ParseSIB1(message []byte) (SIB1, error) {
	r := uper.NewReader(message)
	expectChoice(r, "BCCH-DL-SCH-MessageType", bcchHeaderBits, bcchSIB1, "systemInformationBlockType1")
	hasPMax := r.Present("p-Max")
	hasTDD := r.Present("tdd-Config")
	r.Present("nonCriticalExtension")

	var s SIB1
	r.Field("cellAccessRelatedInfo", s.readCellAccess)
	r.Skip("cellSelectionInfo", cellSelectionInfo)
	r.SkipIf(hasPMax, "p-Max", pMax)
	s.Band = r.Int("freqBandIndicator", 1, maxBand)
	s.Messages = uper.ReadList(r, "schedulingInfoList", 1, rrc.MaxSIMessages, (*SchedulingInfo).read)
	r.SkipIf(hasTDD, "tdd-Config", tddConfig)
	s.WindowLength = uper.ReadEnum(r, "si-WindowLength", windowLengths)
	s.ValueTag = r.Int("systemInfoValueTag", 0, rrc.ValueTags-1)

	if err := r.Err(); err != nil {
		return SIB1{}, fmt.Errorf("LTE SIB1: %w", err)
	}
	return s, nil
}

func (s *SIB1) writeCellAccess(w *uper.Writer) {
	w.Flags(false) // csg-Identity

	w.Int("length of plmn-IdentityList", 1, 1, maxPLMN)
	rrcfield.WritePLMN(w, s.PLMN.MCC, s.PLMN.MNC)
	w.Flags(true) // cellReservedForOperatorUse: notReserved
	rrcfield.WriteBitString(w, "trackingAreaCode", uint64(s.TAC), tacBits)
	rrcfield.WriteBitString(w, "cellIdentity", uint64(s.CellIdentity), rrc.EUTRA.CellIdentityBits())
	w.Flags(true)  // cellBarred: notBarred
	w.Flags(false) // intraFreqReselection: allowed
	w.Flags(false) // csg-Indication
}

func (s *SIB1) readCellAccess(r *uper.Reader) {
	hasCSG := r.Present("csg-Identity")

	for i := range r.Length("plmn-IdentityList", 1, maxPLMN) {
		r.Item("plmn-IdentityList", i, func(r *uper.Reader) {
			plmn := uper.Read(r, "plmn-Identity", readPLMN)
			r.Flag("cellReservedForOperatorUse")
			if i == 0 {
				s.PLMN = plmn
			}
		})
	}
	s.TAC = rrc.TAC(r.Bits("trackingAreaCode", tacBits))
	s.CellIdentity = rrc.CellIdentity(r.Bits("cellIdentity", rrc.EUTRA.CellIdentityBits()))
	r.Flag("cellBarred")
	r.Flag("intraFreqReselection")
	r.Flag("csg-Indication")
	r.SkipIf(hasCSG, "csg-Identity", csgIdentity)
}

func readPLMN(r *uper.Reader) rrc.PLMN {
	mcc, mnc := rrcfield.ReadPLMN(r)
	return rrc.PLMN{MCC: mcc, MNC: mnc}
}

func (s *SchedulingInfo) write(w *uper.Writer) {
	uper.WriteEnum(w, "si-Periodicity", s.Periodicity, rrc.Periodicities())
	w.Int("length of sib-MappingInfo", len(s.SIBs), 0, maxSIBsPerMessage)
	for _, t := range s.SIBs {
		w.Index("index of the SIB type", listTypes.Index(t), listRootTypes)
	}
}

func (s *SchedulingInfo) read(r *uper.Reader) {
	s.Periodicity = uper.ReadEnum(r, "si-Periodicity", rrc.Periodicities())
	for i := range r.Length("sib-MappingInfo", 0, maxSIBsPerMessage) {
		r.Item("sib-MappingInfo", i, func(r *uper.Reader) {
			index := r.Index(uper.Self, listRootTypes)
			s.SIBs = append(s.SIBs, listTypes.At(index))
		})
	}
}
