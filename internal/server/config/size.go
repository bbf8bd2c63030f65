package config

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// The readers follow each alias anew. So that a file costs no more than in proportion to its
// length, its aliases may make it only so many times as long, plus an allowance in octets.
const (
	maxGrowth       = 10
	growthAllowance = 256 << 10
)

// An expansion measures a document as if its aliases were written out.
type expansion struct {
	limit   int
	anchors map[*yaml.Node]int // the size of each that has ended
}

// checkExpansion refuses a document that is too large for a file of that length.
func checkExpansion(root *yaml.Node, fileLength int) error {
	e := expansion{
		limit:   min(maxGrowth*fileLength+growthAllowance, textfile.MaxSize),
		anchors: make(map[*yaml.Node]int),
	}
	_, err := e.measure(root)
	return err
}

// measure counts the text of each value and one separator.
func (e expansion) measure(node *yaml.Node) (int, error) {
	if node.Kind == yaml.AliasNode {
		size, hasEnded := e.anchors[node.Alias]
		if !hasEnded {
			return 0, e.errorAt(node) // it is inside its own anchor
		}
		return size, nil
	}

	size := len(node.Value) + 1
	for _, child := range node.Content {
		childSize, err := e.measure(child)
		if err != nil {
			return 0, err
		}
		size += childSize
		if size > e.limit {
			return 0, e.errorAt(child)
		}
	}
	if node.Anchor != "" {
		e.anchors[node] = size
	}
	return size, nil
}

func (e expansion) errorAt(node *yaml.Node) error {
	const format = "line %d: with its aliases written out, this file is over its limit of %d octets; use fewer"
	return fmt.Errorf(format, node.Line, e.limit)
}
