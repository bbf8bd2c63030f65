package config

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/nrcast/nrcast/internal/text/textfile"
)

// A folder is the folder of the configuration file, where relative paths start. A reader
// is a method of it if any of its keys names a file.
type folder struct {
	name string
	// notes is where readers put what they have changed or left out.
	notes *[]string
}

// path reads a path, and resolves it against the folder.
func (f folder) path(to *string) reader {
	return parsed(to, func(text string) (string, error) {
		if filepath.IsAbs(text) {
			return text, nil
		}
		return filepath.Join(f.name, text), nil
	})
}

// fileContent reads a path, and passes the content of that file to parse.
func (f folder) fileContent(parse func([]byte) error) reader {
	var path string
	return then(f.path(&path), func() error {
		data, err := textfile.ReadFile(path)
		if err != nil {
			return err
		}
		return parse(data)
	})
}

// tokenFile reads a path, and stores the bearer token that is in that file.
func (f folder) tokenFile(to *string) reader {
	return f.fileContent(func(data []byte) error {
		text, err := textfile.Decode(data)
		if err != nil {
			return err
		}
		*to = strings.TrimSpace(string(text))
		if *to == "" {
			return errors.New("the file is empty")
		}
		return nil
	})
}
