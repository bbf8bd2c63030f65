package deliverysim

import (
	"math/rand/v2"
	"time"
)

// dice make every random choice of a seed. They are for one goroutine.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{Rand: rand.New(rand.NewPCG(seed, 0))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// upTo returns a duration above zero. It is as fine as the clock, so that few events coincide.
func (d dice) upTo(limit time.Duration) time.Duration {
	return 1 + time.Duration(d.Int64N(int64(limit)))
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }
