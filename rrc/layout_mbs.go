package rrc

// The sizes of the lists that a session's MTCHIndexes point into (§6.4).
const (
	maxDRXConfigs   = 64
	maxPDSCHConfigs = 16
	maxSSBWindows   = 16
)

// The parts of SIB20 and the MCCH that belong to the lower layers (§6.3.6).
var (
	cfrConfig = sequence(
		optional("locationAndBandwidthBroadcast", choice(
			field("sameAsSib1ConfiguredLocationAndBW", null),
			field("locationAndBandwidth", integer(0, maxLocationAndBandwidth)),
		)),
		optional("pdsch-ConfigMCCH", pdschConfigBroadcast),
		optional("commonControlResourceSetExt", controlResourceSet),
	)

	drxConfigPTMList = list(1, maxDRXConfigs, sequence(
		field("drx-onDurationTimerPTM", choice(
			field("subMilliSeconds", integer(1, 31)),
			field("milliSeconds", enumerated(32)),
		)),
		field("drx-InactivityTimerPTM", enumerated(32)),
		optional("drx-HARQ-RTT-TimerDL-PTM", integer(0, 56)),
		optional("drx-RetransmissionTimerDL-PTM", enumerated(32)),
		field("drx-LongCycleStartOffsetPTM", periodAndOffset("ms",
			10, 20, 32, 40, 60, 64, 70, 80, 128, 160, 256, 320, 512, 640, 1024, 1280, 2048, 2560, 5120, 10240,
		)),
		field("drx-SlotOffsetPTM", integer(0, 31)),
	))

	ssbMappingWindowList = list(1, maxSSBWindows, periodAndOffset("ms", 10, 20, 32, 64, 128, 256))

	pdschConfigBroadcast = sequence(
		field("pdschConfigList", list(1, maxPDSCHConfigs, sequence(
			optional("dataScramblingIdentityPDSCH", integer(0, 1023)),
			optional("dmrs-ScramblingID0", integer(0, 65535)),
			optional("pdsch-AggregationFactor", enumerated(3)),
		))),
		optional("pdsch-TimeDomainAllocationList", list(1, 16, extensible(
			optional("k0", integer(0, 32)),
			field("mappingType", enumerated(2)),
			field("startSymbolAndLength", integer(0, 127)),
			optional("repetitionNumber", enumerated(8)),
		))),
		optional("rateMatchPatternToAddModList", list(1, 4, rateMatchPattern)),
		optional("lte-CRS-ToMatchAround", rateMatchPatternLTECRS),
		optional("mcs-Table", enumerated(2)),
		optional("xOverhead", enumerated(3)),
	)
)

// The resources that the PDSCH leaves free (§6.3.2).
var (
	rateMatchPattern = extensible(
		field("rateMatchPatternId", integer(0, 3)),
		field("patternType", choice(
			field("bitmaps", rateMatchBitmaps),
			field("controlResourceSet", controlResourceSetID),
		)),
		optional("subcarrierSpacing", subcarrierSpacing),
		field("dummy", enumerated(2)),
	)
	rateMatchBitmaps = extensible(
		field("resourceBlocks", bitString(maxResourceBlocks)),
		field("symbolsInResourceBlock", choice(
			field("oneSlot", bitString(14)),
			field("twoSlots", bitString(28)),
		)),
		optional("periodicityAndPattern", choice(
			field("n2", bitString(2)),
			field("n4", bitString(4)),
			field("n5", bitString(5)),
			field("n8", bitString(8)),
			field("n10", bitString(10)),
			field("n20", bitString(20)),
			field("n40", bitString(40)),
		)),
	)

	rateMatchPatternLTECRS = sequence(
		field("carrierFreqDL", integer(0, 16383)),
		field("carrierBandwidthDL", enumerated(8)),
		optional("mbsfn-SubframeConfigList", list(1, 8, mbsfnSubframeConfig)),
		field("nrofCRS-Ports", enumerated(3)),
		field("v-Shift", enumerated(6)),
	)
	mbsfnSubframeConfig = extensible(
		field("radioframeAllocationPeriod", enumerated(6)),
		field("radioframeAllocationOffset", integer(0, 7)),
		field("subframeAllocation1", choice(
			field("oneFrame", bitString(6)),
			field("fourFrames", bitString(24)),
		)),
		optional("subframeAllocation2", choice(
			field("oneFrame", bitString(2)),
			field("fourFrames", bitString(8)),
		)),
	)
)
