package alert

import "github.com/nrcast/nrcast/pws/cbs"

// SerialCount is the number of serial numbers with one geographical scope, after which
// [SerialNumber] starts again.
const SerialCount = 1 << 14

// In ETWS, the top two of the ten bits of the message code are the flags Emergency User
// Alert and Popup (TS 23.041 §9.4.1.2.1).
const (
	etwsAlertAndPopup = 0b11 << 8
	etwsMessageCodes  = 1 << 8
)

// SerialNumber returns the serial number for the nth warning with an identifier. Its
// scope is the PLMN. The update number changes only when all message codes have been
// used, so that no phone takes a new alert for an update of the one before.
//
// ETWS serial numbers have both flags set, and so repeat after a quarter of [SerialCount].
func SerialNumber(id cbs.MessageIdentifier, n int) cbs.SerialNumber {
	messageCodes := cbs.MaxMessageCode + 1
	flags := 0
	if id.IsETWS() {
		messageCodes = etwsMessageCodes
		flags = etwsAlertAndPopup
	}

	messageCode := flags | (n % messageCodes)
	updateNumber := (n / messageCodes) % (cbs.MaxUpdateNumber + 1)
	serial, _ := cbs.NewSerialNumber(cbs.ScopePLMN, messageCode, updateNumber) // both are in range
	return serial
}
