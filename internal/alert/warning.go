package alert

import (
	"cmp"
	"math"
	"slices"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/text/describe"
	"github.com/nrcast/nrcast/internal/transport/namf"
	"github.com/nrcast/nrcast/pws"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// A Warning is one text in one area. With neither TAIs nor Cells it is for all cells.
type Warning struct {
	cbs.Key
	Class    string `json:"class"`
	Text     string `json:"text,omitzero"`
	Language string `json:"language,omitzero"`

	TAIs   []rrc.TAI        `json:"trackingAreas,omitzero"`
	Cells  []rrc.CGI        `json:"cells,omitzero"`
	Shapes []describe.Shape `json:"shapes,omitzero"`
	// Growth is by how much Shapes is larger than what was asked for: 0.02 for 2%.
	Growth float64 `json:"areaGrowth,omitzero"`

	PeriodSeconds int       `json:"periodSeconds"`
	Expires       time.Time `json:"expires"`

	Scheme      cbs.CodingScheme `json:"dataCodingScheme"`
	Contents    rrc.Octets       `json:"contents,omitzero"`
	Coordinates rrc.Octets       `json:"coordinates,omitzero"`
}

// newWarning takes an ETWS warning without a text, which is a primary notification alone.
func newWarning(id cbs.MessageIdentifier, text cbs.Text, options Options, expires time.Time) (Warning, error) {
	text.Body = norm.NFC.String(text.Body) // u with a combining diaeresis is ü, which GSM 7-bit has
	w := Warning{
		Key: cbs.Key{ID: id}, Class: id.Name(), Text: text.Body, Language: text.Language,
		PeriodSeconds: cmp.Or(options.PeriodSeconds, int(DefaultPeriod.Seconds())), Expires: expires,
	}
	if text.Body == "" && id.IsETWS() {
		return w, nil
	}
	message, err := cbs.Encode(text)
	w.Scheme, w.Contents = message.Scheme, message.Contents
	return w, err
}

// SerialCount is how many serial numbers [SerialNumber] goes through.
const SerialCount = 1 << 14

// SerialNumber returns the nth of an identifier. It is valid in the whole PLMN, and
// the message code changes first, so that no phone takes a new alert for an update.
// ETWS has the two flags set, and so a quarter as many.
func SerialNumber(id cbs.MessageIdentifier, n int) cbs.SerialNumber {
	codes, flags := cbs.MaxMessageCode+1, 0
	if id.IsETWS() {
		codes, flags = codes/4, codes/4*3
	}
	serial, _ := cbs.NewSerialNumber(cbs.ScopePLMN, flags|n%codes, n/codes%(cbs.MaxUpdateNumber+1))
	return serial
}

// request counts the broadcasts up to the expiry, so that the warning ends even
// if nobody is there to cancel it.
func (w *Warning) request(now time.Time) pws.WriteReplace {
	period := time.Duration(w.PeriodSeconds) * time.Second
	request := pws.WriteReplace{
		Key: w.Key, RepetitionPeriod: period, Broadcasts: int(max(1, min((w.Expires.Sub(now)+period-1)/period, math.MaxUint16))),
		CodingScheme: rrc.Optional[cbs.CodingScheme]{Value: w.Scheme, Present: w.Contents != nil}, Contents: w.Contents, Coordinates: w.Coordinates,
	}
	if w.ID.IsETWS() {
		request.WarningType = rrc.Some(cbs.WarningType(min(w.ID, cbs.ETWSOther)-cbs.Earthquake)<<9 | cbs.UserAlert | cbs.Popup)
	}
	return request
}

// Layout is how a text is cut up, in a cell whose SI messages have the full size.
type Layout struct {
	Alphabet string `json:"alphabet,omitzero"`
	Pages    int    `json:"pages"`
	Segments int    `json:"segments"`
}

// Layout is zero for a warning without a text.
func (w *Warning) Layout() Layout {
	if w.Contents == nil {
		return Layout{}
	}
	request := w.request(w.Expires)
	segments, _ := pws.Format{MaxOctets: rrc.MaxSIBits / 8}.Segments(&request)
	return Layout{w.Scheme.Alphabet().String(), cbs.Message{Contents: w.Contents}.Pages(), len(segments)}
}

var radios = []rrc.RAT{rrc.NR, rrc.EUTRA}

// Starts returns the transfers that start the warning: one for each radio and each
// kind of area, as a request has one of each (TS 23.041 §9.2.26).
func (w *Warning) Starts(now time.Time, concurrent bool) (transfers []namf.Transfer, err error) {
	add := func(rat rrc.RAT, area pws.Area, tais []rrc.TAI) {
		request := w.request(now)
		request.Area, request.Concurrent = area, concurrent
		pdu, marshalErr := free5gc.Marshal(&free5gc.WriteReplaceWarningRequest{WriteReplace: request})
		transfers, err = append(transfers, namf.Transfer{PDU: pdu, TAIs: tais, RAT: rrc.Some(rat)}), cmp.Or(err, marshalErr)
	}
	for _, rat := range radios {
		if cells := slices.DeleteFunc(slices.Clone(w.Cells), func(c rrc.CGI) bool { return c.RAT != rat }); len(cells) > 0 {
			add(rat, pws.CellList(cells), nil)
		}
		if w.TAIs != nil {
			add(rat, pws.TAIList(w.TAIs), w.TAIs)
		} else if w.Cells == nil {
			add(rat, nil, nil)
		}
	}
	return transfers, err
}

// Stops returns the transfers that end the warning wherever it is.
func (w *Warning) Stops() (transfers []namf.Transfer) {
	pdu, _ := free5gc.Marshal(&free5gc.PWSCancelRequest{Cancel: pws.Cancel{Key: w.Key}}) // any key can be encoded
	for _, rat := range radios {
		transfers = append(transfers, namf.Transfer{PDU: pdu, RAT: rrc.Some(rat)})
	}
	return transfers
}

// MayShareCells is false only where the two areas show that they do not.
func (w *Warning) MayShareCells(other *Warning) bool {
	switch {
	case w.TAIs == nil && other.TAIs == nil && w.Cells != nil && other.Cells != nil:
		return len(distinct(slices.Concat(w.Cells, other.Cells))) < len(w.Cells)+len(other.Cells)
	case w.Cells == nil && other.Cells == nil && w.TAIs != nil && other.TAIs != nil:
		return len(distinct(slices.Concat(w.TAIs, other.TAIs))) < len(w.TAIs)+len(other.TAIs)
	}
	return true
}
