package cbc_test

import (
	"fmt"
	"testing"
	"time"
)

func TestASilentNodeIsDoubtedForAllItsWarningsAtOnce(t *testing.T) {
	const alerts = 8
	inField(t, func(f *field) {
		node := f.amf.add(1, 1)
		for i := range alerts {
			f.sendConfirmed(textAlert("severe", fmt.Sprint("Text ", i)))
		}
		f.amf.change(func() { node.isMute = true })
		f.pass(90 * time.Second) // a refresh, and a few repeats
		for id := range uint64(alerts) {
			f.wantProblem(f.get(id+1), "no answer")
		}
	}, withoutRoster)
}
