// Package config reads the YAML configuration file.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/text/textfile"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

// A File has a section for each role, nil where the file has none.
type File struct {
	GNB     *GNB
	Gateway *gateway.Config
	CBC     *CBC

	HTTP      httpapi.Config
	LogLevel  logrus.Level
	LogFormat string
	PCAP      string
	// StateDir is empty for the user's own folder of state.
	StateDir string
}

// Default returns a file without roles.
func Default() *File {
	return &File{HTTP: httpapi.Config{Listen: endpoint.Host{Name: "127.0.0.1", Port: httpapi.DefaultPort}}, LogLevel: logrus.InfoLevel, LogFormat: "text"}
}

func (f folder) readFile(file *File) reader {
	return keys{
		"gnb":      section(&file.GNB, f.readGNB),
		"gateway":  section(&file.Gateway, readGateway),
		"cbc":      section(&file.CBC, f.readCBC),
		"http":     f.readHTTP(&file.HTTP),
		"log":      keys{"level": named(&file.LogLevel), "format": word(&file.LogFormat, "text", "json")}.read(),
		"pcap":     f.path(&file.PCAP),
		"stateDir": f.path(&file.StateDir),
	}.read()
}

func (f folder) readHTTP(config *httpapi.Config) reader {
	return keys{
		"listen":    host(&config.Listen, httpapi.DefaultPort),
		"token":     text(&config.Token),
		"tokenFile": f.token(&config.Token),
		"cert":      f.path(&config.Cert),
		"key":       f.path(&config.Key),
		"ca":        f.path(&config.CA),
		"clientCa":  f.path(&config.ClientCA),
	}.read()
}

func (f folder) token(to *string) reader {
	return f.content(func(data []byte) error {
		text, err := textfile.Decode(data)
		if *to = strings.TrimSpace(string(text)); err == nil && *to == "" {
			return errors.New("the file is empty")
		}
		return err
	})
}

// Load reads a file. Its errors give the file, the line and the key.
func Load(path string) (*File, error) {
	data, err := textfile.ReadFile(path)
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
	file := Default()
	err = folder(filepath.Dir(name)).readFile(file)(root)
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
