package gnb

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/internal/roles/statefile"
	"github.com/nrcast/nrcast/live"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

const (
	// historyVersion is the format of storedHistory. Format 1 has no tags of a satellite's
	// SIB27, and in place of Running it has no Cells.
	historyVersion = 2

	// historyPause is the least time between two writes. It is well under the shortest
	// modification period, 640 ms, for which a new tag is announced before it is on the air.
	historyPause = 200 * time.Millisecond
)

// storedHistory is the content of the history file.
type storedHistory struct {
	Version int `json:"version"`
	// Running is set until a clean stop. Cells then lacks the tags of the warning SIBs,
	// because a warning does not wait for the disk.
	Running bool           `json:"running,omitzero"`
	Cells   plugin.History `json:"cells,omitzero"`
}

// A historyFile keeps across a restart which value tags the cells have used, as a
// UE may still hold a SIB under one of them.
type historyFile struct {
	path    string // empty if no history is kept
	written []byte
}

func historyFileOf(config Config) historyFile {
	if config.StateDir == "" {
		return historyFile{}
	}
	node := config.Node
	name := fmt.Sprintf("gnb-%s-%s-%s-%d.json", node.PLMN.MCC, node.PLMN.MNC, node.RAT, node.ID)
	return historyFile{path: filepath.Join(config.StateDir, name)}
}

// restore puts the stored history in config, and notes there if any of it was lost.
// Without a file the node is new, and config stays as it is.
func (f *historyFile) restore(config *plugin.Config, log logrus.FieldLogger) error {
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
	if stored.Version > historyVersion {
		return fmt.Errorf("%s has format %d, and this nrcast reads up to %d; use a newer one",
			f.path, stored.Version, historyVersion)
	}
	if err == nil {
		config.History = stored.Cells
	}
	if config.History == nil || stored.Running {
		config.HistoryLost = true
		validity := config.PWSValidityTime.Duration()
		log.Warnf("the last run did not end cleanly, so warnings go without value tags for %v", validity)
	}
	return nil
}

// saveRunning stores the part of a history that is still true after a crash.
func (f *historyFile) saveRunning(history plugin.History) error {
	lasting := make(plugin.History)
	for id, cell := range history {
		if len(cell.Ordinary) > 0 {
			lasting[id] = sibbuilder.TagHistory{Ordinary: cell.Ordinary, SIB27: cell.SIB27}
		}
	}
	return f.write(storedHistory{Version: historyVersion, Running: true, Cells: lasting})
}

func (f *historyFile) saveStopped(history plugin.History) error {
	return f.write(storedHistory{Version: historyVersion, Cells: history})
}

func (f *historyFile) write(stored storedHistory) error {
	content, _ := json.Marshal(stored) // none of its types can fail
	if f.path == "" || bytes.Equal(content, f.written) {
		return nil
	}
	if err := statefile.Replace(f.path, content); err != nil {
		return fmt.Errorf("value-tag history: %w", err)
	}
	f.written = content
	return nil
}

func (g *GNB) currentHistory() plugin.History {
	var history plugin.History
	g.Do(func(node *plugin.Node, now live.Instant) { history = node.History(now.Slot) })
	return history
}

// keepHistory stores the new tags while their changes are announced, until the context ends.
// It writes outside the node's lock, so that a slow disk holds up no broadcast.
func (g *GNB) keepHistory(ctx context.Context) {
	announced := make(chan struct{}, 1)
	g.Watch(func(tx plugin.Transmission) {
		isPaging := tx.Channel == rrc.ChannelShortMessage
		if isPaging && rrc.ShortMessage(tx.Payload[0])&rrc.SystemInfoModification != 0 && len(announced) == 0 {
			announced <- struct{}{}
		}
	})

	wasFailing := false
	for {
		select {
		case <-announced:
		case <-ctx.Done():
			return
		}
		err := g.history.saveRunning(g.currentHistory())
		if err != nil && !wasFailing {
			g.Log.WithError(err).Error("after a crash, phones may keep an old version of a SIB")
		}
		wasFailing = err != nil
		role.Sleep(ctx, historyPause)
	}
}
