package sibbuilder_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/internal/testkit/airtest"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/sibbuilder"
)

// A twinCell gives the same warnings and SIBs to a running node and to a Planner.
type twinCell struct {
	node     *airtest.Scene
	host     *host
	content  sibbuilder.Content
	schedule sibbuilder.Schedule
}

func (c *twinCell) update() {
	c.host.now = c.node.Now
	c.schedule = c.host.has(c.content)
}

// toggle cancels the given warning if it is running, and otherwise starts it.
func (c *twinCell) toggle(request pws.WriteReplace, warning sibbuilder.Warning) {
	same := func(other sibbuilder.Warning) bool { return cmp.Equal(warning, other) }
	if slices.ContainsFunc(c.content.Warnings, same) {
		c.node.Cancel(request)
		c.content.Warnings = slices.DeleteFunc(c.content.Warnings, same)
	} else {
		c.node.Send(request)
		c.content.Warnings = append(c.content.Warnings, warning)
	}
	c.update()
}

// setSIB waits for the node's change to take effect, and then makes it in the Planner.
func (c *twinCell) setSIB(sib sibbuilder.SIB) {
	boundary, err := c.node.Node.SetSIB(c.node.Now, defaultCell, sib)
	mustSucceed(c.host.t, err)
	for c.node.Now < boundary {
		c.compareNextSIB1()
	}
	c.content.SIBs = slices.DeleteFunc(c.content.SIBs, func(old sibbuilder.SIB) bool { return old.Type == sib.Type })
	c.content.SIBs = append(c.content.SIBs, sib)
	c.update()
}

func (c *twinCell) compareNextSIB1() {
	t := c.host.t
	sent := c.node.During(rrc.SIB1Period.Duration(), rrc.ChannelSIB1)[0]
	if !bytes.Equal(sent.Payload, c.schedule.SIB1) {
		t.Fatalf("slot %d (-node +planner):\n%s", sent.Slot, cmp.Diff(c.node.SIB1(sent).Scheduling, c.schedule.Info))
	}
}

func TestAPlannerAndARunningNodeAgree(t *testing.T) {
	requests := []pws.WriteReplace{
		airtest.Primary(1),
		constantly(cbs.Tsunami, 2, 1),
		constantly(cbs.National, 3, 1),
		constantly(cbs.National, 4, 15),
	}
	warnings := []sibbuilder.Warning{warningIn(6, 1), warningIn(7, 2), cmas(3), cmas(4)}

	for _, profile := range []rrc.Profile{rrc.Standard, rrc.Extended, rrc.Draft} {
		t.Run(profile.String(), func(t *testing.T) {
			// A short validity time lets the tags both run out and come free.
			config := sibbuilder.DefaultConfig()
			config.Profile = profile
			config.PWSValidityTime = 1
			node := airtest.New(t, func(c *plugin.Config) {
				c.Profile = profile
				c.PWSValidityTime = 1
				c.PrimaryDuration = time.Hour
			})
			cell := &twinCell{node: node, host: newHost(t, config)}
			cell.update()

			random := rand.New(rand.NewPCG(3, uint64(profile)))
			for range 1500 {
				i := random.IntN(len(requests))
				switch random.IntN(100) {
				case 0:
					cell.setSIB(sib9(byte(i)))
				case 1:
					cell.setSIB(sib19())
				default:
					cell.toggle(requests[i], warnings[i])
				}
				for range 1 + random.IntN(3) {
					cell.compareNextSIB1()
				}
			}

			fromNode, err := node.Node.Schedule(defaultCell)
			mustSucceed(t, err)
			if diff := cmp.Diff(fromNode, cell.schedule); diff != "" {
				t.Error(diff)
			}
			if diff := cmp.Diff(node.Node.History(node.Now)[defaultCell], cell.host.History(node.Now)); diff != "" {
				t.Error(diff)
			}
		})
	}
}
