package rrc

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// rootSIBLayouts describes the SIBs of Release 15 other than the warnings (§6.3.1).
// An SI message has no length in front of these, so only the layout finds their end.
var rootSIBLayouts = map[SIBType]uper.Layout{
	2: extensible(
		field("cellReselectionInfoCommon", cellReselectionInfoCommon),
		field("cellReselectionServingFreqInfo", cellReselectionServingFreqInfo),
		field("intraFreqCellReselectionInfo", intraFreqCellReselectionInfo),
	),
	3: extensible(
		optional("intraFreqNeighCellList", neighCellList),
		optional("intraFreqExcludedCellList", excludedCellList),
		lateNonCriticalExtension,
	),
	4: extensible(
		field("interFreqCarrierFreqList", list(1, 8, interFreqCarrierFreqInfo)),
		lateNonCriticalExtension,
	),
	5: extensible(
		optional("carrierFreqListEUTRA", list(1, 8, carrierFreqEUTRA)),
		field("t-ReselectionEUTRA", tReselection),
		optional("t-ReselectionEUTRA-SF", rrcfield.SpeedStateScaleFactors),
		lateNonCriticalExtension,
	),
	9: extensible(
		optional("timeInfo", timeInfo),
		lateNonCriticalExtension,
	),
}

// Types that the SIBs for cell reselection share (§6.3.2).
var (
	reselectionThreshold       = integer(0, 31)
	qOffsetRange               = enumerated(31)
	tReselection               = integer(0, 7)
	cellReselectionPriority    = integer(0, 7)
	cellReselectionSubPriority = enumerated(4)
	nrofSSBlocksToAverage      = integer(2, 16)

	thresholdNR = sequence(
		optional("thresholdRSRP", rsrpRange),
		optional("thresholdRSRQ", integer(0, 127)),
		optional("thresholdSINR", integer(0, 127)),
	)
	threshXQ = sequence(
		field("threshX-HighQ", reselectionThreshold),
		field("threshX-LowQ", reselectionThreshold),
	)
	ssbMTC = sequence(
		field("periodicityAndOffset", periodAndOffset("sf", 5, 10, 20, 40, 80, 160)),
		field("duration", enumerated(5)),
	)
	ssRSSIMeasurement = sequence(
		field("measurementSlots", uper.VariableBitString(1, 80)),
		field("endSymbol", integer(0, 3)),
	)
	ssbToMeasure = choice(
		field("shortBitmap", bitString(4)),
		field("mediumBitmap", bitString(8)),
		field("longBitmap", bitString(64)),
	)
	neighCellList = list(1, 16, extensible(
		field("physCellId", integer(0, maxPhysCellID)),
		field("q-OffsetCell", qOffsetRange),
		optional("q-RxLevMinOffsetCell", levelOffset),
		optional("q-RxLevMinOffsetCellSUL", levelOffset),
		optional("q-QualMinOffsetCell", levelOffset),
	))
	excludedCellList = list(1, 16, sequence(
		field("start", integer(0, maxPhysCellID)),
		optional("range", enumerated(16)),
	))
)

// The fields of SIB2.
var (
	cellReselectionInfoCommon = extensible(
		optional("nrofSS-BlocksToAverage", nrofSSBlocksToAverage),
		optional("absThreshSS-BlocksConsolidation", thresholdNR),
		optional("rangeToBestCell", qOffsetRange),
		field("q-Hyst", enumerated(16)),
		optional("speedStateReselectionPars", rrcfield.SpeedStateReselectionPars),
	)
	cellReselectionServingFreqInfo = extensible(
		optional("s-NonIntraSearchP", reselectionThreshold),
		optional("s-NonIntraSearchQ", reselectionThreshold),
		field("threshServingLowP", reselectionThreshold),
		optional("threshServingLowQ", reselectionThreshold),
		field("cellReselectionPriority", cellReselectionPriority),
		optional("cellReselectionSubPriority", cellReselectionSubPriority),
	)
	intraFreqCellReselectionInfo = extensible(
		field("q-RxLevMin", qRxLevMin),
		optional("q-RxLevMinSUL", qRxLevMin),
		optional("q-QualMin", qQualMin),
		field("s-IntraSearchP", reselectionThreshold),
		optional("s-IntraSearchQ", reselectionThreshold),
		field("t-ReselectionNR", tReselection),
		optional("frequencyBandList", frequencyBandList),
		optional("frequencyBandListSUL", frequencyBandList),
		optional("p-Max", pMax),
		optional("smtc", ssbMTC),
		optional("ss-RSSI-Measurement", ssRSSIMeasurement),
		optional("ssb-ToMeasure", ssbToMeasure),
		field("deriveSSB-IndexFromCell", boolean),
	)
)

// interFreqCarrierFreqInfo is one NR carrier in SIB4.
var interFreqCarrierFreqInfo = extensible(
	field("dl-CarrierFreq", arfcnValueNR),
	optional("frequencyBandList", frequencyBandList),
	optional("frequencyBandListSUL", frequencyBandList),
	optional("nrofSS-BlocksToAverage", nrofSSBlocksToAverage),
	optional("absThreshSS-BlocksConsolidation", thresholdNR),
	optional("smtc", ssbMTC),
	field("ssbSubcarrierSpacing", subcarrierSpacing),
	optional("ssb-ToMeasure", ssbToMeasure),
	field("deriveSSB-IndexFromCell", boolean),
	optional("ss-RSSI-Measurement", ssRSSIMeasurement),
	field("q-RxLevMin", qRxLevMin),
	optional("q-RxLevMinSUL", qRxLevMin),
	optional("q-QualMin", qQualMin),
	optional("p-Max", pMax),
	field("t-ReselectionNR", tReselection),
	optional("t-ReselectionNR-SF", rrcfield.SpeedStateScaleFactors),
	field("threshX-HighP", reselectionThreshold),
	field("threshX-LowP", reselectionThreshold),
	optional("threshX-Q", threshXQ),
	optional("cellReselectionPriority", cellReselectionPriority),
	optional("cellReselectionSubPriority", cellReselectionSubPriority),
	optional("q-OffsetFreq", qOffsetRange),
	optional("interFreqNeighCellList", neighCellList),
	optional("interFreqExcludedCellList", excludedCellList),
)

// carrierFreqEUTRA is one LTE carrier in SIB5.
var carrierFreqEUTRA = sequence(
	field("carrierFreq", integer(0, 262143)),
	optional("eutra-multiBandInfoList", list(1, 8, sequence(
		field("eutra-FreqBandIndicator", integer(1, 256)),
		optional("eutra-NS-PmaxList", list(1, 8, sequence(
			optional("additionalPmax", pMax),
			optional("additionalSpectrumEmission", integer(1, 288)),
		))),
	))),
	optional("eutra-FreqNeighCellList", list(1, 8, sequence(
		field("physCellId", integer(0, 503)),
		field("dummy", qOffsetRange),
		optional("q-RxLevMinOffsetCell", levelOffset),
		optional("q-QualMinOffsetCell", levelOffset),
	))),
	optional("eutra-ExcludedCellList", list(1, 16, sequence(
		field("start", integer(0, 503)),
		optional("range", enumerated(16)),
	))),
	field("allowedMeasBandwidth", enumerated(6)),
	field("presenceAntennaPort1", boolean),
	optional("cellReselectionPriority", cellReselectionPriority),
	optional("cellReselectionSubPriority", cellReselectionSubPriority),
	field("threshX-High", reselectionThreshold),
	field("threshX-Low", reselectionThreshold),
	field("q-RxLevMin", qRxLevMin),
	field("q-QualMin", integer(-34, -3)),
	field("p-MaxEUTRA", pMax),
	optional("threshX-Q", threshXQ),
)

// timeInfo is the time of day in SIB9.
var timeInfo = sequence(
	field("timeInfoUTC", bitString(39)), // INTEGER (0..2³⁹-1), which has the same bits
	optional("dayLightSavingTime", bitString(2)),
	optional("leapSeconds", integer(-127, 128)),
	optional("localTimeOffset", integer(-63, 64)),
)
