package gateway

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/statefile"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/rrc"
)

// contextVersion is the format of storedContext.
const contextVersion = 1

const contextExtension = ".json"

// storedContext is the content of a context's file, which is named after its reference.
type storedContext struct {
	Version int `json:"version"`
	// Running is absent if the session is to be released.
	Running      *storedSession `json:"running,omitzero"`
	GNBs         []storedGNB    `json:"gnbs,omitzero"`
	ReleaseUntil time.Time      `json:"releaseUntil,omitzero"`
}

type storedSession struct {
	free5gc.BroadcastSessionSetupRequest
	CellTAIs []namf.CellTAI `json:"cellTais,omitzero"`
}

type storedGNB struct {
	PLMN rrc.PLMN `json:"plmn"`
	ID   uint32   `json:"id"`
	Bits int      `json:"bits"`
}

// A contextFolder has a file for each MBS context. If it is empty, nothing is stored.
type contextFolder string

// contextFolderOf names the folder after the gateway's address, as two gateways may share a state folder.
func contextFolderOf(config Config) contextFolder {
	if config.StateDir == "" {
		return ""
	}
	host := strings.ReplaceAll(config.Listen.Name, ":", "_") // Windows allows no colon
	name := fmt.Sprintf("mbs-%s-%d", host, config.Listen.Port)
	if config.Listen.UDPPort != 0 {
		name += fmt.Sprintf("-%d", config.Listen.UDPPort)
	}
	return contextFolder(filepath.Join(config.StateDir, name))
}

func (f contextFolder) pathOf(ref string) string {
	return filepath.Join(string(f), ref+contextExtension)
}

// save brings the file of a context up to date. The caller holds the context's lock.
func (f contextFolder) save(c *mbsContext) error {
	if f == "" {
		return nil
	}
	var content []byte
	if !c.isOver() {
		content, _ = json.Marshal(storedFormOf(c)) // none of its types can fail
	}

	var err error
	switch {
	case bytes.Equal(content, c.stored):
	case content == nil:
		err = statefile.Remove(f.pathOf(c.ref))
	default:
		err = statefile.Replace(f.pathOf(c.ref), content)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f.pathOf(c.ref), err)
	}
	c.stored = content
	return nil
}

func storedFormOf(c *mbsContext) storedContext {
	stored := storedContext{Version: contextVersion, ReleaseUntil: c.releaseUntil}
	for _, h := range c.holders {
		if !h.isStandIn {
			stored.GNBs = append(stored.GNBs, storedGNB{PLMN: h.id.PLMN, ID: h.id.ID, Bits: h.id.Bits})
		}
	}
	// In a fixed order, so that a gNB that only reconnects costs no write.
	slices.SortStableFunc(stored.GNBs, func(a, b storedGNB) int { return cmp.Compare(a.ID, b.ID) })
	if !c.isRunning() {
		return stored
	}

	stored.Running = &storedSession{
		BroadcastSessionSetupRequest: *setupRequest(c.broadcast),
		CellTAIs:                     c.broadcast.ListCellTAIs(),
	}
	return stored
}

func (f contextFolder) readAll() ([]*mbsContext, error) {
	if f == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(string(f))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("MBS contexts: %w; set stateDir to a folder that can be read", err)
	}

	var contexts []*mbsContext
	for _, entry := range entries {
		ref, isJSON := strings.CutSuffix(entry.Name(), contextExtension)
		id, isContext := namf.ParseContextRef(ref)
		if !isJSON || !isContext {
			continue
		}
		c := &mbsContext{ref: ref, id: id}
		if err := f.read(c); err != nil {
			return nil, err
		}
		contexts = append(contexts, c)
	}
	return contexts, nil
}

func (f contextFolder) read(c *mbsContext) error {
	path := f.pathOf(c.ref)
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var stored storedContext
	err = json.Unmarshal(content, &stored)
	if stored.Version > contextVersion {
		return fmt.Errorf("%s has format %d, and this nrcast reads up to %d; use a newer one",
			path, stored.Version, contextVersion)
	}
	if err == nil {
		err = stored.validate(c.id)
	}
	if err != nil {
		const remedy = "restore it, or remove it and then start or stop the session again"
		return fmt.Errorf("%s is damaged (%w); %s", path, err, remedy)
	}

	c.stored = content
	stored.restore(c)
	return nil
}

func (s storedContext) validate(id free5gc.SessionID) error {
	switch {
	case s.Version < 1:
		return errors.New("it has no version")
	case s.Running == nil && s.GNBs == nil && s.ReleaseUntil.IsZero():
		return errors.New("it has no session")
	case s.Running == nil:
		return nil
	case s.Running.SessionID != id:
		return errors.New("it has another session")
	}
	_, err := free5gc.Marshal(&s.Running.BroadcastSessionSetupRequest)
	return err
}

func (s storedContext) restore(c *mbsContext) {
	c.releaseUntil = s.ReleaseUntil
	for _, gnb := range s.GNBs {
		id := free5gc.NodeID{Kind: free5gc.GNB, PLMN: gnb.PLMN, ID: gnb.ID, Bits: gnb.Bits}
		c.holders = append(c.holders, &holder{id: id})
	}
	if s.Running == nil {
		c.state = namf.ContextStopping
		return
	}

	c.state = namf.ContextRunning
	c.broadcast = namf.Broadcast{
		SessionID: c.id,
		Slice:     s.Running.Slice,
		Area:      s.Running.Area,
		CellTAIs:  make(map[rrc.CGI]rrc.TAI),
		Transfer:  s.Running.Transfer,
	}
	for _, entry := range s.Running.CellTAIs {
		c.broadcast.CellTAIs[entry.Cell] = entry.TAI
	}
}
