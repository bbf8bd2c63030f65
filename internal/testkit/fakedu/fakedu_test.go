package fakedu_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/adapters/sctp"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/testkit/tshark"
	"github.com/nrcast/nrcast/internal/transport/endpoint"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/ue"
)

// A paging cycle of these cells has two windows of each SIB.
var (
	quickCells = []fakedu.Cell{{PagingCycle: 32}}
	ocudu      = fakedu.Config{Cells: quickCells}
	standard   = fakedu.Config{Cells: quickCells, Kind: fakedu.Standard}
	part       = []byte{1}
)

const window = 160 * time.Millisecond

func TestOCUDUPagesForACycleAndThenSendsOneRound(t *testing.T) {
	// The real one fills as many windows in such a cell: 11 for three segments, and 9 for one.
	inMemory(t, fakedu.Config{}, func(l *lab) {
		l.warn(cmas(l.t, 1, part, part, part), home)
		l.expect(time.Minute, "1.0 1.1 1.2 1.0 1.1 1.2 1.0 1.1 1.2 1.0 1.1", 128)
		l.warn(cmas(l.t, 2, part), home)
		l.expect(time.Minute, "2.0 2.0 2.0 2.0 2.0 2.0 2.0 2.0 2.0", 128)
	})
}

func TestOCUDUHoldsOneRequestForEachSIB(t *testing.T) {
	inMemory(t, ocudu, func(l *lab) {
		first := cmas(l.t, 1, part, part, part)
		first.Broadcasts = 5
		first.PeriodSeconds = 2
		l.warn(first, home)
		l.expect(window, "1.0", 16)

		l.warn(cmas(l.t, 2, part), home)
		l.warn(primary(l.t, nil), home)
		l.expect(time.Minute, "SIB6 2.0 SIB6 2.0 SIB6 2.0", 32)
	})
}

func TestOCUDUCannotStop(t *testing.T) {
	inMemory(t, ocudu, func(l *lab) {
		request := cmas(l.t, 1, part)
		request.PeriodSeconds = 40
		request.Broadcasts = 0
		l.warn(request, home)
		l.expect(time.Minute, "", 0)

		request.Broadcasts = 3
		l.warn(request, home)
		l.ask(&f1ap.PWSCancelRequest{All: true}, nil) // The wait for an answer takes 30 s.
		l.expect(10*time.Second+window, "1.0", 16)

		request.Broadcasts = 0
		l.warn(request, home)
		l.expect(time.Minute, "1.0 1.0", 16)
	})
}

func TestOCUDUsLimits(t *testing.T) {
	cell := fakedu.Cell{PagingCycle: 32, SIBs: []rrc.SIBType{rrc.TypeSIB8}, MaxSIOctets: 100}
	inMemory(t, fakedu.Config{Cells: []fakedu.Cell{cell}}, func(l *lab) {
		l.warn(primary(l.t, nil))

		l.warn(cmas(l.t, 1, part, make([]byte, 100)), home)
		l.expect(time.Minute, "", 32)

		l.warn(cmas(l.t, 1, slices.Repeat([][]byte{make([]byte, 130)}, 64)...), home)
		l.ask(cmas(l.t, 1, slices.Repeat([][]byte{make([]byte, 140)}, 64)...), nil)
	})
}

func TestOnlyOCUDUManglesCoordinatesInSIB6(t *testing.T) {
	for want, config := range map[string]fakedu.Config{"ill-formed": ocudu, "SIB6": standard} {
		inMemory(t, config, func(l *lab) {
			request := primary(l.t, []byte{1, 2, 3})
			request.Key = key(1)
			l.warn(request, home)
			l.expect(window, want, 16)
		})
	}
}

func TestAStandardDURepeatsConcurrentWarningsAndCancels(t *testing.T) {
	inMemory(t, standard, func(l *lab) {
		endless := cmas(l.t, 1, part)
		endless.PeriodSeconds = 16
		endless.Broadcasts = 0
		twice := cmas(l.t, 2, part, part)
		twice.PeriodSeconds = 16
		twice.Broadcasts = 2
		l.warn(endless, home)
		l.warn(twice, home)

		const both = "1.0 2.0 1.0 2.1 1.0 2.0 2.1"
		l.expect(8*time.Second, both, 32)
		l.warn(twice, home) // a duplicate
		l.expect(8*time.Second, "", 0)
		l.expect(16*time.Second, both, 32)
		l.expect(16*time.Second, strings.TrimSpace(strings.Repeat("1.0 ", 5)), 32)

		l.ask(&f1ap.PWSCancelRequest{Key: key(2)}, &f1ap.PWSCancelResponse{})
		cancelled := []f1ap.CellBroadcasts{{CGI: home, Broadcasts: 3}}
		l.ask(&f1ap.PWSCancelRequest{Key: key(1)}, &f1ap.PWSCancelResponse{Cancelled: cancelled})
		l.expect(time.Minute, "", 0)
	})
}

func TestEveryPhoneShowsAStandardDUsWarning(t *testing.T) {
	var warning pws.WriteReplace
	if err := warning.SetText(cbs.Text{Body: "Flood"}); err != nil {
		t.Fatal(err)
	}
	inMemory(t, fakedu.Config{Kind: fakedu.Standard}, func(l *lab) {
		time.Sleep(3 * time.Second)
		request := cmas(l.t, 1, warning.Contents[:40], warning.Contents[40:])
		l.warn(request, home)
		time.Sleep(3 * time.Second)

		for id := range uint64(128) {
			shown := l.Shown(home, 0, ue.Config{ID: id, Model: ue.Strict})
			if len(shown) != 1 {
				l.t.Errorf("phone %d shows %v", id, shown)
			}
		}
		equal(l.t, 0, len(l.Shown(home, l.Now(), ue.Config{})))
	})
}

func TestFaults(t *testing.T) {
	inMemory(t, standard, func(l *lab) {
		l.Refuse(home, true)
		notAvailable := &f1ap.ErrorIndication{Cause: f1ap.CellNotAvailable}
		l.ask(cmas(l.t, 1, part), notAvailable)
		l.Refuse(home, false)
		l.Mute(true)
		l.ask(cmas(l.t, 1, part), nil)
		l.Mute(false)
		equal(l.t, 2, len(fakedu.ReceivedOf[*f1ap.WriteReplaceWarningRequest](l.DU)))

		l.warn(cmas(l.t, 1, part), home)
		l.FailCell(home)
		failed := []f1ap.CellBroadcasts{{CGI: home}}
		equal[f1ap.Message](l.t, &f1ap.PWSFailureIndication{Transaction: 1, Cells: failed}, l.next())
		l.ask(cmas(l.t, 2, part), notAvailable)
		l.RestartCell(home)
		equal[f1ap.Message](l.t, &f1ap.PWSRestartIndication{Transaction: 2, Cells: []rrc.CGI{home}}, l.next())
		l.expect(time.Minute, "", 0)

		l.warn(cmas(l.t, 1, part), home)
		l.Drop()
		from := l.Now()
		time.Sleep(time.Second)
		equal(l.t, 0, len(l.Air(home, from)))
		l.join()
		l.expect(time.Minute, "", 0)
		equal(l.t, 375, len(l.Air(home, from))) // SIB1 alone
	})
}

func TestTheCUSwitchesCells(t *testing.T) {
	inMemory(t, ocudu, func(l *lab) {
		second := fakedu.CGI(2)
		l.AddCell(fakedu.Cell{CGI: second})
		equal(l.t, second, l.next().(*f1ap.DUConfigurationUpdate).Add[0].CGI)
		l.warn(cmas(l.t, 1, part), home)

		update := &f1ap.CUConfigurationUpdate{Activate: []rrc.CGI{second, fakedu.CGI(3)}, Deactivate: []rrc.CGI{home}}
		unknown := []f1ap.FailedCell{{CGI: fakedu.CGI(3), Cause: f1ap.CellNotAvailable}}
		l.ask(update, &f1ap.CUConfigurationUpdateAcknowledge{NotActivated: unknown})
		l.warn(cmas(l.t, 1, part), second)

		l.DeleteCell(second)
		equal[f1ap.Message](l.t, &f1ap.DUConfigurationUpdate{Transaction: 2, Delete: []rrc.CGI{second}}, l.next())
		equal(l.t, 0, len(l.Active()))
	})
}

func TestStreamsAndPPIDs(t *testing.T) {
	check := func(l *lab) {
		uplink := fakedu.UplinkRRC(l.t, 7, part)
		l.SendPDU(3, uplink)
		got, err := l.conn.Read(l.t.Context())
		if err != nil {
			l.t.Fatal(err)
		}
		equal(l.t, sctp.Message{Stream: 3, Protocol: 62, Data: uplink}, got)

		l.warn(cmas(l.t, 1, part), home)
		equal(l.t, 62, l.Received()[1].Protocol)
	}
	t.Run("memory", func(t *testing.T) { inMemory(t, ocudu, check) })
	t.Run("loopback", func(t *testing.T) {
		cu := endpoint.F1{Host: endpoint.Host{Name: "127.0.0.1"}, Mode: sctp.UDP}
		check(newLab(t, cu, fakedu.Config{CU: cu}))
	})
}

func TestTsharkReadsTheCellInF1Setup(t *testing.T) {
	var setup *f1ap.F1SetupRequest
	inMemory(t, fakedu.Config{}, func(l *lab) { setup = l.setup })
	pdu, err := f1ap.Marshal(setup)
	if err != nil {
		t.Fatal(err)
	}

	file := tshark.F1AP(t, pdu, fakedu.DownlinkRRC(t, 7, make([]byte, 8)))
	file.CheckWellFormed()
	fields := file.Fields("nr-rrc.cellIdentity", "nr-rrc.cellIdentity", "nr-rrc.type")
	equal(t, []string{"00066c0000|4,5,6"}, fields) // SIB2 is type 0
}
