package rrc

import "github.com/nrcast/nrcast/internal/asn1/uper"

var (
	taCommonScale       = scale{name: "ta-Common", hi: 66485757, step: 4.072e-3, unit: " µs"}
	taDriftScale        = scale{name: "ta-CommonDrift", lo: -257303, hi: 257303, step: 0.2e-3, unit: " µs/s"}
	taDriftVariantScale = scale{name: "ta-CommonDriftVariant", hi: 28949, step: 0.2e-4, unit: " µs/s²"}
)

// TAInfo is a [CommonTA] as it is on the air (§6.3.2).
type TAInfo struct {
	Common       int           `json:"ta-Common"`
	Drift        Optional[int] `json:"ta-CommonDrift,omitzero"`
	DriftVariant Optional[int] `json:"ta-CommonDriftVariant,omitzero"`
}

// CommonTA is the round trip between the satellite and the timing reference point. At
// t seconds after the epoch it takes Delay + Drift·t + DriftVariant·t² µs (TS 38.213 §4.2).
type CommonTA struct {
	Delay        float64 `json:"microseconds"`
	Drift        float64 `json:"driftMicrosecondsPerSecond"`
	DriftVariant float64 `json:"driftVariantMicrosecondsPerSecondSquared"`
}

// NewTAInfo rounds to the nearest steps. It leaves out a drift or variant that rounds to zero.
func NewTAInfo(ta CommonTA) (*TAInfo, error) {
	var round rounder
	info := &TAInfo{Common: round.code(taCommonScale, ta.Delay)}
	if drift := round.code(taDriftScale, ta.Drift); drift != 0 {
		info.Drift = Some(drift)
	}
	if variant := round.code(taDriftVariantScale, ta.DriftVariant); variant != 0 {
		info.DriftVariant = Some(variant)
	}
	if round.err != nil {
		return nil, round.err
	}
	return info, nil
}

// CommonTA returns the values in physical units.
func (t *TAInfo) CommonTA() CommonTA {
	ta := CommonTA{Delay: taCommonScale.value(int64(t.Common))}
	if t.Drift.Present {
		ta.Drift = taDriftScale.value(int64(t.Drift.Value))
	}
	if t.DriftVariant.Present {
		ta.DriftVariant = taDriftVariantScale.value(int64(t.DriftVariant.Value))
	}
	return ta
}

func (t *TAInfo) write(w *uper.Writer) {
	w.Flags(t.Drift.Present, t.DriftVariant.Present)
	taCommonScale.write(w, t.Common)
	if t.Drift.Present {
		taDriftScale.write(w, t.Drift.Value)
	}
	if t.DriftVariant.Present {
		taDriftVariantScale.write(w, t.DriftVariant.Value)
	}
}

func (t *TAInfo) read(r *uper.Reader) {
	hasDrift := r.Present(taDriftScale.name)
	hasVariant := r.Present(taDriftVariantScale.name)

	t.Common = taCommonScale.read(r)
	if hasDrift {
		t.Drift = Some(taDriftScale.read(r))
	}
	if hasVariant {
		t.DriftVariant = Some(taDriftVariantScale.read(r))
	}
}
