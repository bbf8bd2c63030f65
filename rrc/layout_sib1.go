package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// Cell selection and access.
var (
	cellSelectionInfo     = sequence(qRxLevMin, levelOffset, optional(qRxLevMin), optional(qQualMin), levelOffset)
	plmnIdentity          = sequence(optional(list(3, 3, integer(0, 9))), list(2, 3, integer(0, 9)))
	plmnIdentityInfo      = extensible(list(1, maxPLMN, plmnIdentity), optional(bitString(24)), optional(integer(0, 255)), bitString(36), boolean)
	connEstFailureControl = sequence(enumerated(4), enumerated(8), optional(integer(0, 15)))
	ueTimersAndConstants  = extensible(each(2, enumerated(8)), enumerated(7), enumerated(8), enumerated(7), each(2, enumerated(8)))

	uacBarringPerCatList = list(1, 63, sequence(integer(1, 63), integer(1, 8)))
	uacBarringPerPLMN    = sequence(integer(1, maxPLMN), optional(choice(list(63, 63, integer(1, 8)), uacBarringPerCatList)))
	uacBarringInfo       = sequence(
		optional(uacBarringPerCatList),
		optional(list(1, maxPLMN, uacBarringPerPLMN)),
		list(1, 8, sequence(enumerated(16), enumerated(8), bitString(7))), // uac-BarringInfoSetList
		optional(choice(enumerated(3), list(2, maxPLMN, enumerated(3)))),  // access category 1
	)
)

// The downlink of ServingCellConfigCommonSIB.
var (
	scsSpecificCarrierList = list(1, 5, extensible(integer(0, 2199), subcarrierSpacing, integer(1, 275)))
	searchSpaceID          = integer(0, 39)
	controlResourceSetID   = integer(0, 11)
	tciStates              = optional(list(1, 64, integer(0, 127)))

	controlResourceSet = extensible(
		controlResourceSetID,
		bitString(45), // frequencyDomainResources
		integer(1, 3), // duration
		choice(sequence(enumerated(3), enumerated(3), optional(integer(0, 274))), null), // cce-REG-MappingType
		boolean, // precoderGranularity
		tciStates, tciStates, flag,
		optional(integer(0, 65535)), // pdcch-DMRS-ScramblingID
	)
	commonSearchSpaceType = sequence(
		optional(extensible()),                                 // DCI formats 0-0 and 1-0
		optional(extensible(each(5, optional(boolean)))),       // 2-0
		optional(extensible()),                                 // 2-1
		optional(extensible()),                                 // 2-2
		optional(extensible(optional(enumerated(8)), boolean)), // 2-3
	)
	searchSpace = sequence(
		searchSpaceID,
		optional(controlResourceSetID),
		optional(periodAndOffset(1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640, 1280, 2560)),
		optional(integer(2, 2559)),       // duration
		optional(bitString(14)),          // monitoringSymbolsWithinSlot
		optional(each(5, enumerated(8))), // nrofCandidates
		optional(choice(commonSearchSpaceType, extensible(boolean))),
	)
	pdcchConfigCommon = setupRelease(extensible(
		optional(integer(0, 15)), // controlResourceSetZero
		optional(controlResourceSet),
		optional(integer(0, 15)), // searchSpaceZero
		optional(list(1, 4, searchSpace)),
		optional(searchSpaceID), optional(searchSpaceID), optional(searchSpaceID), optional(searchSpaceID),
	))
	timeDomainAllocationList = list(1, 16, sequence(optional(integer(0, 32)), boolean, integer(0, 127)))
	pdschConfigCommon        = setupRelease(extensible(optional(timeDomainAllocationList)))

	ssbPositionsInBurst = sequence(bitString(8), optional(bitString(8)))
	tddULDLPattern      = extensible(enumerated(8), integer(0, 320), integer(0, 13), integer(0, 320), integer(0, 13))
	tddULDLConfigCommon = extensible(subcarrierSpacing, tddULDLPattern, optional(tddULDLPattern))
)

// The uplink of ServingCellConfigCommonSIB.
var (
	rachConfigGeneric = extensible(
		integer(0, 255), enumerated(4), integer(0, 274), integer(0, 15),
		integer(-202, -60), enumerated(11), enumerated(4), enumerated(8),
	)
	rachConfigCommon = extensible(
		rachConfigGeneric,
		optional(integer(1, 63)), // totalNumberOfRA-Preambles
		optional(choice( // ssb-perRACH-OccasionAndCB-PreamblesPerSSB
			enumerated(16), enumerated(16), enumerated(16), enumerated(16),
			enumerated(8), integer(1, 16), integer(1, 8), integer(1, 4),
		)),
		optional(sequence(enumerated(16), enumerated(8), integer(1, 64))), // groupBconfigured
		enumerated(8), // ra-ContentionResolutionTimer
		optional(rsrpRange), optional(rsrpRange),
		choice(integer(0, 837), integer(0, 137)), // prach-RootSequenceIndex
		optional(subcarrierSpacing),
		enumerated(3), // restrictedSetConfig
		flag,
	)
	puschConfigCommon = extensible(flag, optional(timeDomainAllocationList), optional(integer(-1, 6)), optional(integer(-202, 24)))
	pucchConfigCommon = extensible(optional(integer(0, 15)), enumerated(3), optional(integer(0, 1023)), optional(integer(-202, 24)))

	uplinkConfigCommonSIB = sequence(
		extensible(optional(frequencyBandList), optional(arfcnValueNR), scsSpecificCarrierList, optional(pMax), flag), // frequencyInfoUL
		extensible( // initialUplinkBWP
			sequence(integer(0, 37949), subcarrierSpacing, flag),
			optional(setupRelease(rachConfigCommon)),
			optional(setupRelease(puschConfigCommon)),
			optional(setupRelease(pucchConfigCommon)),
		),
		enumerated(8), // timeAlignmentTimerCommon
	)
)

// The non-critical extensions of Releases 16 to 18.
var (
	posSIBType = sequence(
		flag,
		optional(extensible(uper.ExtensibleEnumerated(gnssRootKinds))),
		optional(extensible(uper.ExtensibleEnumerated(sbasRootKinds))),
		uper.ExtensibleEnumerated(37),
		flag,
	)
	posSchedulingInfo = extensible(flag, enumerated(7), boolean, list(1, maxSIB, posSIBType))

	uacBarringInfoV1700   = list(1, 8, sequence(optional(enumerated(16))))
	sdtConfigCommonSIB    = sequence(optional(rsrpRange), optional(enumerated(8)), enumerated(16), enumerated(16))
	redCapConfigCommonSIB = extensible(flag, optional(each(2, boolean)))
	featurePriority       = optional(integer(0, 7))
	featurePriorities     = each(4, featurePriority)

	repetitionPreambles       = optional(list(1, MaxSIMessages, integer(0, 63)))
	siRequestConfigRepetition = extensible(
		optional(sequence(rachConfigGeneric, enumerated(8))),
		repetitionPreambles, repetitionPreambles, repetitionPreambles,
	)
	sib1V1800 = sequence(
		flag, // ncr-Support
		optional(sequence(optional(rsrpRange), optional(enumerated(8)), optional(enumerated(16)))), // mt-SDT-ConfigCommonSIB
		flag, // musim-CapRestrictionAllowed
		optional(each(2, featurePriority)),
		optional(each(3, optional(siRequestConfigRepetition))),
		optional(boolean), flag, flag, flag, // cellBarredATG to eDRX-AllowedInactive
		optional(boolean), flag, // intraFreqReselection-eRedCap, nonServingCellMII
		optional(enumerated(8)),                          // sdt-BeamFailureRecoveryProhibitTimer
		optional(each(2, boolean)),                       // eRedCap-ConfigCommon
		optional(boolean), optional(boolean), flag, flag, // cellBarredFixedVSAT to cellBarred2RxXR
		optional(boolean), flag, flag, // intraFreqReselection2RxXR to n3c-Support
		flag, // nonCriticalExtension
	)
)
