package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
)

// A reader checks one YAML value and stores it in the variable that it was made for.
// The file's grammar is built by nesting readers:
//
//	mapping(keys{"sst": number(&slice.SST, 0, 255)})
//
// Readers work on the text as it is written, because YAML's own typing would turn
// mnc: 01 into 1, and read sd: 010203 as octal.
type reader func(*yaml.Node) error

// maxShownKey is how many characters of an unknown key are shown, and compared with the known ones.
const maxShownKey = 60

// keys gives the reader for each key of a YAML mapping.
type keys map[string]reader

// mapping reads keys with values. An unknown key is an error, and so is a missing one
// that is named as required.
func mapping(known keys, required ...string) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.MappingNode && !isEmpty(node) {
			return errors.New("expected keys with values")
		}

		seen := make(map[string]bool)
		for pair := range slices.Chunk(node.Content, 2) {
			key := pair[0]
			value := pair[1]
			read, isKnown := known[key.Value]
			switch {
			case !isKnown:
				shown := terminal.Shorten(key.Value, maxShownKey)
				return &positionError{line: key.Line, path: shown, err: &unknownKeyError{key: shown, known: known}}
			case seen[key.Value]:
				return errorAtKey(key, errors.New("the key is there twice"))
			}
			seen[key.Value] = true
			if err := readChild(key.Value, value, read); err != nil {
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

// nearest returns the known key that is most like a misspelt one.
func (k keys) nearest(misspelt string) string {
	names := slices.Sorted(maps.Keys(k))
	return slices.MinFunc(names, func(a, b string) int {
		return spellingDistance(misspelt, a) - spellingDistance(misspelt, b)
	})
}

// spellingDistance adds the edit distance of two words to that of their sorted letters,
// so that letters in the wrong order count half as much as wrong letters.
func spellingDistance(a, b string) int {
	a = strings.ToLower(a)
	b = strings.ToLower(b)
	return levenshtein.ComputeDistance(a, b) + levenshtein.ComputeDistance(sortLetters(a), sortLetters(b))
}

func sortLetters(word string) string {
	letters := []rune(word)
	slices.Sort(letters)
	return string(letters)
}

// list reads a sequence, which replaces any default in to. item makes the reader for one element.
func list[T any](to *[]T, item func(*T) reader) reader {
	return func(node *yaml.Node) error {
		if node.Kind != yaml.SequenceNode {
			return errors.New("expected a list")
		}
		items := make([]T, len(node.Content))
		for i, child := range node.Content {
			if err := readChild(fmt.Sprintf("[%d]", i), child, item(&items[i])); err != nil {
				return err
			}
		}
		*to = items
		return nil
	}
}

// pointer reads into a new value. The pointer stays nil if the file does not have the key.
func pointer[T any](to **T, value func(*T) reader) reader {
	return func(node *yaml.Node) error {
		*to = new(T)
		read := value(*to)
		return read(node)
	}
}

// optional reads a value that stays absent if the file does not have the key.
func optional[T comparable](to *rrc.Optional[T], value func(*T) reader) reader {
	return func(node *yaml.Node) error {
		to.Present = true
		read := value(&to.Value)
		return read(node)
	}
}

// then runs read and, if that succeeds, finish, which checks or completes the result.
func then(read reader, finish func() error) reader {
	return func(node *yaml.Node) error {
		if err := read(node); err != nil {
			return err
		}
		return finish()
	}
}

// scalarOr reads a value that has a short form, which is a scalar, and a long form.
func scalarOr(short, long reader) reader {
	return func(node *yaml.Node) error {
		if node.Kind == yaml.ScalarNode {
			return short(node)
		}
		return long(node)
	}
}

// isEmpty reports whether a node is an empty document, or a key's missing value.
func isEmpty(node *yaml.Node) bool { return node.Kind == 0 || node.ShortTag() == "!!null" }
