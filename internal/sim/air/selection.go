package air

import "github.com/nrcast/nrcast/geo"

// A Kind is a kind of cell. Phones prefer each to those that follow it.
type Kind uint8

const (
	// Ground is a cell on the ground that covers a circle.
	Ground Kind = iota
	// Everywhere is one that has no position, and so covers everything.
	Everywhere
	// Beam is a satellite's.
	Beam
)

// A Cell is what a phone can camp on. Its zero value stands for none.
type Cell interface {
	comparable
	Kind() Kind
	// Centre is asked only of a cell that covers the phone, and never of one that is [Everywhere].
	Centre() geo.Point
}

// SelectCell returns the cell for a phone at a position. The phone keeps its current one while
// that covers it and none of a better kind does. Otherwise it takes the nearest of the best kind.
func SelectCell[C Cell](current C, cells []C, position geo.Point, covers func(C) bool) C {
	var none C
	best := none
	if current != none && covers(current) {
		best = current
	}
	isBetter := func(c C) bool {
		switch {
		case best == none || c.Kind() < best.Kind():
			return covers(c)
		case best == current || c.Kind() > best.Kind() || c.Kind() == Everywhere:
			return false
		}
		return covers(c) && c.Centre().DistanceTo(position) < best.Centre().DistanceTo(position)
	}
	for _, c := range cells {
		if isBetter(c) {
			best = c
		}
	}
	return best
}
