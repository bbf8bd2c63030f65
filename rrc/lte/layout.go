package lte

import "github.com/nrcast/nrcast/internal/asn1/uper"

// A layout describes a type that parsing only has to step over. It is named after
// its ASN.1 type, and lists the root fields in order. This is their notation.
var (
	sequence   = uper.Sequence
	extensible = uper.Extensible // a SEQUENCE with "..."
	choice     = uper.Choice
	list       = uper.List
	field      = uper.Field
	optional   = uper.Optional
	integer    = uper.Integer
	enumerated = uper.Enumerated
	bitString  = uper.BitString
	boolean    = uper.Boolean
	null       = uper.Null
)

// The identities in a PagingRecord (§6.2.2).
var (
	sTMSI = sequence(
		field("mmec", bitString(8)),
		field("m-TMSI", bitString(32)),
	)
	imsi = list(6, 21, integer(0, 9))
)

// Types that several SIBs share (§6.3.2, §6.3.4).
var (
	pMax            = integer(-30, 33)
	qRxLevMin       = integer(-70, -22)
	arfcnValueEUTRA = integer(0, 65535)
)

// The fields of SIB1 (§6.2.2).
var (
	csgIdentity       = bitString(27)
	cellSelectionInfo = sequence(
		field("q-RxLevMin", qRxLevMin),
		optional("q-RxLevMinOffset", integer(1, 8)),
	)
	tddConfig = sequence(
		field("subframeAssignment", enumerated(7)),
		field("specialSubframePatterns", enumerated(9)),
	)
)

// The fields of SIB2 (§6.3.1).
var (
	acBarringInfo = sequence(
		field("ac-BarringForEmergency", boolean),
		optional("ac-BarringForMO-Signalling", acBarringConfig),
		optional("ac-BarringForMO-Data", acBarringConfig),
	)
	acBarringConfig = sequence(
		field("ac-BarringFactor", enumerated(16)),
		field("ac-BarringTime", enumerated(8)),
		field("ac-BarringForSpecialAC", bitString(5)),
	)
	ueTimersAndConstants = extensible(
		field("t300", enumerated(8)),
		field("t301", enumerated(8)),
		field("t310", enumerated(7)),
		field("n310", enumerated(8)),
		field("t311", enumerated(7)),
		field("n311", enumerated(8)),
	)
	freqInfo = sequence(
		optional("ul-CarrierFreq", arfcnValueEUTRA),
		optional("ul-Bandwidth", enumerated(6)),
		field("additionalSpectrumEmission", integer(1, 32)),
	)
	mbsfnSubframeConfigList = list(1, 8, sequence(
		field("radioframeAllocationPeriod", enumerated(6)),
		field("radioframeAllocationOffset", integer(0, 7)),
		field("subframeAllocation", choice(
			field("oneFrame", bitString(6)),
			field("fourFrames", bitString(24)),
		)),
	))
	timeAlignmentTimer = enumerated(8)
)

// The fields of RadioResourceConfigCommonSIB (§6.3.2).
var (
	rachConfigCommon = extensible(
		field("preambleInfo", sequence(
			field("numberOfRA-Preambles", enumerated(16)),
			optional("preamblesGroupAConfig", extensible(
				field("sizeOfRA-PreamblesGroupA", enumerated(15)),
				field("messageSizeGroupA", enumerated(4)),
				field("messagePowerOffsetGroupB", enumerated(8)),
			)),
		)),
		field("powerRampingParameters", sequence(
			field("powerRampingStep", enumerated(4)),
			field("preambleInitialReceivedTargetPower", enumerated(16)),
		)),
		field("ra-SupervisionInfo", sequence(
			field("preambleTransMax", enumerated(11)),
			field("ra-ResponseWindowSize", enumerated(8)),
			field("mac-ContentionResolutionTimer", enumerated(8)),
		)),
		field("maxHARQ-Msg3Tx", integer(1, 8)),
	)

	// physicalChannels is the fields after pcch-Config. None of them is optional,
	// so they have the same bits as a SEQUENCE of their own.
	physicalChannels = sequence(
		field("prach-Config", prachConfigSIB),
		field("pdsch-ConfigCommon", sequence(
			field("referenceSignalPower", integer(-60, 50)),
			field("p-b", integer(0, 3)),
		)),
		field("pusch-ConfigCommon", puschConfigCommon),
		field("pucch-ConfigCommon", pucchConfigCommon),
		field("soundingRS-UL-ConfigCommon", soundingRSULConfigCommon),
		field("uplinkPowerControlCommon", uplinkPowerControlCommon),
		field("ul-CyclicPrefixLength", enumerated(2)),
	)
	prachConfigSIB = sequence(
		field("rootSequenceIndex", integer(0, 837)),
		field("prach-ConfigInfo", sequence(
			field("prach-ConfigIndex", integer(0, 63)),
			field("highSpeedFlag", boolean),
			field("zeroCorrelationZoneConfig", integer(0, 15)),
			field("prach-FreqOffset", integer(0, 94)),
		)),
	)
	puschConfigCommon = sequence(
		field("pusch-ConfigBasic", sequence(
			field("n-SB", integer(1, 4)),
			field("hoppingMode", enumerated(2)),
			field("pusch-HoppingOffset", integer(0, 98)),
			field("enable64QAM", boolean),
		)),
		field("ul-ReferenceSignalsPUSCH", sequence(
			field("groupHoppingEnabled", boolean),
			field("groupAssignmentPUSCH", integer(0, 29)),
			field("sequenceHoppingEnabled", boolean),
			field("cyclicShift", integer(0, 7)),
		)),
	)
	pucchConfigCommon = sequence(
		field("deltaPUCCH-Shift", enumerated(3)),
		field("nRB-CQI", integer(0, 98)),
		field("nCS-AN", integer(0, 7)),
		field("n1PUCCH-AN", integer(0, 2047)),
	)
	soundingRSULConfigCommon = choice(
		field("release", null),
		field("setup", sequence(
			field("srs-BandwidthConfig", enumerated(8)),
			field("srs-SubframeConfig", enumerated(16)),
			field("ackNackSRS-SimultaneousTransmission", boolean),
			optional("srs-MaxUpPts", null),
		)),
	)
	uplinkPowerControlCommon = sequence(
		field("p0-NominalPUSCH", integer(-126, 24)),
		field("alpha", enumerated(8)),
		field("p0-NominalPUCCH", integer(-127, -96)),
		field("deltaFList-PUCCH", sequence(
			field("deltaF-PUCCH-Format1", enumerated(3)),
			field("deltaF-PUCCH-Format1b", enumerated(3)),
			field("deltaF-PUCCH-Format2", enumerated(4)),
			field("deltaF-PUCCH-Format2a", enumerated(3)),
			field("deltaF-PUCCH-Format2b", enumerated(3)),
		)),
		field("deltaPreambleMsg3", integer(-1, 6)),
	)
)
