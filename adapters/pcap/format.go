package pcap

import "fmt"

// A Format is a way to record the air. It decides what a capture can show.
type Format uint8

const (
	// Native is what a [Writer] records: every transmission, with its cell and its slot.
	Native Format = iota + 1
	// ExportedRRC is RRC messages as Wireshark's exported PDUs, without cell or SFN. They
	// come with Short Messages only if a Writer recorded them.
	ExportedRRC
	// MACNR is MAC PDUs with the context that Wireshark's MAC-NR dissector takes, as OCUDU and
	// OpenAirInterface write them. It has no cell, and no Short Message, which is part of a DCI.
	MACNR
	// MACLTE is the same for LTE, from an eNB or a sniffer. It has Paging messages too.
	MACLTE
	// PhoneMACLTE is MAC-LTE from a phone, such as srsUE.
	PhoneMACLTE
	// GSMTAP is a phone's RRC messages, as QCSuper, SCAT and Rayhunter write them.
	GSMTAP
	// QualcommNR is a phone's NR RRC messages in its modem's own framing, as QCSuper writes them.
	QualcommNR
)

var formats = [...]description{
	Native:      native,
	ExportedRRC: exportedRRC,
	MACNR:       macNR,
	MACLTE:      macLTE,
	PhoneMACLTE: phoneMACLTE,
	GSMTAP:      gsmtap,
	QualcommNR:  qualcommNR,
}

// A description is all that is known of a format. It stands in the file that reads the format.
type description struct {
	name   string
	shows  Shows
	advice string
	// newDecoder is nil for a format that is read by the decoder of another.
	newDecoder func(*cells) decoder
}

// A decoder says what a frame holds, or returns the zero value for a frame of another format.
// For a broadcast it also fills in the record.
type decoder func(*envelope, *Record) traffic

// Shows is what the captures of a format can be relied on to have. Unless they are a
// phone's log, that includes every SI message.
type Shows struct {
	// Cells says that every record names its cell.
	Cells bool
	// EverySIB1 says that no repeat of SIB1 is left out, so that a silence is a hole in the capture.
	EverySIB1 bool
	// Paging says that a capture without paging is of a cell that sent none.
	Paging bool
	// PhoneLog says that the capture has only what one phone chose to read, from one cell after
	// another. What it lacks may have been sent all the same.
	PhoneLog bool
}

const phoneLogAdvice = "A phone reads system information as it enters a cell, so start the recording " +
	"and then turn flight mode on and off"

// Shows returns what the format's captures can be relied on to have.
func (f Format) Shows() Shows { return f.description().shows }

// Advice says how to record SIB1 and the SI messages with the tools that write the format.
//
// Deprecated: Only nrcast's own commands need it, to word their messages.
func (f Format) Advice() string { return f.description().advice }

func (f Format) String() string { return f.description().name }

func (f Format) description() description {
	if f == 0 || int(f) >= len(formats) {
		return description{name: fmt.Sprintf("format %d", uint8(f))}
	}
	return formats[f]
}
