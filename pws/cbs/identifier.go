// Package cbs holds the content of a cell broadcast message: its identifier and
// serial number (TS 23.041), and its text as pages (TS 23.038).
//
// Most users need these names:
//
//   - A [Key] names a warning, by a [MessageIdentifier] such as [National] or
//     [Earthquake], and a [SerialNumber].
//   - A [Text] is what a phone shows. [Encode] turns it into pages, and [Decode] back.
//   - A [WarningType] is the alarm of an earthquake or a tsunami.
package cbs

import (
	"fmt"
	"strconv"
)

// A Key tells one warning from another (TS 23.041 §8.2).
type Key struct {
	ID     MessageIdentifier `json:"messageIdentifier"`
	Serial SerialNumber      `json:"serialNumber"`
}

func (k Key) String() string { return fmt.Sprintf("%d/%s", k.ID, k.Serial) }

// A MessageIdentifier gives the source and kind of a message (TS 23.041 §9.4.1.2.2).
type MessageIdentifier uint16

// The identifiers of ETWS.
const (
	Earthquake MessageIdentifier = 4352 + iota
	Tsunami
	EarthquakeAndTsunami
	ETWSTest
	ETWSOther
)

// The identifiers of CMAS, WEA and EU-Alert, in the main language. The eight
// for imminent threats are named by severity, urgency and certainty.
const (
	National MessageIdentifier = 4370 + iota
	ExtremeImmediateObserved
	ExtremeImmediateLikely
	ExtremeExpectedObserved
	ExtremeExpectedLikely
	SevereImmediateObserved
	SevereImmediateLikely
	SevereExpectedObserved
	SevereExpectedLikely
	ChildAbduction
	MonthlyTest
	Exercise
	OperatorDefined

	PublicSafety      MessageIdentifier = 4396
	LocalTest         MessageIdentifier = 4398
	GeoFencingTrigger MessageIdentifier = 4400
	EUInfo            MessageIdentifier = 6400
)

// The identifiers of enhanced PWS, for devices with no user interface: eleven for
// CMAS, and then eleven for ETWS.
const (
	firstEPWS     MessageIdentifier = 4401
	firstEPWSETWS MessageIdentifier = 4412
	lastEPWSETWS  MessageIdentifier = 4422
)

var identifierNames = map[MessageIdentifier]string{
	Earthquake:               "earthquake",
	Tsunami:                  "tsunami",
	EarthquakeAndTsunami:     "earthquake and tsunami",
	ETWSTest:                 "ETWS test",
	ETWSOther:                "other emergency",
	National:                 "national alert",
	ExtremeImmediateObserved: "extreme alert",
	ExtremeImmediateLikely:   "extreme alert",
	ChildAbduction:           "child abduction",
	MonthlyTest:              "monthly test",
	Exercise:                 "exercise",
	OperatorDefined:          "operator-defined alert",
	PublicSafety:             "public safety",
	LocalTest:                "local test",
	GeoFencingTrigger:        "geo-fencing trigger",
	EUInfo:                   "EU-Info",
}

// IsETWS reports whether the message belongs in SIB6 and SIB7.
func (id MessageIdentifier) IsETWS() bool {
	const lastETWS = Earthquake + 7 // three are kept for future use
	return (id >= Earthquake && id <= lastETWS) || (id >= firstEPWSETWS && id <= lastEPWSETWS)
}

// How far an identifier for an additional language is from that of the main one.
const (
	blockLanguageOffset = 13 // National to OperatorDefined are repeated as a block
	pairLanguageOffset  = 1  // the later identifiers come in pairs
)

// AdditionalLanguage returns the identifier of the same alert in a further
// language, if it has one.
func (id MessageIdentifier) AdditionalLanguage() (MessageIdentifier, bool) {
	switch {
	case id >= National && id <= OperatorDefined:
		return id + blockLanguageOffset, true
	case id == PublicSafety || id == LocalTest:
		return id + pairLanguageOffset, true
	}
	return 0, false
}

// MainLanguage is the inverse of AdditionalLanguage. It returns every other
// identifier as it is.
func (id MessageIdentifier) MainLanguage() MessageIdentifier {
	for _, main := range []MessageIdentifier{id - blockLanguageOffset, id - pairLanguageOffset} {
		if additional, ok := main.AdditionalLanguage(); ok && additional == id {
			return main
		}
	}
	return id
}

// Name returns the class of alert as a phone would show it above the text.
func (id MessageIdentifier) Name() string {
	main := id.MainLanguage()
	if name, found := identifierNames[main]; found {
		return name
	}
	switch {
	case main >= ExtremeExpectedObserved && main <= SevereExpectedLikely:
		return "severe alert"
	case main >= firstEPWS && main <= lastEPWSETWS:
		return "alert for devices"
	}
	return "message " + strconv.Itoa(int(id))
}
