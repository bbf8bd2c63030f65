package scenario

import (
	"fmt"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/server/config"
)

// A Change gives a key of a scenario another value before the file is read.
type Change struct {
	Key Key
	// Value is nil to take the key out.
	Value *yaml.Node
}

// StudyKey is where a file holds its study, which is no part of the scenario.
const StudyKey = "study"

var withoutStudy = Change{Key: Key{{name: StudyKey}}}

// kindKeys say what an entry of a list is. A change to all entries passes over those of another kind.
var kindKeys = []string{"send", "mbs", "handover", "satellite"}

func afterChanges(changes []Change, read config.Reader) config.Reader {
	return func(root *yaml.Node) error {
		for _, change := range changes {
			var err error
			root, err = change.apply(root, 0)
			if err != nil {
				return err
			}
		}
		return read(root)
	}
}

// apply returns a changed copy of the node to which so many parts of the key lead, or nil if it is taken out.
// It copies because an alias may share the node.
func (c Change) apply(node *yaml.Node, depth int) (*yaml.Node, error) {
	if depth == len(c.Key) {
		return copyToLine(c.Value, node.Line), nil
	}
	changed := *config.FollowAlias(node)
	changed.Content = slices.Clone(changed.Content)
	if c.Key[depth].inList {
		return &changed, c.applyInList(&changed, depth)
	}
	return &changed, c.applyInMapping(&changed, depth)
}

func (c Change) applyInMapping(mapping *yaml.Node, depth int) error {
	if config.IsEmpty(mapping) {
		*mapping = yaml.Node{Kind: yaml.MappingNode, Line: mapping.Line}
	}
	name := c.Key[depth].name
	i := indexOfValue(mapping, name)
	if mapping.Kind != yaml.MappingNode || (i < 0 && c.Value == nil) {
		return nil // the readers report the first, and there is nothing to take out in the second
	}
	if i < 0 {
		key := &yaml.Node{Kind: yaml.ScalarNode, Value: name, Line: mapping.Line}
		mapping.Content = append(mapping.Content, key, &yaml.Node{Line: mapping.Line})
		i = len(mapping.Content) - 1
	}

	value, err := c.apply(mapping.Content[i], depth+1)
	mapping.Content[i] = value
	if value == nil {
		mapping.Content = slices.Delete(mapping.Content, i-1, i+1)
	}
	return err
}

func (c Change) applyInList(list *yaml.Node, depth int) error {
	if config.IsEmpty(list) { // one entry of defaults, as a node without the key cells has one cell
		*list = yaml.Node{Kind: yaml.SequenceNode, Line: list.Line, Content: []*yaml.Node{{Line: list.Line}}}
	}
	if list.Kind != yaml.SequenceNode {
		return fmt.Errorf("%s is not a list", c.Key[:depth])
	}

	anyChosen := false
	for i, entry := range list.Content {
		if !c.Key[depth:].chooses(i, entry) {
			continue
		}
		anyChosen = true
		changed, err := c.apply(entry, depth+1)
		if err != nil {
			return err
		}
		list.Content[i] = changed
	}
	if !anyChosen {
		return c.noEntryError(depth)
	}
	list.Content = slices.DeleteFunc(list.Content, func(entry *yaml.Node) bool { return entry == nil })
	return nil
}

func (c Change) noEntryError(depth int) error {
	list := c.Key[:depth]
	switch name := c.Key[depth].name; {
	case name == "":
		return fmt.Errorf("no entry of %s has %s", list, c.Key[depth+1].name)
	case isIndex(name):
		return fmt.Errorf("%s has no entry %s; the first is 0", list, name)
	default:
		return fmt.Errorf("no entry of %s has the name %q", list, name)
	}
}

// chooses reports whether a key that starts in a list leads into an entry of it.
func (k Key) chooses(index int, entry *yaml.Node) bool {
	if name := k[0].name; name != "" {
		return name == strconv.Itoa(index) || name == nameOf(entry)
	}
	return !slices.Contains(kindKeys, k[1].name) || valueAt(entry, k[1].name) != nil
}

// nameOf returns the name of a group of phones, or of the alert that a step sends.
func nameOf(entry *yaml.Node) string {
	if send := valueAt(entry, "send"); send != nil {
		entry = send
	}
	if name := valueAt(entry, "name"); name != nil {
		return name.Value
	}
	return ""
}

// valueAt returns nil unless the node is a mapping with the key.
func valueAt(node *yaml.Node, key string) *yaml.Node {
	node = config.FollowAlias(node)
	if i := indexOfValue(node, key); i >= 0 {
		return config.FollowAlias(node.Content[i])
	}
	return nil
}

// indexOfValue returns where the content of a mapping has the value of a key, or -1.
func indexOfValue(node *yaml.Node, key string) int {
	if node.Kind != yaml.MappingNode {
		return -1
	}
	for i := 0; i < len(node.Content); i += 2 {
		if keyOfWord(node.Content[i].Value) == key {
			return i + 1
		}
	}
	return -1
}

// copyToLine puts a value on the line of the one that it replaces, for errors and notes.
func copyToLine(value *yaml.Node, line int) *yaml.Node {
	if value == nil {
		return nil
	}
	copied := *config.FollowAlias(value)
	copied.Line = line
	copied.Content = slices.Clone(copied.Content)
	for i, child := range copied.Content {
		copied.Content[i] = copyToLine(child, line)
	}
	return &copied
}
