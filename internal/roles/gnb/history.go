package gnb

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/plugin"
)

const historyVersion = 1

// A historyFile is the path of the value-tag history, or empty. While the node
// runs the file has no history, so that a crash leaves none that is out of date.
type historyFile string

type storedHistory struct {
	Version int            `json:"version"`
	Cells   plugin.History `json:"cells,omitzero"`
}

func historyFileOf(config Config) historyFile {
	if config.StateDir == "" {
		return ""
	}
	node := config.Node
	return historyFile(filepath.Join(config.StateDir, fmt.Sprintf("gnb-%s-%s-%s-%d.json", node.PLMN.MCC, node.PLMN.MNC, node.RAT, node.ID)))
}

func (f historyFile) restore(config *plugin.Config, log logrus.FieldLogger) error {
	content, err := os.ReadFile(string(f))
	if f == "" || errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}
	var stored storedHistory
	err = json.Unmarshal(content, &stored)
	switch {
	case stored.Version > historyVersion:
		return fmt.Errorf("%s has format %d, and this nrcast reads up to %d; use a newer one", f, stored.Version, historyVersion)
	case err != nil || stored.Cells == nil:
		config.HistoryLost = true
		log.Warnf("the last run did not end cleanly, so warnings go without value tags for %v", config.PWSValidityTime.Duration())
	default:
		config.History = stored.Cells
	}
	return nil
}

func (f historyFile) markRunning() error { return f.save(nil) }

// save writes in place: a file that is cut short reads as lost history, which is safe.
func (f historyFile) save(history plugin.History) error {
	if f == "" {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(string(f)), 0o700); err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}
	file, err := os.OpenFile(string(f), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err == nil {
		err = errors.Join(json.NewEncoder(file).Encode(storedHistory{historyVersion, history}), file.Sync(), file.Close())
	}
	if err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}
	return nil
}
