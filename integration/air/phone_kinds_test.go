package air_test

import (
	"fmt"
	"time"

	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A phoneKind is a model of phone in an RRC state.
type phoneKind struct {
	model     ue.Model
	connected bool
}

// phoneKinds has every model, idle and connected.
var phoneKinds = func() []phoneKind {
	var kinds []phoneKind
	for _, model := range ue.Models() {
		kinds = append(kinds, phoneKind{model: model}, phoneKind{model: model, connected: true})
	}
	return kinds
}()

func (k phoneKind) String() string {
	if k.connected {
		return fmt.Sprint("connected ", k.model)
	}
	return fmt.Sprint("idle ", k.model)
}

// longestSIB1Delay is the most that a cell has to allow for.
const longestSIB1Delay = 40 * time.Millisecond

// config returns a phone of this kind. Only a strict one takes the SIB1 delay.
func (k phoneKind) config(id uint64, profile rrc.Profile, sib1Delay time.Duration) ue.Config {
	config := ue.Config{Model: k.model, ID: id, Profile: profile}
	if k.connected {
		config.State = ue.Connected
	}
	if k.model == ue.Strict {
		config.SIB1Delay = rrc.Some(sib1Delay)
	}
	return config
}

// randomSIB1Delay returns a time from zero to longestSIB1Delay.
func randomSIB1Delay(d chance.Dice) time.Duration {
	return d.MillisecondsBelow(int(longestSIB1Delay.Milliseconds()) + 1)
}
