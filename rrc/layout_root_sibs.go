package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

// rootSIBLayouts has the SIBs that an SI message carries with no length in
// front, apart from the warnings (§6.3.1).
var rootSIBLayouts = map[SIBType]uper.Layout{
	2: extensible(cellReselectionInfoCommon, cellReselectionServingFreqInfo, intraFreqCellReselectionInfo),
	3: extensible(optional(neighbourCellList), optional(excludedCellList), lateExtension),
	4: extensible(list(1, 8, interFreqCarrierFreqInfo), lateExtension),
	5: extensible(optional(list(1, 8, carrierFreqEUTRA)), tReselection, optional(speedStateScaleFactors), lateExtension),
	9: extensible(optional(timeInfo), lateExtension),
}

var (
	threshold              = integer(0, 31)
	qOffsetRange           = enumerated(31)
	tReselection           = integer(0, 7)
	priority               = integer(0, 7)
	subPriority            = enumerated(4)
	speedStateScaleFactors = each(2, enumerated(4))
	blocksToAverage        = optional(integer(2, 16))
	blocksConsolidation    = optional(each(3, optional(rsrpRange)))
	ssbMTC                 = sequence(periodAndOffset(5, 10, 20, 40, 80, 160), enumerated(5))
	ssRSSIMeasurement      = sequence(uper.VariableBitString(1, 80), integer(0, 3))
	ssbToMeasure           = choice(bitString(4), bitString(8), bitString(64))
	neighbourCellList      = list(1, 16, extensible(integer(0, 1007), qOffsetRange, levelOffset, levelOffset, levelOffset))
	excludedCellList       = list(1, 16, sequence(integer(0, 1007), optional(enumerated(16))))

	cellReselectionInfoCommon = extensible(
		blocksToAverage, blocksConsolidation, optional(qOffsetRange),
		enumerated(16), // q-Hyst
		optional(sequence(each(2, enumerated(8)), each(2, integer(1, 16)), speedStateScaleFactors)),
	)
	cellReselectionServingFreqInfo = extensible(
		optional(threshold), optional(threshold), threshold, optional(threshold), priority, optional(subPriority),
	)
	intraFreqCellReselectionInfo = extensible(
		qRxLevMin, optional(qRxLevMin), optional(qQualMin), threshold, optional(threshold), tReselection,
		optional(frequencyBandList), optional(frequencyBandList), optional(pMax),
		optional(ssbMTC), optional(ssRSSIMeasurement), optional(ssbToMeasure), boolean,
	)
	interFreqCarrierFreqInfo = extensible(
		arfcnValueNR, optional(frequencyBandList), optional(frequencyBandList), blocksToAverage, blocksConsolidation,
		optional(ssbMTC), subcarrierSpacing, optional(ssbToMeasure), boolean, optional(ssRSSIMeasurement),
		qRxLevMin, optional(qRxLevMin), optional(qQualMin), optional(pMax),
		tReselection, optional(speedStateScaleFactors), threshold, threshold, optional(each(2, threshold)),
		optional(priority), optional(subPriority), optional(qOffsetRange),
		optional(neighbourCellList), optional(excludedCellList),
	)
	carrierFreqEUTRA = sequence(
		integer(0, 262143), // carrierFreq
		optional(list(1, 8, sequence( // eutra-multiBandInfoList
			integer(1, 256),
			optional(list(1, 8, sequence(optional(pMax), optional(integer(1, 288))))),
		))),
		optional(list(1, 8, sequence(integer(0, 503), qOffsetRange, levelOffset, levelOffset))), // neighbours
		optional(list(1, 16, sequence(integer(0, 503), optional(enumerated(16))))),              // excluded cells
		enumerated(6), boolean, optional(priority), optional(subPriority), threshold, threshold,
		qRxLevMin, integer(-34, -3), pMax, optional(each(2, threshold)),
	)
	timeInfo = sequence(bitString(39), optional(bitString(2)), optional(integer(-127, 128)), optional(integer(-63, 64)))
)
