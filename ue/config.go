package ue

import (
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/rrc"
)

// A State is an RRC state, which decides where a UE looks for paging.
type State uint8

const (
	// Idle listens at its own paging occasion in every DRX cycle.
	Idle State = iota
	// Inactive does the same, with the RAN paging cycle if that is shorter.
	Inactive
	// Connected listens at any paging occasion, or as a [Strict] UE at one in each period.
	Connected
)

const defaultPositionWait = 30 * time.Second

// Config describes a UE. The zero value is an idle phone with UE_ID 0 that
// takes all warnings and does not know where it is.
type Config struct {
	Model Model
	// SIB1Delay is how long the UE needs before it can use a SIB1. If it is
	// absent, a [Strict] UE needs 20 ms and the others no time.
	SIB1Delay rrc.Optional[time.Duration]

	// ID is the 5G-S-TMSI. Its low 10 bits are the UE_ID that sets the paging occasion.
	ID uint64
	// Profile tells the draft's layouts from the published ones. A Standard UE
	// ignores value tags on warnings.
	Profile  rrc.Profile
	Position *geo.Point
	// PositionWait is how long a UE without a position holds back a geo-fenced
	// warning that has no maximum wait time of its own. It defaults to 30 s.
	PositionWait time.Duration

	NoETWS, NoCMAS bool
	// ShowTests shows ETWS tests, which ordinary phones drop, and the CMAS
	// tests and exercises that an [Android] UE drops.
	ShowTests bool
	// SIBs is the other system information to acquire and keep valid. SIB19 always is.
	SIBs []rrc.SIBType
	// Services is the MBS broadcast sessions to receive.
	Services []rrc.TMGI

	State State
	// DRXCycle and RANPagingCycle, if set, shorten the cell's paging cycle.
	DRXCycle, RANPagingCycle rrc.Frames
	// Assume is the timing to use in a cell whose SIB1 has no servingCellConfigCommon,
	// as UERANSIM's has not. It defaults to [DefaultTiming].
	Assume *rrc.ServingCellConfig
}

// DefaultTiming returns the subcarrier spacing, the modification period and the
// paging configuration of the default node.
func DefaultTiming() rrc.ServingCellConfig {
	return rrc.ServingCellConfig{
		SubcarrierSpacing: 15,
		BCCH:              rrc.BCCHConfig{ModificationPeriodCoeff: 2},
		PCCH:              rrc.PCCHConfig{DefaultPagingCycle: 128, FrameSpacing: 16, Ns: 1},
	}
}
