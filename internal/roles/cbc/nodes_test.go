package cbc_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/roles/cbc"
	"github.com/nrcast/nrcast/internal/transport/httpapi"
)

const secondNode = "gNB 2 of 208/93"

func TestANodeThatHasLeftForGoodCanBeForgotten(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		gone := f.amf.add(2, 1)
		f.sendConfirmed(textAlert("severe", "Cancelled"))
		f.sendConfirmed(textAlert("severe", "Live"))
		if _, err := f.Forget(f.t.Context(), secondNode); !httpapi.HasStatus(err, http.StatusConflict) {
			f.t.Errorf("forgetting a connected node gives %v", err)
		}
		f.amf.change(func() { f.amf.isDown = true })
		if _, err := f.Forget(f.t.Context(), secondNode); !httpapi.HasStatus(err, http.StatusServiceUnavailable) {
			f.t.Errorf("forgetting a node while the AMF is down gives %v", err)
		}
		f.amf.change(func() { f.amf.isDown = false })
		f.pass(time.Second)

		f.amf.disconnect(gone)
		f.wantProblem(f.cancel(1), `nrcast nodes forget "gNB 2 of 208/93"`)
		f.wantProblem(f.send(textAlert("severe", "Never sent there")).Alert, `nrcast nodes forget "gNB 2 of 208/93"`)
		f.wantText(f.Nodes(f.t.Context())[1], secondNode+": away since 2000-01-01")

		f.isDiskFull.Store(true)
		if _, err := f.Forget(f.t.Context(), secondNode); !httpapi.HasStatus(err, http.StatusInsufficientStorage) {
			f.t.Errorf("forgetting with a full disk gives %v", err)
		}
		f.isDiskFull.Store(false)
		node, err := f.Forget(f.t.Context(), secondNode)
		check(f.t, err)
		if w := node.Warnings; len(w) != 2 || w[0].State != cbc.Cancelled || w[1].Text != "Live" {
			f.t.Errorf("it may be broadcasting %v", w)
		}

		f.crash()
		f.sendConfirmed(textAlert("severe", "New"))
		if nodes := f.Nodes(f.t.Context()); len(nodes) != 1 || f.openCount() != 3 {
			f.t.Errorf("%d alerts are open, and the nodes are %v", f.openCount(), nodes)
		}
	})
}

func TestARestartDoesNotBringBackAForgottenNode(t *testing.T) {
	inField(t, func(f *field) {
		nodes := []*fakeNode{f.amf.add(1, 1), f.amf.add(2, 1)}
		f.sendConfirmed(textAlert("severe", "Go"))
		f.amf.disconnect(nodes[0])
		f.amf.disconnect(nodes[1])
		f.cancel(1)
		_, err := f.Forget(f.t.Context(), secondNode)
		check(f.t, err)

		f.crash()
		if known := f.Nodes(f.t.Context()); len(known) != 1 || len(known[0].Warnings) != 1 {
			f.t.Errorf("the nodes are %v", known)
		}
	})
}

func TestWithoutARosterASilentNodeCanBeForgotten(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		gone := f.amf.add(2, 1)
		f.sendConfirmed(textAlert("severe", "First"))
		f.amf.disconnect(gone)
		f.wantProblem(f.send(textAlert("severe", "Second")).Alert, secondNode+": no answer")

		_, err := f.Forget(f.t.Context(), secondNode)
		check(f.t, err)
		f.pass(time.Minute)
		f.sendConfirmed(textAlert("severe", "Third"))
	}, withoutRoster)
}
