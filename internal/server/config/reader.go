package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"
)

// A reader takes one YAML value into its place. It gets the text as written,
// since YAML's own typing would turn mnc: 01 into 1 and sd: 010203 into octal.
type reader func(*yaml.Node) error

// A positionError is an error at a line of the file.
type positionError struct {
	line int
	path string
	err  error
}

func (e *positionError) Error() string { return fmt.Sprintf("%d: %s: %v", e.line, e.path, e.err) }

func (e *positionError) Unwrap() error { return e.err }

// within runs a reader, and adds one step to the path in its error.
func within(step string, node *yaml.Node, read reader) error {
	line := node.Line
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	err := read(node)
	if inner, ok := errors.AsType[*positionError](err); ok {
		if inner.path != "" && inner.path[0] != '[' {
			step += "."
		}
		return &positionError{inner.line, step + inner.path, inner.err}
	} else if err != nil {
		return &positionError{line, step, err}
	}
	return nil
}

// keys is a mapping, by its keys. All are optional, unless required names them.
type keys map[string]reader

func (k keys) read(required ...string) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.MappingNode && !isEmpty(node) {
			return errors.New("expected keys with values")
		}
		seen := make(map[string]bool)
		for pair := range slices.Chunk(node.Content, 2) {
			key, read := pair[0].Value, k[pair[0].Value]
			switch {
			case read == nil:
				return &positionError{pair[0].Line, key, fmt.Errorf("unknown key; the nearest is %q", k.nearest(key))}
			case seen[key]:
				return &positionError{pair[0].Line, key, errors.New("the key is there twice")}
			}
			seen[key] = true
			if err := within(key, pair[1], read); err != nil {
				return err
			}
		}
		for _, key := range required {
			if !seen[key] {
				return fmt.Errorf("the key %q is missing", key)
			}
		}
		return nil
	}
}

func (k keys) nearest(key string) string {
	letters := func(word string) string { return string(slices.Sorted(slices.Values([]rune(word)))) }
	distance := func(other string) int { // letters in the wrong order count half
		a, b := strings.ToLower(key), strings.ToLower(other)
		return levenshtein.ComputeDistance(a, b) + levenshtein.ComputeDistance(letters(a), letters(b))
	}
	return slices.MinFunc(slices.Sorted(maps.Keys(k)), func(a, b string) int { return distance(a) - distance(b) })
}

func isEmpty(node *yaml.Node) bool { return node.Kind == 0 || node.ShortTag() == "!!null" }

// list replaces a default list with the file's.
func list[T any](to *[]T, item func(*T) reader) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.SequenceNode {
			return errors.New("expected a list")
		}
		*to = make([]T, len(node.Content))
		for i, child := range node.Content {
			if err := within(fmt.Sprintf("[%d]", i), child, item(&(*to)[i])); err != nil {
				return err
			}
		}
		return nil
	}
}

// section makes a value only if its key is in the file.
func section[T any](to **T, content func(*T) reader) reader {
	return func(node *yaml.Node) error {
		*to = new(T)
		return content(*to)(node)
	}
}

// then checks or completes what a reader has read.
func then(read reader, check func() error) reader {
	return func(node *yaml.Node) error {
		if err := read(node); err != nil {
			return err
		}
		return check()
	}
}

func scalarOr(short, long reader) reader {
	return func(node *yaml.Node) error {
		if node.Kind == yaml.ScalarNode {
			return short(node)
		}
		return long(node)
	}
}
