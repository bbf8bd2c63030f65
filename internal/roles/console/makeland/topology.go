package main

import (
	"encoding/json"
	"fmt"
	"slices"
)

// topology is what world-atlas uses of TopoJSON.
type topology struct {
	Transform struct {
		Scale     [2]float64 `json:"scale"`
		Translate [2]float64 `json:"translate"`
	} `json:"transform"`
	// Arcs are lines on the grid: a position, and then the steps from it.
	Arcs    [][][2]int `json:"arcs"`
	Objects struct {
		Countries collection `json:"countries"`
		// Land is the countries merged, so that its arcs are the coasts.
		Land collection `json:"land"`
	} `json:"objects"`
}

type collection struct {
	Geometries []geometry `json:"geometries"`
}

// arcIndex names an arc. Its ones' complement names the same arc walked backwards.
type arcIndex int

func (i arcIndex) forwards() arcIndex { return max(i, ^i) }

type geometry struct {
	Type string          `json:"type"`
	Arcs json.RawMessage `json:"arcs"`
}

// rings lists the outer rings and the holes alike.
func (g geometry) rings() ([][]arcIndex, error) {
	switch g.Type {
	case "Polygon":
		var rings [][]arcIndex
		err := json.Unmarshal(g.Arcs, &rings)
		return rings, err
	case "MultiPolygon":
		var polygons [][][]arcIndex
		err := json.Unmarshal(g.Arcs, &polygons)
		return slices.Concat(polygons...), err
	default:
		return nil, fmt.Errorf("a geometry is a %q, not a polygon", g.Type)
	}
}

// rings lists the rings of all the geometries, whose arcs are then known to exist.
func (t *topology) rings(c collection) ([][]arcIndex, error) {
	var all [][]arcIndex
	for _, g := range c.Geometries {
		rings, err := g.rings()
		if err != nil {
			return nil, err
		}
		all = append(all, rings...)
	}
	for _, index := range slices.Concat(all...) {
		if int(index.forwards()) >= len(t.Arcs) {
			return nil, fmt.Errorf("a ring names arc %d, of %d", index.forwards(), len(t.Arcs))
		}
	}
	return all, nil
}

// line joins arcs, each of which begins where the one before it ends.
func (t *topology) line(arcs ...arcIndex) shape {
	var line shape
	for _, index := range arcs {
		var arc shape
		var at point
		for _, step := range t.Arcs[index.forwards()] {
			at.column += step[0]
			at.row += step[1]
			arc = append(arc, at)
		}
		if index < 0 {
			slices.Reverse(arc)
		}
		line = append(line, arc...)
	}
	return slices.Compact(line)
}
