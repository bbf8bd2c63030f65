package rrcfield

import "github.com/nrcast/nrcast/internal/asn1/uper"

// Layouts of the SIBs for cell reselection.
var (
	SpeedStateScaleFactors = uper.Sequence(
		uper.Field("sf-Medium", uper.Enumerated(4)),
		uper.Field("sf-High", uper.Enumerated(4)),
	)
	SpeedStateReselectionPars = uper.Sequence(
		uper.Field("mobilityStateParameters", uper.Sequence(
			uper.Field("t-Evaluation", uper.Enumerated(8)),
			uper.Field("t-HystNormal", uper.Enumerated(8)),
			uper.Field("n-CellChangeMedium", uper.Integer(1, 16)),
			uper.Field("n-CellChangeHigh", uper.Integer(1, 16)),
		)),
		uper.Field("q-HystSF", SpeedStateScaleFactors),
	)
)
