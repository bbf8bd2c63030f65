// Package chance makes the choices of randomized tests.
package chance

import (
	"math/rand/v2"
	"time"
)

// Dice always make the same choices for one seed. They are for one goroutine.
type Dice struct{ *rand.Rand }

// New returns the dice of a seed. Each stream has choices of its own.
func New(seed, stream uint64) Dice { return Dice{Rand: rand.New(rand.NewPCG(seed, stream))} }

// OneIn is true once in n times.
func (d Dice) OneIn(n int) bool { return d.IntN(n) == 0 }

// MillisecondsBelow returns a time from zero to just under the limit.
func (d Dice) MillisecondsBelow(limit int) time.Duration {
	return time.Duration(d.IntN(limit)) * time.Millisecond
}

// UpTo returns a time above zero. It is as fine as the clock, so that few events coincide.
func (d Dice) UpTo(limit time.Duration) time.Duration {
	return 1 + time.Duration(d.Int64N(int64(limit)))
}

// OneOf picks an option. One that is given twice is picked twice as often.
func OneOf[T any](d Dice, options ...T) T { return options[d.IntN(len(options))] }
