package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/mbsarea"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

// A step is an entry of steps. It has a time, and one thing to do.
type step struct {
	line int
	at   time.Duration

	send          *message
	cancel        string
	mbs           *mbsarea.Session
	mbsStop       *rrc.TMGI
	fail, restart string
	handover      *handover

	cell rrc.CellIdentity // the cell that fails, restarts or is handed over to
}

type handover struct{ phones, to string }

func (s *Scenario) readStep(t *step) config.Reader {
	return withLine(&t.line, config.Mapping(config.Keys{
		"at":       readTime(&t.at),
		"send":     config.Pointer(&t.send, s.readMessage),
		"cancel":   config.Text(&t.cancel),
		"mbs":      config.Pointer(&t.mbs, s.readSession),
		"mbsStop":  config.Pointer(&t.mbsStop, readTMGI),
		"fail":     config.Text(&t.fail),
		"restart":  config.Text(&t.restart),
		"handover": config.Pointer(&t.handover, readHandover),
	}, "at"))
}

func (s *Scenario) readSession(session *mbsarea.Session) config.Reader {
	return s.document.Shapes(&session.Areas, config.Keys{"tmgi": readTMGI(&session.TMGI)}, "tmgi")
}

func readHandover(h *handover) config.Reader {
	return config.Mapping(config.Keys{"phones": config.Text(&h.phones), "to": config.Text(&h.to)}, "phones", "to")
}

func (s *Scenario) checkStep(t *step, earlier []step) error {
	err := exactlyOne("send, cancel, mbs, mbsStop, fail, restart and handover",
		t.send != nil, t.cancel != "", t.mbs != nil, t.mbsStop != nil, t.fail != "", t.restart != "", t.handover != nil)
	switch {
	case err != nil:
		return err
	case t.at >= s.duration:
		return fmt.Errorf("the step is at %s, and the run ends at %s", t.at, s.duration)
	case len(earlier) > 0 && t.at < earlier[len(earlier)-1].at:
		return errors.New("the step is earlier than the one before it; list steps in order of time")
	case t.send != nil:
		return s.plan(t, earlier)
	case t.cancel != "":
		if findMessage(earlier, t.cancel) == nil {
			return fmt.Errorf("no earlier step sends an alert with the name %q", t.cancel)
		}
	case t.mbs != nil:
		t.mbs.TMGI = t.mbs.TMGI.In(s.network.PLMN)
	case t.mbsStop != nil:
		*t.mbsStop = t.mbsStop.In(s.network.PLMN)
		if !startsSession(earlier, *t.mbsStop) {
			return fmt.Errorf("no earlier step starts session %s", t.mbsStop)
		}
	case t.handover != nil:
		if _, err := s.group(t.handover.phones); err != nil {
			return err
		}
		t.cell, err = s.findCell(t.handover.to)
	default:
		t.cell, err = s.findCell(cmp.Or(t.fail, t.restart))
	}
	return err
}

// findCell reads the identity of a cell. There is one node, so an LTE cell needs no "lte:" before it.
func (s *Scenario) findCell(text string) (rrc.CellIdentity, error) {
	cgi, err := notation.Cell(text, s.network.PLMN)
	if err != nil {
		return 0, err
	}
	isMapped := func(cell plugin.MappedCell) bool { return cell.ID == cgi.Cell }
	if slices.ContainsFunc(s.gnb.Node.MappedCells, isMapped) {
		return 0, fmt.Errorf("%s is a mapped cell, which is only ground; name a beam", text)
	}
	isIt := func(cell plugin.CellConfig) bool { return cell.ID == cgi.Cell }
	if cgi.PLMN != s.network.PLMN || !slices.ContainsFunc(s.gnb.Node.Cells, isIt) {
		return 0, fmt.Errorf("the node has no cell %s", text)
	}
	return cgi.Cell, nil
}

func startsSession(steps []step, tmgi rrc.TMGI) bool {
	return slices.ContainsFunc(steps, func(t step) bool { return t.mbs != nil && t.mbs.TMGI == tmgi })
}

// take carries out a step.
func (r *run) take(t *step) error {
	node := r.air.Node
	switch {
	case t.send != nil:
		return r.send(t.send)
	case t.cancel != "":
		return r.cancel(findMessage(r.steps, t.cancel))
	case t.mbs != nil:
		r.tell("step", "starts session "+t.mbs.TMGI.String())
		_, err := node.SetSession(r.air.Now, *t.mbs)
		return err
	case t.mbsStop != nil:
		r.tell("step", "stops session "+t.mbsStop.String())
		return node.StopSession(r.air.Now, *t.mbsStop)
	case t.handover != nil:
		return r.handOver(t.handover.phones, r.cellsByID[t.cell])
	case t.fail != "":
		r.tell("step", "cell "+t.fail+" fails")
		return r.failCell(t.cell)
	default:
		r.tell("step", "cell "+t.restart+" restarts")
		return r.restartCell(t.cell)
	}
}
