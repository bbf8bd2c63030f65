package config

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A value may have ${NAME} for a variable of the environment, and $${NAME} for that text itself.
// Variables go into the values once the file is parsed, so their content is never read as YAML.

// Between YAML's own braces, as in {token: ${TOKEN}}, a brace would be a syntax error. So while
// the file is parsed, those of a reference are these two characters, which have no other use.
const (
	openMark  = "\ue000"
	closeMark = "\ue001"
)

var (
	reference       = regexp.MustCompile(`\$\{([^{}\n"']*)\}`)
	markedReference = regexp.MustCompile(`\$?\$(\{|` + openMark + `[^` + closeMark + `]*` + closeMark + `)`)
	variableName    = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
	unmarker        = strings.NewReplacer(openMark, "{", closeMark, "}")
)

func markReferences(text []byte) []byte {
	return reference.ReplaceAll(text, []byte("$$"+openMark+"${1}"+closeMark))
}

// expandVariables replaces the marked references in a value, and in all below it.
func expandVariables(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return expandScalar(node)
	}
	if node.Kind == yaml.MappingNode {
		return expandMapping(node)
	}
	for i, item := range node.Content {
		if err := expandChild(fmt.Sprintf("[%d]", i), item); err != nil {
			return err
		}
	}
	return nil
}

func expandMapping(node *yaml.Node) error {
	for pair := range slices.Chunk(node.Content, 2) {
		key := pair[0]
		key.Value = unmarker.Replace(key.Value)
		if err := expandChild(key.Value, pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func expandChild(name string, node *yaml.Node) error {
	if node.Kind == yaml.AliasNode {
		return nil // its value is expanded where its anchor is
	}
	return readChild(name, node, expandVariables)
}

func expandScalar(node *yaml.Node) error {
	var firstErr error
	node.Value = markedReference.ReplaceAllStringFunc(node.Value, func(marked string) string {
		value, err := valueOfReference(unmarker.Replace(marked))
		if firstErr == nil {
			firstErr = err
		}
		return value
	})
	return firstErr
}

func valueOfReference(text string) (string, error) {
	if strings.HasPrefix(text, "$$") {
		return text[1:], nil
	}
	name := strings.TrimSuffix(strings.TrimPrefix(text, "${"), "}")
	if !variableName.MatchString(name) {
		return "", fmt.Errorf("%.40q is not a variable: write ${NAME}, with no default, or $${ for the text ${", text)
	}

	value, isSet := os.LookupEnv(name)
	switch {
	case !isSet:
		return "", fmt.Errorf("the variable %s is not set", name)
	case strings.TrimSpace(value) == "": // Compose passes on an unset one so, and an empty token would be none.
		return "", fmt.Errorf("the variable %s is empty", name)
	}
	return value, nil
}
