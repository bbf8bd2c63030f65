// Package describe turns NGAP PDUs, transmissions and events into what the commands
// and the console show: a struct to print as JSON, with a summary of one line.
package describe

import (
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A PDU is an encoded message together with what it says.
type PDU struct {
	Kind string     `json:"kind"`
	Hex  rrc.Octets `json:"hex"`
	// Summary says in one line what the message is.
	Summary string `json:"summary"`

	// The decoded message is in the one field that suits its Kind. Paging and
	// notifications have only their Summary.
	SIB1    *rrc.SIB1                      `json:"sib1,omitzero"`
	LTESIB1 *lte.SIB1                      `json:"lteSib1,omitzero"`
	SIBs    []SIB                          `json:"sibs,omitzero"`
	MCCH    *rrc.MBSBroadcastConfiguration `json:"mcch,omitzero"`
	*NGAP
}
