package ue

import (
	"errors"
	"fmt"

	"github.com/nrcast/nrcast/geo"
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
)

// An Alert is a whole warning as it was received.
type Alert struct {
	cbs.Key
	// Primary marks an ETWS primary notification, which has a WarningType and no Text.
	Primary     bool
	WarningType cbs.WarningType
	Text        cbs.Text
	Area        geo.WarningArea

	// Message and Coordinates are the octets behind Text and Area.
	Message     cbs.Message
	Coordinates []byte
	// SecurityInformation comes only with the draft SIB10 of LTE.
	SecurityInformation []byte
	// Err says why Text or Area could not be read. The alert is shown all the same.
	Err error

	sib rrc.SIBType // the NR SIB that it came in
}

func (a *Alert) String() string {
	switch {
	case a.Primary:
		return fmt.Sprintf("%s (%s)", a.Key, a.WarningType)
	case a.Text.Body == "" && a.Err != nil:
		return fmt.Sprintf("%s (%s): %v", a.Key, a.ID.Name(), a.Err)
	}
	return fmt.Sprintf("%s (%s): %q", a.Key, a.ID.Name(), a.Text.Body)
}

// decode reads the text and the area. An area that cannot be read restricts
// nothing: a needless alert does less harm than a missed one.
func (a *Alert) decode() {
	var textErr, areaErr error
	if !a.Primary && a.ID != cbs.GeoFencingTrigger {
		a.Text, textErr = cbs.Decode(a.Message)
	}
	a.Area, areaErr = geo.ParseWarningArea(a.Coordinates)
	a.Err = errors.Join(textErr, areaErr)
}
