package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// SIB1 grows by a chain of non-critical extensions, each the last field of the one
// before (§6.2.2). A sib1Extension says how far a SIB1 follows that chain towards
// SIB1-v1700-IEs, which holds si-SchedulingInfo-v1700.
type sib1Extension int

const (
	noExtension sib1Extension = iota
	extensionV1610
	extensionV1630
	extensionV1700 // or any later one
)

// writeExtensionsToV1700 writes si-SchedulingInfo-v1700 and cellBarredNTN where they
// are given, and before them the extensions after last that are needed to reach them.
func writeExtensionsToV1700(w *uper.Writer, last sib1Extension, scheduling *SISchedulingInfoV1700, barred Barring) {
	if last < extensionV1610 {
		w.Bits(0b0001, 4) // SIB1-v1610-IEs has only its nonCriticalExtension
	}
	if last < extensionV1630 {
		w.Bits(0b01, 2) // so has SIB1-v1630-IEs
	}
	if last < extensionV1700 {
		w.Bits(0, 5) // SIB1-v1700-IEs lacks the fields from hsdn-Cell to featurePriorities
		w.Flags(scheduling != nil)
		w.Bits(0, 4) // and those from hyperSFN to intraFreqReselectionRedCap
		w.Flags(barred != "")
		w.Flags(false) // nonCriticalExtension
	}
	if scheduling != nil {
		scheduling.write(w)
	}
	barred.write(w)
}

// readExtensions follows the chain, and reports whether it goes on past Release 18.
// Each extension's reader likewise reports whether another follows.
//
// Errors call an extension by its type, as all are named nonCriticalExtension.
func (s *SIB1) readExtensions(r *uper.Reader, more bool, at *sib1Offsets) bool {
	if more {
		at.lastExtension = extensionV1610
		more = uper.Read(r, "SIB1-v1610-IEs", func(r *uper.Reader) bool { return s.readV1610(r, &at.v1700) })
	}
	if more {
		at.lastExtension = extensionV1630
		more = uper.Read(r, "SIB1-v1630-IEs", func(r *uper.Reader) bool { return skipV1630(r, &at.v1700) })
	}
	if !more {
		at.v1700.start = r.Pos()
		at.v1700.end = r.Pos()
		return false
	}

	at.lastExtension = extensionV1700
	more = uper.Read(r, "SIB1-v1700-IEs", func(r *uper.Reader) bool { return s.readV1700(r, at) })
	if more {
		more = uper.Read(r, "SIB1-v1740-IEs", skipV1740)
	}
	if more {
		more = uper.Read(r, "SIB1-v1800-IEs", skipV1800)
	}
	return more
}

func (s *SIB1) readV1610(r *uper.Reader, v1700 *fieldOffsets) bool {
	r.Present("idleModeMeasurementsEUTRA")
	r.Present("idleModeMeasurementsNR")
	hasPositioning := r.Present("posSI-SchedulingInfo")
	v1700.presenceBit = r.Pos()
	hasExtension := r.Present("nonCriticalExtension")

	if hasPositioning {
		r.Field("posSI-SchedulingInfo", s.readPositioning)
	}
	return hasExtension
}

// readPositioning reads posSI-SchedulingInfo, and keeps only the number of its SI messages.
func (s *SIB1) readPositioning(r *uper.Reader) {
	extended := r.Extended()
	hasRequestConfig := r.Present("posSI-RequestConfig")
	hasRequestConfigSUL := r.Present("posSI-RequestConfigSUL")

	const name = "posSchedulingInfoList"
	s.PositioningMessages = r.Length(name, 1, MaxSIMessages)
	for i := range s.PositioningMessages {
		r.Item(name, i, func(r *uper.Reader) { r.Skip(uper.Self, posSchedulingInfo) })
	}
	skipSIRequestConfig(r, hasRequestConfig, "posSI-RequestConfig")
	skipSIRequestConfig(r, hasRequestConfigSUL, "posSI-RequestConfigSUL")
	r.SkipAdditions(extended)
}

func skipV1630(r *uper.Reader, v1700 *fieldOffsets) bool {
	hasBarring := r.Present("uac-BarringInfo-v1630")
	v1700.presenceBit = r.Pos()
	hasExtension := r.Present("nonCriticalExtension")

	r.SkipIf(hasBarring, "uac-BarringInfo-v1630", uacBarringInfoV1630)
	return hasExtension
}

func (s *SIB1) readV1700(r *uper.Reader, at *sib1Offsets) bool {
	r.Present("hsdn-Cell")
	hasBarring := r.Present("uac-BarringInfo-v1700")
	hasSDT := r.Present("sdt-ConfigCommon")
	hasRedCap := r.Present("redCap-ConfigCommon")
	hasPriorities := r.Present("featurePriorities")
	at.v1700.presenceBit = r.Pos()
	hasScheduling := r.Present("si-SchedulingInfo-v1700")
	hasHyperSFN := r.Present("hyperSFN")
	r.Present("eDRX-AllowedIdle")
	r.Present("eDRX-AllowedInactive")
	hasReselection := r.Present("intraFreqReselectionRedCap")
	at.barredNTN.presenceBit = r.Pos()
	hasBarredNTN := r.Present("cellBarredNTN")
	hasExtension := r.Present("nonCriticalExtension")

	r.SkipIf(hasBarring, "uac-BarringInfo-v1700", uacBarringInfoV1700)
	r.SkipIf(hasSDT, "sdt-ConfigCommon", sdtConfigCommonSIB)
	r.SkipIf(hasRedCap, "redCap-ConfigCommon", redCapConfigCommonSIB)
	r.SkipIf(hasPriorities, "featurePriorities", featurePriorities)
	at.v1700.start = r.Pos()
	s.SchedulingV1700 = readOptional(r, hasScheduling, "si-SchedulingInfo-v1700", (*SISchedulingInfoV1700).read)
	at.v1700.end = r.Pos()
	if hasHyperSFN {
		r.Bits("hyperSFN", 10)
	}
	if hasReselection {
		r.Flag("intraFreqReselectionRedCap")
	}
	at.barredNTN.start = r.Pos()
	if hasBarredNTN {
		s.CellBarredNTN = uper.ReadEnum(r, "cellBarredNTN", barrings)
	}
	at.barredNTN.end = r.Pos()
	return hasExtension
}

func skipV1740(r *uper.Reader) bool {
	hasScheduling := r.Present("si-SchedulingInfo-v1740")
	hasExtension := r.Present("nonCriticalExtension")

	if hasScheduling {
		r.Field("si-SchedulingInfo-v1740", func(r *uper.Reader) {
			hasRequestConfig := r.Present("si-RequestConfigRedCap")
			skipSIRequestConfig(r, hasRequestConfig, "si-RequestConfigRedCap")
		})
	}
	return hasExtension
}

func skipV1800(r *uper.Reader) bool {
	// A layout returns nothing, so a copy of the reader fetches the presence bits.
	// The last of them is that of nonCriticalExtension.
	ahead := *r
	presenceBits := ahead.Bits(uper.Self, sib1V1800PresenceBits)

	r.Skip(uper.Self, sib1V1800)
	return presenceBits&1 == 1
}
