package cbc_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	"github.com/nrcast/nrcast/internal/transport/httpapi"
	"github.com/nrcast/nrcast/internal/transport/namf"
)

func neverAnswers(ctx context.Context, _ namf.Version) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestAProxyThatWithholdsTheRosterBlocksNoWarning(t *testing.T) {
	timeout := httpapi.Problemf(http.StatusGatewayTimeout, "", "upstream timed out")
	for name, onWatch := range map[string]func(context.Context, namf.Version) error{
		"504":       func(context.Context, namf.Version) error { return timeout },
		"no answer": neverAnswers,
	} {
		t.Run(name, func(t *testing.T) {
			inField(t, func(f *field) {
				node := f.amf.add(1, 1)
				f.pass(6 * time.Second)
				f.sendConfirmed(textAlert("severe", "Go"))
				f.wantAir(node, "1")
			}, withoutRoster, func(f *field) { f.amf.onWatch = onWatch })
		})
	}
}

func TestAProxyThatTiresOfTheWatchCostsNothing(t *testing.T) {
	tires := func(ctx context.Context, after namf.Version) error {
		if after == "" {
			return nil
		}
		select {
		case <-time.After(3 * time.Second):
		case <-ctx.Done():
		}
		return httpapi.Problemf(http.StatusGatewayTimeout, "", "upstream timed out")
	}
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.pass(4 * time.Second)
		f.sendConfirmed(textAlert("severe", "Go"))
		f.wantRequests(0, 5*time.Minute)
	}, func(f *field) { f.amf.onWatch = tires })
}

func TestARefusedCopyForLTEIsNotedAndRepeatsNothing(t *testing.T) {
	inField(t, func(f *field) {
		f.amf.add(1, 1)
		f.wantText(f.sendConfirmed(textAlert("severe", "Go")), "for ng-eNBs, so no LTE cell has it")
		f.wantRequests(1, 50*time.Second)
	}, withoutRoster, func(f *field) { f.amf.refusesLTE = true })
}
