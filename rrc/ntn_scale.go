package rrc

import (
	"fmt"
	"math"

	"github.com/nrcast/nrcast/internal/asn1/uper"
)

// A scale describes an INTEGER field that counts steps of a physical quantity.
type scale struct {
	name   string
	lo, hi int64
	// The code n stands for origin + n × step, in the unit.
	origin, step float64
	unit         string // with a space before it
}

// value returns the quantity that a code stands for.
func (s scale) value(code int64) float64 { return s.origin + float64(code)*s.step }

// code returns the code that is nearest to the quantity.
func (s scale) code(value float64) (int64, error) {
	steps := math.Round((value - s.origin) / s.step)
	if math.IsNaN(steps) || steps < float64(s.lo) || steps > float64(s.hi) {
		return 0, fmt.Errorf("%w: %s is %.10g%s, not in %.10g..%.10g",
			ErrRange, s.name, value, s.unit, s.value(s.lo), s.value(s.hi))
	}
	return int64(steps), nil
}

// write and read are for a scale whose codes fit in 32 bits.
func (s scale) write(w *uper.Writer, code int) { w.Int(s.name, code, int(s.lo), int(s.hi)) }
func (s scale) read(r *uper.Reader) int        { return r.Int(s.name, int(s.lo), int(s.hi)) }

// A rounder finds the codes of several quantities, and keeps its first error.
type rounder struct{ err error }

// code is for a scale whose codes fit in 32 bits.
func (r *rounder) code(s scale, value float64) int {
	code, err := s.code(value)
	if r.err == nil {
		r.err = err
	}
	return int(code)
}
