package pws_test

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// sized returns the request with so many random octets of contents and coordinates.
func sized(request pws.WriteReplace, contents, coordinates int) pws.WriteReplace {
	random := rand.New(rand.NewPCG(1, 2))
	octets := make([]byte, contents+coordinates)
	for i := range octets {
		octets[i] = byte(random.Uint32())
	}
	request.Contents = octets[:contents]
	request.Coordinates = octets[contents:]
	return request
}

// inOrder returns the primary notification, if there is one, and then the segments.
func inOrder(warning pws.Encoded) [][]byte {
	var all [][]byte
	if warning.SIB6 != nil {
		all = append(all, warning.SIB6)
	}
	return slices.Concat(all, warning.SIB7, warning.SIB8)
}

// structsInOrder is inOrder for structs.
func structsInOrder(sibs pws.SIBs) []rrc.SIB {
	var all []rrc.SIB
	if sibs.SIB6 != nil {
		all = append(all, sibs.SIB6)
	}
	for i := range sibs.SIB7 {
		all = append(all, &sibs.SIB7[i])
	}
	for i := range sibs.SIB8 {
		all = append(all, &sibs.SIB8[i])
	}
	return all
}

// A namedRequest is a table case, with how many SIBs of each type it makes.
type namedRequest struct {
	name             string
	request          pws.WriteReplace
	sib6, sib7, sib8 int
	leftOut          error
}

func requestsOfEveryKind() []namedRequest {
	cmas := text(cbs.National, 1)
	return []namedRequest{
		{name: "CMAS", request: sized(cmas, 1246, 0), sib8: 4},
		{name: "CMAS with coordinates", request: sized(cmas, 1246, 552), sib8: 5},
		{name: "the largest that NGAP carries", request: sized(cmas, 9600, 1024), sib8: 30},
		{name: "a borderline size, which needs the search", request: sized(cmas, 500, 224), sib8: 3},
		{name: "primary alone", request: primary(1), sib6: 1},
		{name: "secondary alone", request: text(cbs.Earthquake, 1), sib7: 1},
		{name: "ETWS", request: sized(both(1), 499, 0), sib6: 1, sib7: 2},
		{name: "ETWS with coordinates", request: sized(both(1), 499, 358), sib6: 1, sib7: 3},
		{
			name:    "ETWS with coordinates too large for SIB6",
			request: sized(both(1), 499, 359),
			sib6:    1,
			sib7:    3,
			leftOut: pws.ErrAreaLeftOut,
		},
		{
			name:    "primary with more coordinates than a length can count",
			request: sized(primary(1), 0, 20_000),
			sib6:    1,
			leftOut: pws.ErrAreaLeftOut,
		},
	}
}

func TestTheThreeFormsAndCellsAgree(t *testing.T) {
	for _, profile := range []rrc.Profile{rrc.Extended, rrc.Draft} {
		for _, test := range requestsOfEveryKind() {
			t.Run(fmt.Sprintf("%s/%s", profile, test.name), func(t *testing.T) {
				format := pws.Format{Profile: profile}
				request := test.request
				request.RepetitionPeriod = 0 // encoding needs no period and no count
				request.Broadcasts = 0

				sibs, sibsErr := format.SIBs(&request)
				bare, bareErr := format.BareSIBs(&request, nil)
				messages, messagesErr := format.SIMessages(&request, nil)
				if err := errors.Join(sibsErr, bareErr, messagesErr); err != nil {
					t.Fatal(err)
				}
				for _, leftOut := range []error{sibs.LeftOut, bare.LeftOut, messages.LeftOut} {
					if !errors.Is(leftOut, test.leftOut) {
						t.Errorf("left out: %v, want %v", leftOut, test.leftOut)
					}
				}
				structs := structsInOrder(sibs)
				if len(structs) != test.sib6+test.sib7+test.sib8 {
					t.Fatalf("got %d structs", len(structs))
				}
				for _, form := range []pws.Encoded{bare, messages} {
					wrongPrimary := (form.SIB6 != nil) != (test.sib6 == 1)
					if wrongPrimary || len(form.SIB7) != test.sib7 || len(form.SIB8) != test.sib8 {
						t.Fatalf("got SIB6 %x, %d of SIB7 and %d of SIB8", form.SIB6, len(form.SIB7), len(form.SIB8))
					}
				}

				for i, sib := range structs {
					want, err := rrc.SystemInformation{SIBs: []rrc.SIB{sib}}.Append(nil, profile)
					if got := inOrder(messages)[i]; err != nil || !bytes.Equal(got, want) {
						t.Errorf("message %d is %x, and its struct gives %x, %v", i, got, want, err)
					}
					parsed, err := rrc.ParseBareSIB(inOrder(bare)[i], sib.Type(), profile)
					if diff := cmp.Diff(sib, parsed); err != nil || diff != "" {
						t.Errorf("bare SIB %d: %v\n%s", i, err, diff)
					}
				}
				if diff := cmp.Diff(inOrder(messages), messagesOfACell(t, format, test.request)); diff != "" {
					t.Errorf("a cell sends other messages:\n%s", diff)
				}
			})
		}
	}
}

func messagesOfACell(t *testing.T, format pws.Format, request pws.WriteReplace) [][]byte {
	t.Helper()
	cells := pws.NewCells(nil)
	cell, err := cells.Add(pws.CellConfig{Format: format})
	if err != nil {
		t.Fatal(err)
	}
	cells.WriteReplace(0, request)
	var messages [][]byte
	for notification := range cell.Notifications() {
		messages = append(messages, notification.Messages...)
	}
	return messages
}

// f1apSIBs has the SIBs of F1AP Write-Replace Warning Requests from another encoder.
//
//go:embed testdata/f1ap_sibs.json
var f1apSIBs []byte

func TestBareSIBsEqualAnotherEncoders(t *testing.T) {
	var vectors []struct {
		Name    string
		SIBType rrc.SIBType
		// SpareOctets is how many zero octets follow each SIB's own padding. A reader
		// has to put up with them, and a writer does not add them (X.691 §11.1.3).
		SpareOctets int
		SIBs        []rrc.Octets
	}
	if err := json.Unmarshal(f1apSIBs, &vectors); err != nil || len(vectors) == 0 {
		t.Fatalf("%d vectors, %v", len(vectors), err)
	}
	for _, vector := range vectors {
		t.Run(vector.Name, func(t *testing.T) {
			var request pws.WriteReplace
			var want [][]byte
			for _, encoded := range vector.SIBs {
				sib, err := rrc.ParseBareSIB(encoded, vector.SIBType, rrc.Standard)
				if err != nil {
					t.Fatal(err)
				}
				addToRequest(&request, sib)
				want = append(want, encoded[:len(encoded)-vector.SpareOctets])
			}
			got, err := pws.Format{}.BareSIBs(&request, nil)
			if diff := cmp.Diff(want, inOrder(got)); err != nil || diff != "" {
				t.Errorf("%v\n%s", err, diff)
			}
		})
	}
}

// addToRequest puts what a SIB6 or the next segment of a SIB8 carries into a request.
func addToRequest(request *pws.WriteReplace, sib rrc.SIB) {
	switch sib := sib.(type) {
	case *rrc.SIB6:
		request.ID = cbs.MessageIdentifier(sib.MessageIdentifier)
		request.Serial = cbs.SerialNumber(sib.SerialNumber)
		request.WarningType = rrc.Some(cbs.WarningType(sib.WarningType))
	case *rrc.SIB8:
		request.ID = cbs.MessageIdentifier(sib.MessageIdentifier)
		request.Serial = cbs.SerialNumber(sib.SerialNumber)
		request.Contents = append(request.Contents, sib.Contents...)
		request.Coordinates = append(request.Coordinates, sib.Coordinates...)
		if sib.DataCodingScheme.Present {
			request.CodingScheme = rrc.Some(cbs.CodingScheme(sib.DataCodingScheme.Value))
		}
	}
}

// encoders has the methods that take a buffer.
var encoders = map[string]func(pws.Format, *pws.WriteReplace, *pws.Buffer) (pws.Encoded, error){
	"SIMessages": pws.Format.SIMessages,
	"BareSIBs":   pws.Format.BareSIBs,
}

func TestEncodingIntoABufferAllocatesNothing(t *testing.T) {
	var buffer pws.Buffer // shared, so that each case meets what the others have left in it
	for name, encode := range encoders {
		for _, profile := range []rrc.Profile{rrc.Extended, rrc.Draft} {
			for _, test := range requestsOfEveryKind() {
				t.Run(fmt.Sprintf("%s/%s/%s", name, profile, test.name), func(t *testing.T) {
					format := pws.Format{Profile: profile}
					want, err := encode(format, &test.request, nil)
					if err != nil {
						t.Fatal(err)
					}
					var got pws.Encoded
					allocations := testing.AllocsPerRun(3, func() { got, err = encode(format, &test.request, &buffer) })
					if err != nil || allocations != 0 {
						t.Errorf("%v allocations, %v", allocations, err)
					}
					if diff := cmp.Diff(inOrder(want), inOrder(got)); diff != "" {
						t.Errorf("a used buffer gives other bytes:\n%s", diff)
					}
				})
			}
		}
	}
}

func TestStructsShareNoMemoryWithTheRequest(t *testing.T) {
	request := sized(both(1), 100, 10)
	sibs, err := pws.Format{}.SIBs(&request)
	if err != nil {
		t.Fatal(err)
	}
	clear(request.Contents)
	clear(request.Coordinates)

	want := sized(both(1), 100, 10)
	got := [][]byte{sibs.SIB6.Coordinates, sibs.SIB7[0].Coordinates, sibs.SIB7[0].Contents}
	if diff := cmp.Diff([][]byte{want.Coordinates, want.Coordinates, want.Contents}, got); diff != "" {
		t.Error(diff)
	}
}

func TestLTEHasOnlySIMessages(t *testing.T) {
	format := pws.Format{RAT: rrc.EUTRA}
	request := sized(both(1), 499, 10)
	if _, err := format.SIBs(&request); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("SIBs: got %v", err)
	}
	if _, err := format.BareSIBs(&request, nil); !errors.Is(err, rrc.ErrUnsupported) {
		t.Errorf("BareSIBs: got %v", err)
	}

	warning, err := format.SIMessages(&request, nil)
	if err != nil || !errors.Is(warning.LeftOut, pws.ErrAreaLeftOut) {
		t.Fatalf("got %v, and left out %v", err, warning.LeftOut)
	}
	var types []rrc.SIBType
	for _, message := range inOrder(warning) {
		si, err := lte.ParseSystemInformation(message, format.Profile)
		if err != nil {
			t.Fatal(err)
		}
		types = append(types, si.SIBs[0].Type())
	}
	if want := []rrc.SIBType{lte.TypeSIB10, lte.TypeSIB11, lte.TypeSIB11}; !slices.Equal(types, want) {
		t.Errorf("got %v, want %v", types, want)
	}

	request.WarningType.Present = false
	if warning, err := format.SIMessages(&request, nil); err != nil || !errors.Is(warning.LeftOut, pws.ErrAreaLeftOut) {
		t.Errorf("the secondary alone: got %v, and left out %v", err, warning.LeftOut)
	}
}

func TestRequestsThatCannotBeEncoded(t *testing.T) {
	noScheme := both(1)
	noScheme.CodingScheme.Present = false
	tests := []struct {
		name    string
		format  pws.Format
		request pws.WriteReplace
		want    error
	}{
		{name: "an empty request", want: pws.ErrNoContents},
		{name: "contents without a coding scheme", request: noScheme, want: pws.ErrNoContents},
		{name: "a coding scheme without contents", request: sized(both(1), 0, 0), want: pws.ErrNoContents},
		{name: "too much text", request: sized(both(1), 24_000, 0), want: pws.ErrTooLarge},
		{name: "too many coordinates", request: sized(both(1), 84, 1<<20), want: pws.ErrTooLarge},
		{name: "no room for SIB6", format: pws.Format{MaxOctets: 7}, request: primary(1), want: pws.ErrTooLarge},
		{name: "no room for text", format: pws.Format{MaxOctets: 9}, request: both(1), want: pws.ErrTooLarge},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if _, err := test.format.SIBs(&test.request); !errors.Is(err, test.want) {
				t.Errorf("SIBs: got %v, want %v", err, test.want)
			}
			for name, encode := range encoders {
				got, err := encode(test.format, &test.request, nil)
				if !errors.Is(err, test.want) || len(inOrder(got)) > 0 {
					t.Errorf("%s: got %x, %v; want %v", name, inOrder(got), err, test.want)
				}
			}
		})
	}
}

func TestNilRequestIsAnError(t *testing.T) {
	for method, err := range errorsOfEveryMethod(pws.Format{}, nil) {
		if err == nil || err.Error() != "the request is nil" {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

// errorsOfEveryMethod gives the request to each method of the format.
func errorsOfEveryMethod(format pws.Format, request *pws.WriteReplace) map[string]error {
	errs := make(map[string]error)
	_, errs["SIMessages"] = format.SIMessages(request, nil)
	_, errs["Segments"] = format.Segments(request)
	if format.RAT != rrc.EUTRA {
		_, errs["SIBs"] = format.SIBs(request)
		_, errs["BareSIBs"] = format.BareSIBs(request, nil)
	}
	return errs
}
