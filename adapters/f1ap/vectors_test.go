package f1ap_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/internal/testkit/fakedu"
	"github.com/nrcast/nrcast/internal/testkit/vectors"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

var (
	france  = rrc.PLMN{MCC: "208", MNC: "93"}
	america = rrc.PLMN{MCC: "310", MNC: "410"}

	cell16    = fakedu.CGI(0x10)
	ocuduCell = fakedu.CGI(0x66c000)
	key       = rrc.Some(cbs.Key{ID: 0x1113, Serial: 0x4010})

	tddCell = f1ap.ServedCell{
		CGI: rrc.CGI{PLMN: america, Cell: 1<<36 - 1},
		PCI: 1007,
		TAC: rrc.Some[rrc.TAC](0xabcdef),
		Networks: []f1ap.Network{
			{PLMN: america, Slices: []plugin.Slice{{SST: 1}, {SST: 2, SD: rrc.Some[uint32](0x010203)}}},
			{PLMN: france},
		},
		Downlink:          f1ap.Carrier{ARFCN: 632628, Bands: []int{78, 77}, SpacingKHz: 30, ResourceBlocks: 273},
		MeasurementTiming: rrc.Octets{0},
	}
	fddCell = f1ap.ServedCell{
		CGI:               cell16,
		Networks:          []f1ap.Network{{PLMN: france}},
		Uplink:            &f1ap.Carrier{ARFCN: 348564, Bands: []int{3}, SpacingKHz: 15, ResourceBlocks: 25},
		Downlink:          f1ap.Carrier{ARFCN: 367564, Bands: []int{3}, SpacingKHz: 15, ResourceBlocks: 33},
		MeasurementTiming: rrc.Octets{0},
	}

	notUnderstood = &f1ap.Diagnostics{IEs: []f1ap.IEError{{ID: 999, Criticality: f1ap.Notify}}}
	connections   = []f1ap.Connection{
		{CU: rrc.Some[uint32](1<<32 - 1), DU: rrc.Some[uint32](0)},
		{DU: rrc.Some[uint32](300)},
	}
)

func cells(ids ...rrc.CellIdentity) []rrc.CGI {
	var cgis []rrc.CGI
	for _, id := range ids {
		cgis = append(cgis, fakedu.CGI(id))
	}
	return cgis
}

func vector(t testing.TB, name string) []byte { return vectors.NamedF1AP(t, name).Hex }

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func ocuduSetup(t testing.TB) *f1ap.F1SetupRequest {
	return &f1ap.F1SetupRequest{Name: "odu0", RRCVersion: 1, Cells: []f1ap.ServedCell{{
		CGI:               ocuduCell,
		PCI:               1,
		TAC:               rrc.Some[rrc.TAC](1),
		Networks:          []f1ap.Network{{PLMN: france}},
		Uplink:            &f1ap.Carrier{ARFCN: 348564, Bands: []int{3}, SpacingKHz: 15, ResourceBlocks: 52},
		Downlink:          f1ap.Carrier{ARFCN: 367564, Bands: []int{3}, SpacingKHz: 15, ResourceBlocks: 52},
		MeasurementTiming: unhex(t, "1010b3e34084"),
		MIB:               unhex(t, "00c608"),
		SIB1: unhex(t, "fe0405c0412084980000080033600060101080208028803128200803440000cc040a27018db2443e6e08"+
			"0400002010000820d014121304010aa3280000066e36c9120008080664a3fe0049c220df7ead8e1d40158b682280"),
	}}}
}

// exactValues has the value of each vector in which this package passes nothing over.
func exactValues(t testing.TB) map[string]f1ap.Message {
	// The long SIBs are taken from where they lie in their PDUs.
	one := vector(t, "one-segment-two-cells")
	three := vector(t, "three-segments")

	return map[string]f1ap.Message{
		"f1-setup-request-of-ocudu": ocuduSetup(t),
		"time-on-demand":            &f1ap.ReferenceTimeInformationReportingControl{Transaction: 5},
		"time-stop": &f1ap.ReferenceTimeInformationReportingControl{
			Transaction: 5, Event: f1ap.StopReporting,
		},
		"time-periodic": &f1ap.ReferenceTimeInformationReportingControl{
			Transaction: 5, Event: f1ap.ReportPeriodically, Period: rrc.Some[rrc.Frames](50),
		},
		"time-report": &f1ap.ReferenceTimeInformationReport{
			Transaction: 5, Time: []byte{0x21, 0x7f, 0x08, 0xca, 0x0f, 0xa0, 0x00, 0x00},
			SFN: 1023, Uncertainty: rrc.Some(300), LocalClock: true,
		},
		"response-dedicated-si": &f1ap.WriteReplaceWarningResponse{
			Transaction: 5, DedicatedSI: []f1ap.UEInCell{{UE: 7, CGI: ocuduCell}, {UE: 70000, CGI: ocuduCell}},
		},
		"f1-setup-request": &f1ap.F1SetupRequest{
			Transaction: 6, DU: 1<<36 - 1, Cells: []f1ap.ServedCell{tddCell, fddCell},
		},
		"f1-setup-response": &f1ap.F1SetupResponse{Activate: []rrc.CGI{ocuduCell}},
		"f1-setup-failure": &f1ap.F1SetupFailure{
			Transaction: 7, Cause: f1ap.PLMNNotServed, TimeToWait: 5 * time.Second, Diagnostics: notUnderstood,
		},

		"primary": &f1ap.WriteReplaceWarningRequest{
			Transaction: 1, SIBType: 6, Segments: [][]byte{unhex(t, "04401c04006000")}, Broadcasts: 1,
		},
		"one-segment-two-cells": &f1ap.WriteReplaceWarningRequest{
			Transaction: 255, SIBType: 8, Segments: [][]byte{one[20:124]}, Key: key,
			PeriodSeconds: 131071, Broadcasts: 65535, Cells: []rrc.CGI{cell16, ocuduCell},
		},
		"three-segments": &f1ap.WriteReplaceWarningRequest{
			Transaction: 2, SIBType: 8, Segments: [][]byte{three[22:393], three[403:774], three[776:834]},
			PeriodSeconds: 10, Broadcasts: 3,
		},
		"completed":         &f1ap.WriteReplaceWarningResponse{Transaction: 2, Completed: []rrc.CGI{ocuduCell}},
		"completed-nowhere": &f1ap.WriteReplaceWarningResponse{Transaction: 2},
		"cancel":            &f1ap.PWSCancelRequest{Transaction: 3, Cells: []rrc.CGI{cell16}, Key: key},
		"cancel-all":        &f1ap.PWSCancelRequest{Transaction: 15, All: true},
		"cancelled": &f1ap.PWSCancelResponse{
			Transaction: 3, Cancelled: []f1ap.CellBroadcasts{{CGI: cell16, Broadcasts: 7}},
		},
		"restart": &f1ap.PWSRestartIndication{Transaction: 4, Cells: []rrc.CGI{cell16}},
		"failure": &f1ap.PWSFailureIndication{
			Transaction: 5, Cells: []f1ap.CellBroadcasts{{CGI: cell16, Broadcasts: 2}},
		},

		"du-update": &f1ap.DUConfigurationUpdate{
			Transaction: 8,
			Add:         []f1ap.ServedCell{tddCell},
			Modify:      []f1ap.ModifiedCell{{Old: ocuduCell, Cell: fddCell}},
			Delete:      cells(1),
			Status: []f1ap.CellStatus{
				{CGI: fakedu.CGI(2), InService: true, SwitchingOff: true},
				{CGI: fakedu.CGI(3)},
			},
			DU:   rrc.Some[f1ap.DUID](256),
			Name: "du1",
		},
		"du-update-acknowledge": &f1ap.DUConfigurationUpdateAcknowledge{
			Transaction: 8, Activate: cells(1), Deactivate: cells(2), Diagnostics: notUnderstood,
		},
		"du-update-failure": &f1ap.DUConfigurationUpdateFailure{
			Transaction: 8, Cause: f1ap.UnspecifiedFailure, TimeToWait: time.Minute,
		},
		"cu-update": &f1ap.CUConfigurationUpdate{Transaction: 9, Activate: cells(1), Deactivate: cells(2)},
		"cu-update-acknowledge": &f1ap.CUConfigurationUpdateAcknowledge{
			Transaction: 9, NotActivated: []f1ap.FailedCell{{CGI: fakedu.CGI(1), Cause: f1ap.CellNotAvailable}},
		},
		"cu-update-failure": &f1ap.CUConfigurationUpdateFailure{Transaction: 9, Cause: f1ap.NotCompatibleWithState},

		"removal":           &f1ap.F1RemovalRequest{Transaction: 10},
		"removal-response":  &f1ap.F1RemovalResponse{Transaction: 10},
		"removal-failure":   &f1ap.F1RemovalFailure{Transaction: 10, Cause: f1ap.OMIntervention},
		"reset-all":         &f1ap.Reset{Transaction: 11, Cause: f1ap.TransportUnavailable},
		"reset-part":        &f1ap.Reset{Transaction: 12, Cause: f1ap.SemanticError, Connections: connections},
		"reset-acknowledge": &f1ap.ResetAcknowledge{Transaction: 12, Connections: connections},
		"error-indication": &f1ap.ErrorIndication{
			Transaction: 13,
			Connection:  f1ap.Connection{CU: rrc.Some[uint32](1), DU: rrc.Some[uint32](2)},
			Cause:       f1ap.AbstractSyntaxErrorReject,
			Diagnostics: faultIn(20, 14, f1ap.IEError{ID: 140, Missing: true}),
		},
	}
}

// faultIn returns the diagnostics of an Error Indication about a request that is marked reject.
func faultIn(procedure int64, transaction f1ap.TransactionID, ies ...f1ap.IEError) *f1ap.Diagnostics {
	return &f1ap.Diagnostics{
		Procedure:   rrc.Some(procedure),
		Trigger:     rrc.Some(f1ap.Initiating),
		Criticality: rrc.Some(f1ap.Reject),
		Transaction: rrc.Some(transaction),
		IEs:         ies,
	}
}

func wantParsed(t *testing.T, pdu []byte, want f1ap.Message) {
	t.Helper()
	got, diagnostics, err := f1ap.ParseWithDiagnostics(pdu)
	if err != nil || diagnostics != nil {
		t.Fatalf("error %v, diagnostics %+v", err, diagnostics)
	}
	equal(t, want, got)
}

func equal[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func marshal(t testing.TB, m f1ap.Message) []byte {
	t.Helper()
	pdu, err := f1ap.Marshal(m)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

func TestVectorsBothWays(t *testing.T) {
	for name, want := range exactValues(t) {
		t.Run(name, func(t *testing.T) {
			pdu := vector(t, name)
			wantParsed(t, pdu, want)
			if got := marshal(t, want); !bytes.Equal(got, pdu) {
				t.Errorf("encoded as %x", got)
			}

			for size := range pdu {
				if _, err := f1ap.Parse(pdu[:size]); !errors.Is(err, aper.ErrTruncated) {
					t.Fatalf("the first %d octets give %v", size, err)
				}
			}
		})
	}
}

func TestWhatABroadcastDoesNotNeedIsPassedOver(t *testing.T) {
	for name, want := range map[string]f1ap.Message{
		"f1-setup-request-with-more": exactValues(t)["f1-setup-request"],
		"f1-setup-response-with-more": &f1ap.F1SetupResponse{
			Transaction: 6, Name: "cu", Activate: cells(0x10, 0x66c000),
		},
		"du-update-with-empty-status": &f1ap.DUConfigurationUpdate{Transaction: 8},
	} {
		t.Run(name, func(t *testing.T) { wantParsed(t, vector(t, name), want) })
	}
}

func TestMarshalNamesWhatDoesNotFit(t *testing.T) {
	const information = "WriteReplaceWarningRequest.PWSSystemInformation"
	sib := [][]byte{{0}}
	for want, m := range map[string]f1ap.Message{
		information + ": 0 segments are not 1 to 64": &f1ap.WriteReplaceWarningRequest{},
		information + ": 65 segments are not 1 to 64": &f1ap.WriteReplaceWarningRequest{
			Segments: slices.Repeat(sib, 65),
		},
		information + ".sIBtype: 9 is not in 6..8": &f1ap.WriteReplaceWarningRequest{
			SIBType: 9, Segments: sib,
		},
		"PWSRestartIndication.NR-CGI-List-For-Restart-List: 0 entries are not 1 to 512": &f1ap.PWSRestartIndication{},
		"Reset.Cause: -1 is not in 0..4":                                                &f1ap.Reset{},
	} {
		if _, err := f1ap.Marshal(m); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
