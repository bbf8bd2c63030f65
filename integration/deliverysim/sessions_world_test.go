package deliverysim

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/internal/alert"
	"github.com/nrcast/nrcast/internal/alert/mbs"
	"github.com/nrcast/nrcast/internal/roles/gateway"
	"github.com/nrcast/nrcast/internal/testkit/chance"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A sessionWorld is a world with a gateway that stores its sessions, and gNBs that carry them.
type sessionWorld struct {
	*world
	gnbs    []*sessionGNB
	network mbs.Network

	stateDir     string
	disk         trouble
	diskIsBroken bool
}

func newSessionWorld(t *testing.T, d chance.Dice, configs []plugin.Config) *sessionWorld {
	w := &sessionWorld{stateDir: filepath.Join(t.TempDir(), "state")}
	w.network.PLMN = plugin.DefaultConfig().PLMN
	for _, config := range configs {
		for _, cell := range config.MappedCells {
			mapped := alert.MappedCell{CGI: rrc.CGI{PLMN: config.PLMN, Cell: cell.ID}, TAC: cell.TAC, GNB: config.ID}
			w.network.MappedCells = append(w.network.MappedCells, mapped)
		}
	}
	if last := configs[len(configs)-1]; last.MappedCells != nil && d.OneIn(2) {
		w.network.Own = sessionOwnNode(last)
	}
	l := layout{amf: ourGateway, configureGateway: w.configure}
	l.latency = chance.OneOf(d, time.Millisecond, 20*time.Millisecond)
	w.world = newWorld(t, d, l)
	w.must(os.MkdirAll(w.stateDir, 0o700))

	for i, config := range configs {
		n := &sessionGNB{world: w.world, name: fmt.Sprintf("node %d", i+1), config: config}
		n.address = netip.AddrFrom4([4]byte{127, 0, 3, byte(i + 1)})
		for _, cell := range n.ground() {
			w.transcript.printf("%s has id %d, and cell %s in TAC %d", n, config.ID, cell.ID, cell.TAC)
		}
		w.gnbs = append(w.gnbs, n)
		n.start()
		t.Cleanup(n.corpses.Wait)
		t.Cleanup(n.crash)
	}
	time.Sleep(time.Second)
	return w
}

func (w *sessionWorld) configure(config *gateway.Config) {
	config.StateDir = w.stateDir
	config.Network = w.network
	config.OwnNodeCarries = func(tmgi rrc.TMGI) bool { return w.gnbs[len(w.gnbs)-1].latest.Load().Carries(tmgi) }
}

// sessionOwnNode describes a gNB with satellites whose beams the gateway can see, as it can in its own process.
func sessionOwnNode(config plugin.Config) *mbs.OwnNode {
	own := &mbs.OwnNode{ID: (&sessionGNB{config: config}).id(), Name: config.Name, TACs: make(map[rrc.CGI]rrc.TAC)}
	for _, cell := range config.MappedCells {
		own.TACs[rrc.CGI{PLMN: config.PLMN, Cell: cell.ID}] = cell.TAC
	}
	return own
}

func randomSessionGNBs(d chance.Dice) []plugin.Config {
	var configs []plugin.Config
	for id := range uint32(1 + d.IntN(3)) {
		config := nodeConfig(id+1, rrc.NR)
		for range chance.OneOf(d, 1, 2) {
			addCell(&config, rrc.TAC(1+d.IntN(trackingAreas)))
		}
		configs = append(configs, config)
	}
	if d.OneIn(4) {
		configs = append(configs, twinOf(d, configs[0]))
	}
	if d.OneIn(3) {
		configs = append(configs, sessionSatellite())
	}
	return configs
}

// sessionSatellite has one beam, and two mapped cells that lie apart.
func sessionSatellite() plugin.Config {
	config := nodeConfig(9, rrc.NR)
	config.Cells = []plugin.CellConfig{{ID: 0x90, TAC: 1, Satellite: &plugin.Satellite{}}}
	config.MappedCells = []plugin.MappedCell{
		{ID: 0x91, TAC: 1, Ground: geo.Circle{Radius: 20_000}},
		{ID: 0x92, TAC: 2, Ground: geo.Circle{Centre: geo.Point{Latitude: 1}, Radius: 20_000}},
	}
	return config
}

// amf returns what the commands of nrcast call the gateway with.
func (w *sessionWorld) amf() namf.Client {
	client := &httpapi.Client{Transport: operator{site: w.gateway.site}}
	return namf.Client{Client: client, Root: "http://" + gatewayHost}
}

// setDiskBroken puts a file in the place of the state folder, which stops even root from writing.
func (w *sessionWorld) setDiskBroken(isBroken bool) {
	synctest.Wait() // no write is under way
	aside := w.stateDir + "-aside"
	switch {
	case isBroken == w.diskIsBroken:
	case isBroken:
		w.must(os.Rename(w.stateDir, aside))
		w.must(os.WriteFile(w.stateDir, nil, 0o600))
	default:
		w.must(os.Remove(w.stateDir))
		w.must(os.Rename(aside, w.stateDir))
	}
	w.diskIsBroken = isBroken
}

// crashGateway lets the gateway write nothing on its way down.
func (w *sessionWorld) crashGateway() {
	defer w.setDiskBroken(w.diskIsBroken)
	w.setDiskBroken(true)
	w.gateway.crash()
}

// startGateway lets the gateway read its files, even while it cannot write them.
func (w *sessionWorld) startGateway() {
	defer w.setDiskBroken(w.diskIsBroken)
	w.setDiskBroken(false)
	w.gateway.start()
}

func (w *sessionWorld) parts() []*trouble {
	parts := []*trouble{&w.gateway.trouble, &w.disk}
	for _, n := range w.gnbs {
		parts = append(parts, &n.trouble)
	}
	return parts
}

func (w *sessionWorld) isCalm() bool {
	for _, part := range w.parts() {
		if !part.recovered() {
			return false
		}
	}
	return true
}
