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

// historyVersion is the format of storedHistory.
const historyVersion = 1

// storedHistory is the content of the history file.
type storedHistory struct {
	Version int `json:"version"`
	// Cells is absent while the node runs.
	Cells plugin.History `json:"cells,omitzero"`
}

// A historyFile keeps across a restart which value tags the cells have used, as a
// UE may still hold a SIB under one of them.
type historyFile struct {
	path string // empty if no history is kept
}

func historyFileOf(config Config) historyFile {
	if config.StateDir == "" {
		return historyFile{}
	}
	node := config.Node
	name := fmt.Sprintf("gnb-%s-%s-%s-%d.json", node.PLMN.MCC, node.PLMN.MNC, node.RAT, node.ID)
	return historyFile{path: filepath.Join(config.StateDir, name)}
}

// restore puts the stored history in config, or notes there that it was lost.
// Without a file the node is new, and config stays as it is.
func (f historyFile) restore(config *plugin.Config, log logrus.FieldLogger) error {
	if f.path == "" {
		return nil
	}
	content, err := os.ReadFile(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}

	var stored storedHistory
	err = json.Unmarshal(content, &stored)
	switch {
	case stored.Version > historyVersion:
		return fmt.Errorf("%s has format %d, and this nrcast reads up to %d; use a newer one",
			f.path, stored.Version, historyVersion)
	case err != nil || stored.Cells == nil:
		config.HistoryLost = true
		validity := config.PWSValidityTime.Duration()
		log.Warnf("the last run did not end cleanly, so warnings go without value tags for %v", validity)
	default:
		config.History = stored.Cells
	}
	return nil
}

// markRunning takes the history out of the file. After a crash the next run then
// finds that the history is lost, and does not trust one that is out of date.
func (f historyFile) markRunning() error { return f.save(nil) }

func (f historyFile) save(history plugin.History) error {
	if f.path == "" {
		return nil
	}
	if err := f.write(storedHistory{Version: historyVersion, Cells: history}); err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}
	return nil
}

// write overwrites the file in place. A file that is cut short reads as lost history, which is safe.
func (f historyFile) write(stored storedHistory) error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	writeErr := json.NewEncoder(file).Encode(stored)
	syncErr := file.Sync()
	return errors.Join(writeErr, syncErr, file.Close())
}
