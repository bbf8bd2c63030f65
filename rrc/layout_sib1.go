package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// The fields of SIB1 for cell selection and access (§6.2.2, §6.3.2).
var (
	cellSelectionInfo = sequence(
		field("q-RxLevMin", qRxLevMin),
		optional("q-RxLevMinOffset", levelOffset),
		optional("q-RxLevMinSUL", qRxLevMin),
		optional("q-QualMin", qQualMin),
		optional("q-QualMinOffset", levelOffset),
	)
	plmnIdentityInfo = extensible(
		field("plmn-IdentityList", list(1, maxPLMN, sequence(
			optional("mcc", list(3, 3, integer(0, 9))),
			field("mnc", list(2, 3, integer(0, 9))),
		))),
		optional("trackingAreaCode", bitString(tacBits)),
		optional("ranac", ranAreaCode),
		field("cellIdentity", bitString(NR.CellIdentityBits())),
		field("cellReservedForOperatorUse", enumerated(2)),
	)
	ranAreaCode = integer(0, 255)

	connEstFailureControl = sequence(
		field("connEstFailCount", enumerated(4)),
		field("connEstFailOffsetValidity", enumerated(8)),
		optional("connEstFailOffset", integer(0, 15)),
	)
	ueTimersAndConstants = extensible(
		field("t300", enumerated(8)),
		field("t301", enumerated(8)),
		field("t310", enumerated(7)),
		field("n310", enumerated(8)),
		field("t311", enumerated(7)),
		field("n311", enumerated(8)),
		field("t319", enumerated(8)),
	)
)

// Unified access control (§6.3.2).
var (
	uacBarringInfo = sequence(
		optional("uac-BarringForCommon", uacBarringPerCatList),
		optional("uac-BarringPerPLMN-List", list(1, maxPLMN, uacBarringPerPLMN)),
		field("uac-BarringInfoSetList", list(1, 8, sequence(
			field("uac-BarringFactor", enumerated(16)),
			field("uac-BarringTime", enumerated(8)),
			field("uac-BarringForAccessIdentity", bitString(7)),
		))),
		optional("uac-AccessCategory1-SelectionAssistanceInfo", choice(
			field("plmnCommon", enumerated(3)),
			field("individualPLMNList", list(2, maxPLMN, enumerated(3))),
		)),
	)
	uacBarringPerCatList = list(1, 63, sequence(
		field("accessCategory", integer(1, 63)),
		field("uac-barringInfoSetIndex", integer(1, 8)),
	))
	uacBarringPerPLMN = sequence(
		field("plmn-IdentityIndex", integer(1, maxPLMN)),
		optional("uac-ACBarringListType", choice(
			field("uac-ImplicitACBarringList", list(63, 63, integer(1, 8))),
			field("uac-ExplicitACBarringList", uacBarringPerCatList),
		)),
	)
)

// The fields of SIB1-v1610-IEs and SIB1-v1630-IEs (Release 16).
var (
	posSchedulingInfo = extensible(
		flag("offsetToSI-Used"),
		field("posSI-Periodicity", enumerated(7)),
		field("posSI-BroadcastStatus", enumerated(2)),
		field("posSIB-MappingInfo", list(1, maxSIB, sequence(
			flag("encrypted"),
			optional("gnss-id", extensible(field("gnss-id", uper.ExtensibleEnumerated(gnssRootKinds)))),
			optional("sbas-id", extensible(field("sbas-id", uper.ExtensibleEnumerated(sbasRootKinds)))),
			field("posSibType", uper.ExtensibleEnumerated(37)),
			flag("areaScope"),
		))),
	)
	uacBarringInfoV1630 = sequence(
		field("uac-AC1-SelectAssistInfo", list(2, maxPLMN, enumerated(4))),
	)
)

// The fields of SIB1-v1700-IEs (Release 17).
var (
	uacBarringInfoV1700 = sequence(
		field("uac-BarringInfoSetList-v1700", list(1, 8, sequence(
			optional("uac-BarringFactorForAI3", enumerated(16)),
		))),
	)
	sdtConfigCommonSIB = sequence(
		optional("sdt-RSRP-Threshold", rsrpRange),
		optional("sdt-LogicalChannelSR-DelayTimer", enumerated(8)),
		field("sdt-DataVolumeThreshold", enumerated(16)),
		field("t319a", enumerated(16)),
	)
	redCapConfigCommonSIB = extensible(
		flag("halfDuplexRedCapAllowed"),
		optional("cellBarredRedCap", sequence(
			field("cellBarredRedCap1Rx", enumerated(2)),
			field("cellBarredRedCap2Rx", enumerated(2)),
		)),
	)
	featurePriorities = sequence(
		optional("redCapPriority", featurePriority),
		optional("slicingPriority", featurePriority),
		optional("msg3-Repetitions-Priority", featurePriority),
		optional("sdt-Priority", featurePriority),
	)
	featurePriority = integer(0, 7)
)

// sib1V1800PresenceBits is the number of fields of sib1V1800, which are all optional.
const sib1V1800PresenceBits = 21

// SIB1-v1800-IEs (Release 18).
var (
	sib1V1800 = sequence(
		flag("ncr-Support"),
		optional("mt-SDT-ConfigCommonSIB", sequence(
			optional("mt-SDT-RSRP-Threshold", rsrpRange),
			optional("sdt-LogicalChannelSR-DelayTimer", enumerated(8)),
			optional("t319a", enumerated(16)),
		)),
		flag("musim-CapRestrictionAllowed"),
		optional("featurePriorities-v1800", sequence(
			optional("msg1-Repetitions-Priority", featurePriority),
			optional("eRedCapPriority", featurePriority),
		)),
		optional("si-SchedulingInfo-v1800", sequence(
			optional("si-RequestConfigMSG1-Repetition", siRequestConfigRepetition),
			optional("si-RequestConfigRedCap-MSG1-Repetition", siRequestConfigRepetition),
			optional("si-RequestConfigSUL-MSG1-Repetition", siRequestConfigRepetition),
		)),
		optional("cellBarredATG", enumerated(2)),
		flag("cellBarredNES"),
		flag("mobileIAB-Cell"),
		flag("eDRX-AllowedInactive"),
		optional("intraFreqReselection-eRedCap", enumerated(2)),
		flag("nonServingCellMII"),
		optional("sdt-BeamFailureRecoveryProhibitTimer", enumerated(8)),
		optional("eRedCap-ConfigCommon", sequence(
			field("cellBarred-eRedCap", sequence(
				field("cellBarred-eRedCap1Rx", enumerated(2)),
				field("cellBarred-eRedCap2Rx", enumerated(2)),
			)),
		)),
		optional("cellBarredFixedVSAT", enumerated(2)),
		optional("cellBarredMobileVSAT", enumerated(2)),
		flag("reselectionMeasurementsNR"),
		flag("cellBarred2RxXR"),
		optional("intraFreqReselection2RxXR", enumerated(2)),
		flag("barringExemptEmergencyCall"),
		flag("n3c-Support"),
		flag("nonCriticalExtension"),
	)
	siRequestConfigRepetition = extensible(
		optional("rach-OccasionsSI", sequence(
			field("rach-ConfigSI", rachConfigGeneric),
			field("ssb-perRACH-Occasion", enumerated(8)),
		)),
		optional("si-RequestResourcesRepetitionNum2", siRequestResourcesRepetition),
		optional("si-RequestResourcesRepetitionNum4", siRequestResourcesRepetition),
		optional("si-RequestResourcesRepetitionNum8", siRequestResourcesRepetition),
	)
	siRequestResourcesRepetition = list(1, MaxSIMessages, sequence(
		field("ra-PreambleStartIndex", integer(0, 63)),
	))
)
