// Package config reads the YAML configuration file.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/textfile"
)

// A File has a section for each role, nil where the file has none.
type File struct {
	GNB *GNB
}

// Load reads a file. Its errors give the file, the line and the key.
func Load(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Load for a file that has been read.
func Parse(name string, data []byte) (*File, error) {
	root, err := parseYAML(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := new(File)
	err = keys{"gnb": section(&file.GNB, readGNB)}.read()(root)
	if _, hasLine := errors.AsType[*positionError](err); hasLine {
		return nil, fmt.Errorf("%s:%w", name, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return file, nil
}

func parseYAML(data []byte) (*yaml.Node, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	root := new(yaml.Node)
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, err
		case isEmpty(root):
			root = document.Content[0]
		case !isEmpty(document.Content[0]):
			return nil, fmt.Errorf("line %d: a second document, which would go unread", document.Line)
		}
	}
}
