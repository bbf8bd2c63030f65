package study

import (
	"errors"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/sim/scenario"
)

// A Setting is a change with its key as the user wrote it.
type Setting struct {
	Name string
	scenario.Change
}

// ParseSetting reads KEY=VALUE. The value is YAML if it starts with a bracket or a quote, and
// otherwise text. An empty one, or null, takes the key out.
func ParseSetting(text string) (Setting, error) {
	name, value, found := strings.Cut(text, "=")
	if !found {
		return Setting{}, errors.New("write KEY=VALUE, such as loss=5%")
	}
	if strings.IndexAny(value, `[{"'`) != 0 {
		return newSetting(name, &yaml.Node{Kind: yaml.ScalarNode, Value: value})
	}
	node, err := parseValue(value)
	if err != nil {
		return Setting{}, err
	}
	return newSetting(name, node)
}

func parseValue(text string) (*yaml.Node, error) {
	var value *yaml.Node
	document := config.Document{Name: text}
	err := document.Read([]byte(text), func(root *yaml.Node) error {
		value = root
		return nil
	})
	return value, err
}

func newSetting(name string, value *yaml.Node) (Setting, error) {
	key, err := scenario.ParseKey(name)
	if config.IsEmpty(value) {
		value = nil
	}
	return Setting{Name: strings.TrimSpace(name), Change: scenario.Change{Key: key, Value: value}}, err
}

func (s Setting) String() string { return s.Name + "=" + valueText(s.Value) }

// JoinSettings lists them on one line.
func JoinSettings(settings []Setting) string {
	var texts []string
	for _, setting := range settings {
		texts = append(texts, setting.String())
	}
	return strings.Join(texts, ", ")
}

// valueText writes a value on one line.
func valueText(value *yaml.Node) string {
	switch {
	case value == nil:
		return "null"
	case value.Kind == yaml.AliasNode:
		return valueText(value.Alias)
	case value.Kind == yaml.ScalarNode:
		return strings.Join(strings.Fields(value.Value), " ")
	}
	flow := *value
	flow.Style = yaml.FlowStyle
	text, _ := yaml.Marshal(&flow) // it has been parsed from YAML
	return strings.Join(strings.Fields(string(text)), " ")
}
