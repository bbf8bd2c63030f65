package ue

import (
	"fmt"
	"slices"
	"time"
)

// A Model is a kind of phone. A cell has to reach them all.
type Model uint8

const (
	// Default is quick and forgiving: it takes every chance to show a warning.
	Default Model = iota
	// Strict does the least that the specifications allow.
	Strict
	// Android treats warnings and their areas as Android's CellBroadcastService does. So a ring
	// round a pole encloses nothing, and one over 180° wide the wrong places. It takes every
	// message identifier, whereas a real phone ignores those that its country does not list.
	Android
)

// traits is all that sets a model apart. The zero value of each is what [Default] does.
type traits struct {
	name string

	// sib1Delay is how long it needs before it can use a SIB1.
	sib1Delay time.Duration
	// waitsForShortMessage keeps it from reading the warning SIBs on entering an NR cell.
	waitsForShortMessage bool
	// looksOncePerPeriod has it monitor, when connected, as few paging occasions as it may.
	looksOncePerPeriod bool
	// needsSearchSpaceMCCH keeps it from the MCCH of a cell whose SIB1 lacks that field.
	needsSearchSpaceMCCH bool

	// straightEdges has it draw a polygon's edges straight in latitude and longitude.
	straightEdges bool
	// waitsForTrigger has it drop the repeats of an alert that it holds back as duplicates,
	// so that only a geo-fencing trigger makes it check its position again.
	waitsForTrigger bool
	// zeroWaitShows has it show an alert whose maximum wait time is 0, wherever it is.
	zeroWaitShows bool
	// dropsCMASTests has it drop CMAS tests and exercises as well as ETWS tests.
	dropsCMASTests bool
}

var modelTraits = [...]traits{
	Default: {name: "default"},
	Strict: {
		name:                 "strict",
		sib1Delay:            20 * time.Millisecond,
		waitsForShortMessage: true,
		looksOncePerPeriod:   true,
		needsSearchSpaceMCCH: true,
	},
	Android: {
		name:            "android",
		straightEdges:   true,
		waitsForTrigger: true,
		zeroWaitShows:   true,
		dropsCMASTests:  true,
	},
}

// Models returns every model.
func Models() []Model { return []Model{Default, Strict, Android} }

// traits returns those of [Default] for a value that is no model.
func (m Model) traits() *traits {
	if int(m) >= len(modelTraits) {
		return &modelTraits[Default]
	}
	return &modelTraits[m]
}

func (u *UE) traits() *traits { return u.config.Model.traits() }

func (m Model) String() string {
	if int(m) >= len(modelTraits) {
		return fmt.Sprintf("model %d", uint8(m))
	}
	return modelTraits[m].name
}

// MarshalText returns the model's name.
func (m Model) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads a model's name.
func (m *Model) UnmarshalText(text []byte) error {
	index := slices.IndexFunc(modelTraits[:], func(t traits) bool { return t.name == string(text) })
	if index < 0 {
		return fmt.Errorf("unknown model %q: use default, strict or android", text)
	}
	*m = Model(index)
	return nil
}
