package config

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A positionError is an error with its line in the file and its path, such as gnb.cells[0].tac.
type positionError struct {
	line int
	path string
	err  error
}

func (e *positionError) Error() string { return fmt.Sprintf("%d: %s: %v", e.line, e.path, e.err) }

func (e *positionError) Unwrap() error { return e.err }

func errorAtKey(key *yaml.Node, err error) error {
	return &positionError{line: key.Line, path: key.Value, err: err}
}

// errorInFile puts the name of the file before an error.
func errorInFile(name string, err error) error {
	if _, hasLine := errors.AsType[*positionError](err); hasLine {
		return fmt.Errorf("%s:%w", name, err) // file:line, as editors know it
	}
	return fmt.Errorf("%s: %w", name, err)
}

// readChild reads a value of a mapping or a list, following an alias. name is its key or
// its [index], and is put at the front of the path in an error.
func readChild(name string, node *yaml.Node, read reader) error {
	line := node.Line
	node = FollowAlias(node)
	err := read(node)
	if err == nil {
		return nil
	}

	inner, hasPosition := errors.AsType[*positionError](err)
	if !hasPosition {
		return &positionError{line: line, path: name, err: err}
	}
	return &positionError{line: inner.line, path: joinPath(name, inner.path), err: inner.err}
}

func joinPath(parent, child string) string {
	if child == "" || strings.HasPrefix(child, "[") {
		return parent + child
	}
	return parent + "." + child
}
