package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// minRingPoints is those of a triangle. The source's grid flattens some islets to fewer.
const minRingPoints = 4

// atlas is what the file holds.
type atlas struct {
	grid
	rings   []shape
	borders []shape
}

func newAtlas(source *topology) (*atlas, error) {
	transform := source.Transform
	if transform.Translate[0] != -180 || transform.Scale[0] <= 0 || transform.Scale[1] <= 0 {
		return nil, errors.New("no transform gives a grid that begins at 180° W")
	}
	land, err := source.rings(source.Objects.Land)
	if err != nil {
		return nil, fmt.Errorf("land: %w", err)
	}
	countries, err := source.rings(source.Objects.Countries)
	if err != nil {
		return nil, fmt.Errorf("countries: %w", err)
	}
	if len(land) == 0 || len(countries) == 0 {
		return nil, errors.New(`the objects "land" and "countries" are both needed`)
	}

	world := &atlas{grid: grid{
		columns:   int(math.Round(360 / transform.Scale[0])),
		south:     transform.Translate[1],
		rowHeight: transform.Scale[1],
	}}
	for _, arcs := range land {
		world.addRing(source.line(arcs...))
	}
	for _, arc := range inlandArcs(countries, land) {
		world.addBorder(source.line(arc))
	}
	return world, nil
}

// inlandArcs lists, once each, the arcs of countries that are no coast.
func inlandArcs(countries, land [][]arcIndex) []arcIndex {
	taken := map[arcIndex]bool{}
	for _, arc := range slices.Concat(land...) {
		taken[arc.forwards()] = true
	}
	var inland []arcIndex
	for _, arc := range slices.Concat(countries...) {
		if !taken[arc.forwards()] {
			taken[arc.forwards()] = true
			inland = append(inland, arc)
		}
	}
	return inland
}

func (a *atlas) addRing(ring shape) {
	ring = a.unwrap(ring)
	if len(ring) < minRingPoints {
		return
	}
	a.markCuts(ring)
	ring = a.closeBelow(ring)
	a.setZooms(ring)
	a.rings = append(a.rings, ring)
}

// addBorder leaves out a line along the antimeridian, which has one country on both sides.
func (a *atlas) addBorder(border shape) {
	border = a.unwrap(border)
	elsewhere := func(p point) bool { return !a.onAntimeridian(p) }
	if len(border) < 2 || !slices.ContainsFunc(border, elsewhere) {
		return
	}
	a.setZooms(border)
	a.borders = append(a.borders, border)
}
