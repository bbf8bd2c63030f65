package config

import (
	"path/filepath"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/rrc"
)

// The readers, for other YAML files that share sections and notation with the configuration.
type (
	// A Reader checks one YAML value and stores it.
	Reader = reader
	// Keys gives the reader for each key of a mapping.
	Keys = keys
)

// A Document is such a file. Relative paths in it start at its folder.
type Document struct {
	Name string
	// Notes says what was changed in its shapes, and what looks like a slip.
	Notes []string
}

// Read gives the content to a reader. Its errors give the file, the line and the key.
func (d *Document) Read(data []byte, read Reader) error {
	text, err := textfile.Decode(data)
	if err != nil {
		return errorInFile(d.Name, err)
	}
	root, err := parseYAML(text)
	if err == nil {
		err = read(root)
	}
	if err != nil {
		return errorInFile(d.Name, err)
	}
	return nil
}

func (d *Document) folder() folder { return folder{name: filepath.Dir(d.Name), notes: &d.Notes} }

// GNB reads a gnb section.
func (d *Document) GNB(to *GNB) Reader { return d.folder().readGNB(to) }

// Shapes is a [Mapping] that also has the keys circles, polygons and geojson.
func (d *Document) Shapes(to *[]geo.Shape, known Keys, required ...string) Reader {
	return d.folder().mappingWithShapes(to, known, required...)
}

// File reads a path, and stores the content of that file.
func (d *Document) File(to *[]byte) Reader {
	return d.folder().fileContent(func(data []byte) error {
		*to = data
		return nil
	})
}

// Mapping reads keys with values. An unknown key is an error, and so is a missing required one.
func Mapping(known Keys, required ...string) Reader { return mapping(known, required...) }

// KeyPaths returns the way to every key that a file may have, such as gnb, cells, [ListItem], tac.
// grammar has to make a new reader each time.
func KeyPaths(grammar func() Reader) [][]string { return place{}.keyPaths(grammar) }

// Entries reads keys of the writer's choice, in their order. entry makes the reader for the value of one.
func Entries(entry func(key string) Reader) Reader {
	return func(node *yaml.Node) error {
		known := make(keys)
		for pair := range slices.Chunk(node.Content, 2) {
			known[pair[0].Value] = func(value *yaml.Node) error { return entry(pair[0].Value)(value) }
		}
		return mapping(known)(node)
	}
}

// List reads a sequence. item makes the reader for one element.
func List[T any](to *[]T, item func(*T) Reader) Reader { return list(to, item) }

// Pointer reads into a new value. The pointer stays nil if the file does not have the key.
func Pointer[T any](to **T, value func(*T) Reader) Reader { return pointer(to, value) }

// Optional reads a value that stays absent if the file does not have the key.
func Optional[T comparable](to *rrc.Optional[T], value func(*T) Reader) Reader {
	return optional(to, value)
}

// Parsed reads a single value, and stores what parse makes of it.
func Parsed[T any](to *T, parse func(string) (T, error)) Reader { return parsed(to, parse) }

// Text reads a single value as it is written.
func Text(to *string) Reader { return text(to) }

// Word reads one of the words, in upper or lower case.
func Word(to *string, words ...string) Reader { return oneWordOf(to, words...) }

// Boolean reads true or false.
func Boolean(to *bool) Reader { return boolean(to) }

// Number reads a whole number from least to most.
func Number[T integer](to *T, least, most int64) Reader { return number(to, least, most) }

// Duration reads a positive duration with its unit.
func Duration(to *time.Duration) Reader { return duration(to) }

// IsEmpty reports whether a node is an empty document, or a key's missing value.
func IsEmpty(node *yaml.Node) bool { return isEmpty(node) }

// FollowAlias returns the value that an alias stands for, and any other node as it is.
func FollowAlias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}
