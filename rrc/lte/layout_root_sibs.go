package lte

import (
	"github.com/nrcast/nrcast/internal/asn1/rrcfield"
	"github.com/nrcast/nrcast/internal/asn1/uper"
	"github.com/nrcast/nrcast/rrc"
)

// rootSIBLayouts describes the SIBs of Release 8 that have no struct (§6.3.1).
// An SI message has no length in front of these, so only the layout finds their end.
var rootSIBLayouts = map[rrc.SIBType]uper.Layout{
	3: extensible(
		field("cellReselectionInfoCommon", cellReselectionInfoCommon),
		field("cellReselectionServingFreqInfo", cellReselectionServingFreqInfo),
		field("intraFreqCellReselectionInfo", intraFreqCellReselectionInfo),
	),
	4: extensible(
		optional("intraFreqNeighCellList", list(1, 16, extensible(
			field("physCellId", physCellID),
			field("q-OffsetCell", qOffsetRange),
		))),
		optional("intraFreqExcludedCellList", list(1, 16, physCellIDRange)),
		optional("csg-PhysCellIdRange", physCellIDRange),
	),
	5: extensible(
		field("interFreqCarrierFreqList", list(1, 8, interFreqCarrierFreqInfo)),
	),
	6: extensible(
		optional("carrierFreqListUTRA-FDD", list(1, 16, carrierFreqUTRA(field("q-QualMin", integer(-24, 0))))),
		optional("carrierFreqListUTRA-TDD", list(1, 16, carrierFreqUTRA())),
		field("t-ReselectionUTRA", tReselection),
		optional("t-ReselectionUTRA-SF", rrcfield.SpeedStateScaleFactors),
	),
	7: extensible(
		field("t-ReselectionGERAN", tReselection),
		optional("t-ReselectionGERAN-SF", rrcfield.SpeedStateScaleFactors),
		optional("carrierFreqsInfoList", list(1, 16, carrierFreqsInfoGERAN)),
	),
	8: extensible(
		optional("systemTimeInfo", systemTimeInfoCDMA2000),
		optional("searchWindowSize", integer(0, 15)),
		optional("parametersHRPD", sequence(
			field("preRegistrationInfoHRPD", preRegistrationInfoHRPD),
			optional("cellReselectionParametersHRPD", cellReselectionParametersCDMA2000),
		)),
		optional("parameters1XRTT", sequence(
			optional("csfb-RegistrationParam1XRTT", bitString(63)), // 13 mandatory fields of fixed size
			optional("longCodeState1XRTT", bitString(42)),
			optional("cellReselectionParameters1XRTT", cellReselectionParametersCDMA2000),
		)),
	),
	9: extensible(
		optional("hnb-Name", list(1, 48, octet)),
	),
}

// Types that the SIBs for cell reselection share (§6.3.4, §6.3.5).
var (
	// octet is the item of an OCTET STRING of bounded size, which has the bits of a list.
	octet                   = bitString(8)
	physCellID              = integer(0, 503)
	qOffsetRange            = enumerated(31)
	reselectionThreshold    = integer(0, 31)
	tReselection            = integer(0, 7)
	cellReselectionPriority = integer(0, 7)
	allowedMeasBandwidth    = enumerated(6)
	neighCellConfig         = bitString(2)

	physCellIDRange = sequence(
		field("start", physCellID),
		optional("range", enumerated(16)),
	)
)

// The fields of SIB3.
var (
	cellReselectionInfoCommon = sequence(
		field("q-Hyst", enumerated(16)),
		optional("speedStateReselectionPars", rrcfield.SpeedStateReselectionPars),
	)
	cellReselectionServingFreqInfo = sequence(
		optional("s-NonIntraSearch", reselectionThreshold),
		field("threshServingLow", reselectionThreshold),
		field("cellReselectionPriority", cellReselectionPriority),
	)
	intraFreqCellReselectionInfo = sequence(
		field("q-RxLevMin", qRxLevMin),
		optional("p-Max", pMax),
		optional("s-IntraSearch", reselectionThreshold),
		optional("allowedMeasBandwidth", allowedMeasBandwidth),
		field("presenceAntennaPort1", boolean),
		field("neighCellConfig", neighCellConfig),
		field("t-ReselectionEUTRA", tReselection),
		optional("t-ReselectionEUTRA-SF", rrcfield.SpeedStateScaleFactors),
	)
)

// interFreqCarrierFreqInfo is one LTE carrier in SIB5.
var interFreqCarrierFreqInfo = extensible(
	field("dl-CarrierFreq", arfcnValueEUTRA),
	field("q-RxLevMin", qRxLevMin),
	optional("p-Max", pMax),
	field("t-ReselectionEUTRA", tReselection),
	optional("t-ReselectionEUTRA-SF", rrcfield.SpeedStateScaleFactors),
	field("threshX-High", reselectionThreshold),
	field("threshX-Low", reselectionThreshold),
	field("allowedMeasBandwidth", allowedMeasBandwidth),
	field("presenceAntennaPort1", boolean),
	optional("cellReselectionPriority", cellReselectionPriority),
	field("neighCellConfig", neighCellConfig),
	optional("q-OffsetFreq", qOffsetRange),
	optional("interFreqNeighCellList", list(1, 16, sequence(
		field("physCellId", physCellID),
		field("q-OffsetCell", qOffsetRange),
	))),
	optional("interFreqExcludedCellList", list(1, 16, physCellIDRange)),
)

// carrierFreqUTRA is one 3G carrier in SIB6: the fields of TDD, and then those that FDD adds.
func carrierFreqUTRA(onlyFDD ...uper.Component) uper.Layout {
	common := []uper.Component{
		field("carrierFreq", integer(0, 16383)),
		optional("cellReselectionPriority", cellReselectionPriority),
		field("threshX-High", reselectionThreshold),
		field("threshX-Low", reselectionThreshold),
		field("q-RxLevMin", integer(-60, -13)),
		field("p-MaxUTRA", integer(-50, 33)),
	}
	return extensible(append(common, onlyFDD...)...)
}

// The 2G carriers in SIB7.
var (
	arfcnValueGERAN       = integer(0, 1023)
	carrierFreqsInfoGERAN = extensible(
		field("carrierFreqs", sequence(
			field("startingARFCN", arfcnValueGERAN),
			field("bandIndicator", enumerated(2)),
			field("followingARFCNs", choice(
				field("explicitListOfARFCNs", list(0, 31, arfcnValueGERAN)),
				field("equallySpacedARFCNs", sequence(
					field("arfcn-Spacing", integer(1, 8)),
					field("numberOfFollowingARFCNs", integer(0, 31)),
				)),
				field("variableBitMapOfARFCNs", list(1, 16, octet)),
			)),
		)),
		field("commonInfo", sequence(
			optional("cellReselectionPriority", cellReselectionPriority),
			field("ncc-Permitted", bitString(8)),
			field("q-RxLevMin", integer(0, 45)),
			optional("p-MaxGERAN", integer(0, 39)),
			field("threshX-High", reselectionThreshold),
			field("threshX-Low", reselectionThreshold),
		)),
	)
)

// The fields of SIB8, which is about CDMA2000.
var (
	bandclassCDMA2000      = uper.ExtensibleEnumerated(32)
	systemTimeInfoCDMA2000 = sequence(
		field("cdma-EUTRA-Synchronisation", boolean),
		field("cdma-SystemTime", choice(
			field("synchronousSystemTime", bitString(39)),
			field("asynchronousSystemTime", bitString(49)),
		)),
	)
	preRegistrationInfoHRPD = sequence(
		field("preRegistrationAllowed", boolean),
		optional("preRegistrationZoneId", integer(0, 255)),
		optional("secondaryPreRegistrationZoneIdList", list(1, 2, integer(0, 255))),
	)
	cellReselectionParametersCDMA2000 = sequence(
		field("bandClassList", list(1, 32, extensible(
			field("bandClass", bandclassCDMA2000),
			optional("cellReselectionPriority", cellReselectionPriority),
			field("threshX-High", integer(0, 63)),
			field("threshX-Low", integer(0, 63)),
		))),
		field("neighCellList", list(1, 16, sequence(
			field("bandClass", bandclassCDMA2000),
			field("neighCellsPerFreqList", list(1, 16, sequence(
				field("arfcn", integer(0, 2047)),
				field("physCellIdList", list(1, 16, integer(0, 511))),
			))),
		))),
		field("t-ReselectionCDMA2000", tReselection),
		optional("t-ReselectionCDMA2000-SF", rrcfield.SpeedStateScaleFactors),
	)
)
