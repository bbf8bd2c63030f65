package f1ap_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/asn1/aper"
)

var envelope = aper.Envelope{Name: "F1AP-PDU"}

// rebuilt returns a vector with the given IEs. Each keeps its value, or gets a zero octet if the
// vector lacks it. The IEs are marked reject, but for those that marks has.
func rebuilt(t *testing.T, name string, ids []int64, marks map[int64]f1ap.Criticality) []byte {
	t.Helper()
	original := vector(t, name)
	var ies []aper.IE
	for _, number := range ids {
		id := aper.ID{Number: number}
		ies = append(ies, aper.Mandatory(id, marks[number], func(c *aper.Codec) {
			for _, index := range envelope.Locate(original, id) {
				aper.BitString(c, &original[index], 8)
			}
		}))
	}

	header, err := envelope.ParseHeader(original)
	if err != nil {
		t.Fatal(err)
	}
	pdu, err := envelope.Marshal(header, name, ies)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

func TestNoIEOfTheStandardIsRejected(t *testing.T) {
	// The IEs of Release 18 that this package does not use, and that are marked ignore.
	ignored := []int64{121, 123, 125, 129, 132, 134, 189, 244, 254, 281, 426, 427, 446, 447, 449, 745, 746, 765}
	marks := make(map[int64]f1ap.Criticality)
	for _, id := range ignored {
		marks[id] = f1ap.Ignore
	}
	// Each list is in the order of the ASN.1, and has every IE of its message that is not used.
	for name, ids := range map[string][]int64{
		"f1-setup-request-of-ocudu": {78, 42, 45, 44, 171, 254, 281, 427, 762, 765},
		"f1-setup-response":         {78, 3, 170, 254, 287, 281, 426, 763},
		"du-update":                 {78, 58, 62, 60, 89, 189, 42, 228, 254, 446, 45, 427, 761, 765},
		"du-update-acknowledge":     {78, 3, 7, 5, 254, 287, 281, 449},
		"cu-update":                 {78, 3, 5, 121, 123, 125, 129, 105, 244, 254, 287, 281, 447, 449, 426, 746},
		"cu-update-acknowledge":     {78, 1, 132, 134, 189, 254, 745},
	} {
		t.Run(name, func(t *testing.T) { wantParsed(t, rebuilt(t, name, ids, marks), exactValues(t)[name]) })
	}
}

func TestAnUnknownIEThatIsNotMarkedRejectIsLeftOut(t *testing.T) {
	ids := []int64{78, 999, 146}
	want := exactValues(t)["completed"]
	wantParsed(t, rebuilt(t, "completed", ids, map[int64]f1ap.Criticality{999: f1ap.Ignore}), want)

	pdu := rebuilt(t, "completed", ids, map[int64]f1ap.Criticality{999: f1ap.Notify})
	got, diagnostics, err := f1ap.ParseWithDiagnostics(pdu)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, want, got)
	equal(t, notUnderstood, diagnostics)
}

func TestAnUnknownEntryFollowsItsCriticality(t *testing.T) {
	withEntry := func(criticality f1ap.Criticality) []byte {
		const firstEntry = 155 // the octet at which the first cell's IE starts
		pdu := vector(t, "one-segment-two-cells")
		pdu[firstEntry+1] = 255
		pdu[firstEntry+2] = byte(criticality) << 6
		return pdu
	}
	want := exactValues(t)["one-segment-two-cells"].(*f1ap.WriteReplaceWarningRequest)
	want.Cells = want.Cells[1:]
	wantParsed(t, withEntry(f1ap.Ignore), want)

	got, diagnostics, _ := f1ap.ParseWithDiagnostics(withEntry(f1ap.Notify))
	equal[f1ap.Message](t, want, got)
	equal(t, &f1ap.Diagnostics{IEs: []f1ap.IEError{{ID: 255, Criticality: f1ap.Notify}}}, diagnostics)

	const wantError = "F1AP protocol: abstract-syntax-error-reject: " +
		"WriteReplaceWarningRequest.Cells-To-Be-Broadcast-List[0] at bit 1240: IE 255 (reject) is not understood"
	if _, err := f1ap.Parse(withEntry(f1ap.Reject)); err == nil || err.Error() != wantError {
		t.Errorf("got %v", err)
	}
}

func TestReplies(t *testing.T) {
	with := func(name string, ids ...int64) []byte { return rebuilt(t, name, ids, nil) }
	unknown := f1ap.IEError{ID: 999}
	rejected := f1ap.AbstractSyntaxErrorReject
	onlyIE := func(ie f1ap.IEError) *f1ap.Diagnostics { return &f1ap.Diagnostics{IEs: []f1ap.IEError{ie}} }
	noTransaction := faultIn(26, 0, f1ap.IEError{ID: 78, Missing: true})
	noTransaction.Transaction.Present = false
	unknownProcedure := slices.Concat([]byte{0, 200}, vector(t, "removal")[2:])
	badSIBType := vector(t, "primary")
	badSIBType[17] = 0x18

	tests := []struct {
		name string
		pdu  []byte
		want f1ap.Message
	}{
		{"no header", []byte{0xc0}, &f1ap.ErrorIndication{Cause: f1ap.TransferSyntaxError}},
		{"a value out of range", badSIBType, &f1ap.ErrorIndication{
			Transaction: 1, Cause: f1ap.TransferSyntaxError, Diagnostics: faultIn(20, 1),
		}},
		{"a missing IE", with("f1-setup-request", 78, 44, 171), &f1ap.F1SetupFailure{
			Transaction: 6, Cause: rejected, Diagnostics: onlyIE(f1ap.IEError{ID: 42, Missing: true}),
		}},
		{"an unknown IE", with("du-update", 78, 999), &f1ap.DUConfigurationUpdateFailure{
			Transaction: 8, Cause: rejected, Diagnostics: onlyIE(unknown),
		}},
		{"IEs out of order", with("cu-update", 78, 5, 3), &f1ap.CUConfigurationUpdateFailure{
			Transaction: 9, Cause: f1ap.FalselyConstructedMessage,
		}},
		{"a repeated IE", with("removal", 78, 78), &f1ap.F1RemovalFailure{
			Transaction: 10, Cause: f1ap.FalselyConstructedMessage,
		}},
		{"no transaction for the failure", with("removal"), &f1ap.ErrorIndication{
			Cause: rejected, Diagnostics: noTransaction,
		}},
		{"a procedure without a failure", with("cancel", 78, 142, 999), &f1ap.ErrorIndication{
			Transaction: 3, Cause: rejected, Diagnostics: faultIn(21, 3, unknown),
		}},
		{"an unknown procedure marked reject", unknownProcedure, &f1ap.ErrorIndication{
			Transaction: 10, Cause: rejected, Diagnostics: faultIn(200, 10),
		}},
		{"an unknown procedure marked ignore", vector(t, "uplink-rrc"), nil},
		{"a faulty answer", with("completed", 78, 999), nil},
		{"a faulty Error Indication", vector(t, "error-indication")[:12], nil},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			_, err := f1ap.Parse(test.pdu)
			fault, ok := errors.AsType[*f1ap.ProtocolError](err)
			if !ok {
				t.Fatalf("got %v", err)
			}
			equal(t, test.want, fault.Reply())
		})
	}
}
