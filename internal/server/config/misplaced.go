package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"
)

// An unknownKeyError is a key that its mapping does not have.
type unknownKeyError struct {
	key   string
	known keys
}

func (e *unknownKeyError) Error() string {
	return fmt.Sprintf("unknown key; the nearest is %q", e.known.nearest(e.key))
}

// ListItem is the step of a place that leads into a list.
const ListItem = "[]"

// A place is the way to a mapping from the top of the file, such as gnb, cells, [].
type place []string

func (p place) names() []string {
	return slices.DeleteFunc(slices.Clone(p), func(step string) bool { return step == ListItem })
}

// document returns a file that has nothing but one key, at this place.
func (p place) document(key string) *yaml.Node {
	withKey := func(key string, value *yaml.Node) *yaml.Node {
		return &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{{Kind: yaml.ScalarNode, Value: key}, value}}
	}
	node := withKey(key, new(yaml.Node))
	for _, step := range slices.Backward(p) {
		if step == ListItem {
			node = &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{node}}
		} else {
			node = withKey(step, node)
		}
	}
	return node
}

// keys returns those of the mapping at this place, or none if there is no mapping. It has the
// readers themselves say so, by giving them a key that no mapping has.
func (p place) keys(grammar func() reader) []string {
	read := grammar()
	unknown, isMapping := errors.AsType[*unknownKeyError](read(p.document("")))
	if !isMapping {
		return nil
	}
	return slices.Sorted(maps.Keys(unknown.known))
}

// keyPaths returns the way to each key of the mapping at this place, and of the mappings below it.
func (p place) keyPaths(grammar func() reader) [][]string {
	var paths [][]string
	for _, key := range p.keys(grammar) {
		path := slices.Concat(p, place{key})
		paths = append(paths, path)
		paths = append(paths, path.keyPaths(grammar)...)
		paths = append(paths, slices.Concat(path, place{ListItem}).keyPaths(grammar)...)
	}
	return paths
}

// homesOfKeys returns, for each key of the configuration, the mappings that have it.
var homesOfKeys = sync.OnceValue(func() map[string][]place {
	homes := make(map[string][]place)
	for _, path := range KeyPaths(func() reader { return folder{notes: new([]string)}.readFile(Default()) }) {
		last := len(path) - 1
		homes[path[last]] = append(homes[path[last]], path[:last])
	}
	return homes
})

// pointToPlace rewrites the error for an unknown key that another mapping has. It leaves any other as it is.
func pointToPlace(at *positionError) {
	unknown, isUnknown := errors.AsType[*unknownKeyError](at.err)
	if !isUnknown {
		return
	}
	homes := nearestHomes(unknown.key, sectionNames(strings.TrimSuffix(at.path, unknown.key)))
	if homes == nil {
		return
	}

	advice := fmt.Sprintf("%s belongs %s", unknown.key, strings.Join(homes, " or "))
	// amf in the gnb section is more likely a slip for amfs than the gateway's key.
	if nearest := unknown.known.nearest(unknown.key); levenshtein.ComputeDistance(nearest, unknown.key) == 1 {
		advice += fmt.Sprintf("; the nearest here is %q", nearest)
	}
	at.err = errors.New("unknown key; " + advice)
}

// sectionNames returns the keys of a path such as gnb.cells[0].
func sectionNames(path string) []string {
	var names []string
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
		name, _, _ := strings.Cut(step, "[")
		names = append(names, name)
	}
	return names
}

// nearestHomes describes the mappings that have a key, and share most of their path with the section where it is.
func nearestHomes(key string, section []string) []string {
	byShared := make(map[int][]string)
	for _, home := range homesOfKeys()[key] {
		shared := sharedSteps(home.names(), section)
		byShared[shared] = append(byShared[shared], describeHome(home.names(), section))
	}
	if len(byShared) == 0 {
		return nil
	}
	return byShared[slices.Max(slices.Collect(maps.Keys(byShared)))]
}

func sharedSteps(a, b []string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// describeHome names a mapping from the section if it is inside that, and otherwise from the top.
func describeHome(home, section []string) string {
	if len(home) == 0 {
		return "at the top level"
	}
	if sharedSteps(home, section) == len(section) {
		home = home[len(section):]
	}
	return "under " + strings.Join(home, ".")
}
