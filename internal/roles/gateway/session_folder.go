package gateway

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/gateway/delivery"
	"github.com/nrcast/nrcast/internal/roles/statefile"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

const (
	sessionExtension = ".json"
	nodesFile        = "gnbs.json"
)

// A sessionFolder has a file for each MBS session, and one for the gNBs that are expected to join.
type sessionFolder struct {
	path string // empty if nothing is stored
	log  logrus.FieldLogger
	// expects is false for a gNB that the configuration now excludes, or stands in for.
	expects func(free5gc.NodeID, string) bool
	// contents has each file as it is on the disk, and faults each that is out of date, by their names.
	contents map[string][]byte
	faults   map[string]error
}

// newSessionFolder names the folder after the gateway's address, as two gateways may share a state folder.
func newSessionFolder(config Config, log logrus.FieldLogger) *sessionFolder {
	f := &sessionFolder{log: log, contents: make(map[string][]byte), faults: make(map[string]error)}
	f.expects = func(id free5gc.NodeID, name string) bool {
		return !config.excludes(id, name) && !config.hasStandIn(id, name)
	}
	if config.StateDir == "" {
		return f
	}
	host := strings.ReplaceAll(config.Listen.Name, ":", "_") // Windows allows no colon
	name := fmt.Sprintf("mbs-%s-%d", host, config.Listen.Port)
	if config.Listen.UDPPort != 0 {
		name += fmt.Sprintf("-%d", config.Listen.UDPPort)
	}
	f.path = filepath.Join(config.StateDir, name)
	return f
}

func fileOf(id free5gc.SessionID) string { return namf.ContextRef(id) + sessionExtension }

// save brings the file of a session up to date.
func (f *sessionFolder) save(known *delivery.Known, s *delivery.Session, now time.Time) error {
	if f.path == "" {
		return nil
	}
	name := fileOf(s.ID)
	content := storedFormOf(s, now).encode()
	if !bytes.Equal(content, f.contents[name]) {
		f.saveNodes(known) // first, as only that file tells two gNBs with one id apart
	}
	return f.write(name, content)
}

func (f *sessionFolder) remove(id free5gc.SessionID) error { return f.write(fileOf(id), nil) }

// saveNodes leaves a failure in faults.
func (f *sessionFolder) saveNodes(known *delivery.Known) {
	_ = f.write(nodesFile, encodeNodes(known.Descriptions()))
}

// faultOf says why the file of a session is not up to date. It is nil for one that is.
func (f *sessionFolder) faultOf(id free5gc.SessionID) error { return f.faults[fileOf(id)] }

// staleFaultOf is faultOf for a session of which an earlier state is on the disk.
func (f *sessionFolder) staleFaultOf(id free5gc.SessionID) error {
	if f.contents[fileOf(id)] == nil {
		return nil
	}
	return f.faultOf(id)
}

// write gives a file its content, or removes it if that is nil.
func (f *sessionFolder) write(name string, content []byte) error {
	path := filepath.Join(f.path, name)
	var err error
	switch {
	case f.path == "" || bytes.Equal(content, f.contents[name]):
	case content == nil:
		err = statefile.Remove(path)
	default:
		err = statefile.Replace(path, content)
	}
	if err != nil {
		if f.faults[name] == nil {
			f.log.WithError(err).Warnf("%s cannot be written", path)
		}
		f.faults[name] = fmt.Errorf("%s: %w", path, err)
		return f.faults[name]
	}

	delete(f.faults, name)
	f.contents[name] = content
	if content == nil {
		delete(f.contents, name)
	}
	return nil
}

// restore reads the gNBs, and then the sessions.
func (f *sessionFolder) restore(known *delivery.Known, now time.Time) error {
	if f.path == "" {
		return nil
	}
	entries, err := os.ReadDir(f.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("MBS contexts: %w; set stateDir to a folder that can be read", err)
	}
	err = f.read(nodesFile, "remove it", func(content []byte) error { return f.restoreNodes(known, content, now) })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}

	for _, entry := range entries {
		ref, isJSON := strings.CutSuffix(entry.Name(), sessionExtension)
		id, isSession := namf.ParseContextRef(ref)
		if !isJSON || !isSession {
			continue
		}
		restore := func(content []byte) error { return restoreSession(known.Add(id), content, now) }
		if err := f.read(entry.Name(), "remove it and then start or stop the session again", restore); err != nil {
			return err
		}
	}
	return nil
}

func (f *sessionFolder) read(name, remedy string, restore func(content []byte) error) error {
	path := filepath.Join(f.path, name)
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	version, err := versionOf(content)
	if version > fileVersion {
		return fmt.Errorf("%s has format %d, and this nrcast reads up to %d; use a newer one",
			path, version, fileVersion)
	}
	if err == nil {
		err = restore(content)
	}
	if err != nil {
		return fmt.Errorf("%s is damaged (%w); restore it, or %s", path, err, remedy)
	}
	f.contents[name] = content
	return nil
}
