package rrc

// The carrier and the frame structure in ServingCellConfigCommonSIB (§6.3.2).
var (
	scsSpecificCarrierList = list(1, 5, extensible(
		field("offsetToCarrier", integer(0, maxOffsetToCarrier)),
		field("subcarrierSpacing", subcarrierSpacing),
		field("carrierBandwidth", integer(1, maxResourceBlocks)),
	))
	nTimingAdvanceOffset = enumerated(3)
	ssbPeriodicity       = enumerated(6)
	ssbPositionsInBurst  = sequence(
		field("inOneGroup", bitString(8)),
		optional("groupPresence", bitString(8)),
	)
	tddULDLConfigCommon = extensible(
		field("referenceSubcarrierSpacing", subcarrierSpacing),
		field("pattern1", tddULDLPattern),
		optional("pattern2", tddULDLPattern),
	)
	tddULDLPattern = extensible(
		field("dl-UL-TransmissionPeriodicity", enumerated(8)),
		field("nrofDownlinkSlots", integer(0, 320)),
		field("nrofDownlinkSymbols", integer(0, 13)),
		field("nrofUplinkSlots", integer(0, 320)),
		field("nrofUplinkSymbols", integer(0, 13)),
	)
)

// The channels of the initial downlink bandwidth part.
var (
	pdschConfigCommon = setupRelease(extensible(
		optional("pdsch-TimeDomainAllocationList", list(1, 16, sequence(
			optional("k0", integer(0, 32)),
			field("mappingType", enumerated(2)),
			field("startSymbolAndLength", integer(0, 127)),
		))),
	))

	// configurationZero is ControlResourceSetZero and SearchSpaceZero.
	configurationZero = integer(0, 15)

	controlResourceSetID = integer(0, 11)
	controlResourceSet   = extensible(
		field("controlResourceSetId", controlResourceSetID),
		field("frequencyDomainResources", bitString(45)),
		field("duration", integer(1, 3)),
		field("cce-REG-MappingType", choice(
			field("interleaved", sequence(
				field("reg-BundleSize", enumerated(3)),
				field("interleaverSize", enumerated(3)),
				optional("shiftIndex", integer(0, maxResourceBlocks-1)),
			)),
			field("nonInterleaved", null),
		)),
		field("precoderGranularity", enumerated(2)),
		optional("tci-StatesPDCCH-ToAddList", list(1, 64, integer(0, 127))),
		optional("tci-StatesPDCCH-ToReleaseList", list(1, 64, integer(0, 127))),
		flag("tci-PresentInDCI"),
		optional("pdcch-DMRS-ScramblingID", integer(0, 65535)),
	)

	commonSearchSpaceList = list(1, maxCommonSearchSpaces, searchSpace)

	searchSpaceID = integer(0, maxSearchSpaceID)
	searchSpace   = sequence(
		field("searchSpaceId", searchSpaceID),
		optional("controlResourceSetId", controlResourceSetID),
		optional("monitoringSlotPeriodicityAndOffset", periodAndOffset("sl",
			1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640, 1280, 2560,
		)),
		optional("duration", integer(2, 2559)),
		optional("monitoringSymbolsWithinSlot", bitString(14)),
		optional("nrofCandidates", sequence(
			field("aggregationLevel1", enumerated(8)),
			field("aggregationLevel2", enumerated(8)),
			field("aggregationLevel4", enumerated(8)),
			field("aggregationLevel8", enumerated(8)),
			field("aggregationLevel16", enumerated(8)),
		)),
		optional("searchSpaceType", choice(
			field("common", commonSearchSpaceType),
			field("ue-Specific", extensible(field("dci-Formats", enumerated(2)))),
		)),
	)
	commonSearchSpaceType = sequence(
		optional("dci-Format0-0-AndFormat1-0", extensible()),
		optional("dci-Format2-0", extensible(
			field("nrofCandidates-SFI", sequence(
				optional("aggregationLevel1", enumerated(2)),
				optional("aggregationLevel2", enumerated(2)),
				optional("aggregationLevel4", enumerated(2)),
				optional("aggregationLevel8", enumerated(2)),
				optional("aggregationLevel16", enumerated(2)),
			)),
		)),
		optional("dci-Format2-1", extensible()),
		optional("dci-Format2-2", extensible()),
		optional("dci-Format2-3", extensible(
			optional("dummy1", enumerated(8)),
			field("dummy2", enumerated(2)),
		)),
	)
)

// The uplink, normal or supplementary.
var (
	uplinkConfigCommonSIB = sequence(
		field("frequencyInfoUL", extensible(
			optional("frequencyBandList", frequencyBandList),
			optional("absoluteFrequencyPointA", arfcnValueNR),
			field("scs-SpecificCarrierList", scsSpecificCarrierList),
			optional("p-Max", pMax),
			flag("frequencyShift7p5khz"),
		)),
		field("initialUplinkBWP", extensible(
			field("genericParameters", sequence(
				field("locationAndBandwidth", integer(0, maxLocationAndBandwidth)),
				field("subcarrierSpacing", subcarrierSpacing),
				flag("cyclicPrefix"),
			)),
			optional("rach-ConfigCommon", setupRelease(rachConfigCommon)),
			optional("pusch-ConfigCommon", setupRelease(puschConfigCommon)),
			optional("pucch-ConfigCommon", setupRelease(pucchConfigCommon)),
		)),
		field("timeAlignmentTimerCommon", enumerated(8)),
	)

	rachConfigCommon = extensible(
		field("rach-ConfigGeneric", rachConfigGeneric),
		optional("totalNumberOfRA-Preambles", integer(1, 63)),
		optional("ssb-perRACH-OccasionAndCB-PreamblesPerSSB", choice(
			field("oneEighth", enumerated(16)),
			field("oneFourth", enumerated(16)),
			field("oneHalf", enumerated(16)),
			field("one", enumerated(16)),
			field("two", enumerated(8)),
			field("four", integer(1, 16)),
			field("eight", integer(1, 8)),
			field("sixteen", integer(1, 4)),
		)),
		optional("groupBconfigured", sequence(
			field("ra-Msg3SizeGroupA", enumerated(16)),
			field("messagePowerOffsetGroupB", enumerated(8)),
			field("numberOfRA-PreamblesGroupA", integer(1, 64)),
		)),
		field("ra-ContentionResolutionTimer", enumerated(8)),
		optional("rsrp-ThresholdSSB", rsrpRange),
		optional("rsrp-ThresholdSSB-SUL", rsrpRange),
		field("prach-RootSequenceIndex", choice(
			field("l839", integer(0, 837)),
			field("l139", integer(0, 137)),
		)),
		optional("msg1-SubcarrierSpacing", subcarrierSpacing),
		field("restrictedSetConfig", enumerated(3)),
		flag("msg3-transformPrecoder"),
	)
	rachConfigGeneric = extensible(
		field("prach-ConfigurationIndex", integer(0, 255)),
		field("msg1-FDM", enumerated(4)),
		field("msg1-FrequencyStart", integer(0, maxResourceBlocks-1)),
		field("zeroCorrelationZoneConfig", integer(0, 15)),
		field("preambleReceivedTargetPower", integer(-202, -60)),
		field("preambleTransMax", enumerated(11)),
		field("powerRampingStep", enumerated(4)),
		field("ra-ResponseWindow", enumerated(8)),
	)

	puschConfigCommon = extensible(
		flag("groupHoppingEnabledTransformPrecoding"),
		optional("pusch-TimeDomainAllocationList", list(1, 16, sequence(
			optional("k2", integer(0, 32)),
			field("mappingType", enumerated(2)),
			field("startSymbolAndLength", integer(0, 127)),
		))),
		optional("msg3-DeltaPreamble", integer(-1, 6)),
		optional("p0-NominalWithGrant", integer(-202, 24)),
	)
	pucchConfigCommon = extensible(
		optional("pucch-ResourceCommon", integer(0, 15)),
		field("pucch-GroupHopping", enumerated(3)),
		optional("hoppingId", integer(0, 1023)),
		optional("p0-nominal", integer(-202, 24)),
	)
)
