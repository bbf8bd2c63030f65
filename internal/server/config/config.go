// Package config reads the YAML configuration file, which docs/configuration.md describes.
//
// Each section has a function that lists its keys, each with the reader of its value.
// reader.go explains readers, and scalar.go has those for single values.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/sirupsen/logrus"
	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// loopback is the default for every address.
const loopback = "127.0.0.1"

// A File is a whole configuration. The section of a role is nil if the file has none.
type File struct {
	GNB     *GNB
	Gateway *gateway.Config
	CBC     *CBC

	HTTP      httpapi.Config
	LogLevel  logrus.Level
	LogFormat string
	// PCAP is the path of the capture, or empty for none.
	PCAP string
	// StateDir is the folder for what outlasts a restart, or empty for the user's default.
	StateDir string

	// Notes says what was changed in the shapes of the file, and what looks like a slip in them or in a cell.
	Notes []string
}

// Default returns the configuration of an empty file, which has no roles.
func Default() *File {
	return &File{
		HTTP:      httpapi.Config{Listen: endpoint.Host{Name: loopback, Port: httpapi.DefaultPort}},
		LogLevel:  logrus.InfoLevel,
		LogFormat: "text",
	}
}

// Load reads a configuration file. Its errors give the file, the line and the key.
func Load(path string) (*File, error) {
	data, err := textfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is [Load] for content that is in memory. Relative paths in it start at the folder of name.
func Parse(name string, data []byte) (*File, error) {
	root, err := parseWithVariables(data)
	if err != nil {
		return nil, errorInFile(name, err)
	}

	file := Default()
	read := folder{name: filepath.Dir(name), notes: &file.Notes}.readFile(file)
	err = read(root)
	if at, hasLine := errors.AsType[*positionError](err); hasLine {
		pointToPlace(at)
	}
	if err != nil {
		return nil, errorInFile(name, err)
	}
	file.Notes = append(file.Notes, file.adviseOnCells(root)...)
	return file, nil
}

func parseWithVariables(data []byte) (*yaml.Node, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	root, err := parseYAML(markReferences(text))
	if err != nil {
		return nil, err
	}
	return root, expandVariables(root)
}

// parseYAML returns the root of the text's only document. Empty documents do not count.
func parseYAML(text []byte) (*yaml.Node, error) {
	root := new(yaml.Node)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return root, checkExpansion(root, len(text))
		case err != nil:
			return nil, err
		case isEmpty(root):
			root = document.Content[0]
		case !isEmpty(document.Content[0]):
			return nil, fmt.Errorf("line %d: a second document, which would go unread", document.Line)
		}
	}
}

func (f folder) readFile(file *File) reader {
	return mapping(keys{
		"gnb":      pointer(&file.GNB, f.readGNB),
		"gateway":  pointer(&file.Gateway, readGateway),
		"cbc":      pointer(&file.CBC, f.readCBC),
		"http":     f.readHTTP(&file.HTTP),
		"log":      readLog(file),
		"pcap":     f.path(&file.PCAP),
		"stateDir": f.path(&file.StateDir),
	})
}

func (f folder) readHTTP(config *httpapi.Config) reader {
	return mapping(keys{
		"listen":    host(&config.Listen, httpapi.DefaultPort),
		"token":     text(&config.Token),
		"tokenFile": f.tokenFile(&config.Token),
		"cert":      f.path(&config.Cert),
		"key":       f.path(&config.Key),
		"ca":        f.path(&config.CA),
		"clientCa":  f.path(&config.ClientCA),
	})
}

func readLog(file *File) reader {
	return mapping(keys{
		"level":  unmarshalled(&file.LogLevel),
		"format": oneWordOf(&file.LogFormat, "text", "json"),
	})
}
