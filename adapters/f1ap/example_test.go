package f1ap_test

import (
	"fmt"
	"log"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/rrc"
)

// A CU asks for an earthquake warning, and a DU reads the request.
func Example() {
	earthquake := rrc.SIB6{MessageIdentifier: 4352, SerialNumber: 0x7010, WarningType: 0x0180}
	sib, err := earthquake.AppendBare(nil)
	if err != nil {
		log.Fatal(err)
	}
	pdu, err := f1ap.Marshal(&f1ap.WriteReplaceWarningRequest{
		Transaction: 1,
		SIBType:     rrc.TypeSIB6,
		Segments:    [][]byte{sib},
		Broadcasts:  1,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", pdu)

	m, err := f1ap.Parse(pdu)
	if err != nil {
		log.Fatal(err)
	}
	if request, ok := m.(*f1ap.WriteReplaceWarningRequest); ok {
		fmt.Printf("%s: %x\n", request.SIBType, request.Segments[0])
	}
	// Output:
	// 00140022000004004e00020001008c0009000704401c04006000008d00020000008e00020001
	// SIB6: 04401c04006000
}
