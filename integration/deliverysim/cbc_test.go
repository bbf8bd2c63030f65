package deliverysim

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"testing/synctest"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
)

// refresh is how often a CBC asks again where the AMF has no roster.
const refresh = 10 * time.Second

type cbcProcess struct {
	process
	trouble
	world       *world
	name        string
	host        string
	store       string
	site        *site
	firstSerial int
	// network has the positions of the cells, if the layout has any.
	network alert.Network

	diskFull atomic.Bool
}

func newCBC(w *world, index int) *cbcProcess {
	firstSerial := 1 + 1000*index
	if w.layout.keysCollide {
		firstSerial = 1
	}
	c := &cbcProcess{
		firstSerial: firstSerial,
		world:       w,
		name:        string(rune('A' + index)),
		host:        fmt.Sprintf("127.0.1.%d:8412", index+1),
		store:       filepath.Join(w.tb.TempDir(), "alerts.db"),
		network:     alert.Network{PLMN: plugin.DefaultConfig().PLMN, MappedCells: w.layout.mappedCells},
	}
	c.placeCells()
	return c
}

func (c *cbcProcess) String() string { return "CBC " + c.name }

func (c *cbcProcess) start() {
	w := c.world
	c.site = w.web.newSite(w.dice.UpTo(w.layout.latency))
	config := cbc.Config{
		Network:     c.network,
		Store:       c.store,
		Disk:        cbc.Disk{NoSync: true, Fault: c.diskFault},
		Callback:    "http://" + c.host,
		Refresh:     refresh,
		FirstSerial: c.firstSerial,
	}
	amf := namf.Client{Client: c.site.client(), Root: "http://" + gatewayHost}
	running, err := cbc.New(config, amf, w.transcript.surroundings(c.String(), logrus.InfoLevel))
	w.must(err)
	running.Mount(c.site.Server)
	c.site.listen(c.host)

	site := c.site
	c.launch(func(ctx context.Context) {
		running.Run(ctx)
		site.leave()
		if err := running.Close(); err != nil {
			w.tb.Error(err)
		}
	})
}

func (c *cbcProcess) diskFault() error {
	if c.diskFull.Load() {
		return syscall.ENOSPC
	}
	return nil
}

// freeDisk waits until the CBC has stored the cancels that it could not. A crash before that would undo them.
func (c *cbcProcess) freeDisk() {
	c.diskFull.Store(false)
	time.Sleep(5 * time.Second)
}

// crash puts the store back as it was before the CBC stopped, so that nothing is flushed.
func (c *cbcProcess) crash() {
	synctest.Wait() // no write is under way
	onDisk, err := os.ReadFile(c.store)
	c.world.must(err)
	c.site.leave()
	c.stop()
	c.world.must(os.WriteFile(c.store, onDisk, 0o600))
}

// client returns what the commands of nrcast call the CBC with.
func (c *cbcProcess) client() cbc.Client {
	return cbc.Client{Client: &httpapi.Client{Transport: operator{site: c.site}}, Root: "http://" + c.host}
}
