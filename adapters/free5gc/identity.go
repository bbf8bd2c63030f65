package free5gc

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nrcast/nrcast/rrc"
)

// codePLMN follows §9.3.3.5: six digits, the lower half of each octet first, with
// a filler before an MNC of two. For an MNC of three that is not the order of NAS.
func codePLMN(c *codec, plmn *rrc.PLMN) {
	swap := func(v uint64) uint64 { return v&0x0f0f0f<<4 | v>>4&0x0f0f0f }
	var packed uint64
	if !c.reading {
		if err := plmn.Validate(); err != nil {
			c.failf("%w", err)
			return
		}
		digits, _ := strconv.ParseUint(plmn.MCC+"f"[:3-len(plmn.MNC)]+plmn.MNC, 16, 24)
		packed = swap(digits)
	}
	if bitString(c, &packed, 24); c.reading {
		digits := fmt.Sprintf("%06x", swap(packed))
		if plmn.MCC, plmn.MNC = digits[:3], digits[3:]; digits[3] == 'f' {
			plmn.MNC = digits[4:]
		}
	}
}

func codeTAI(c *codec, tai *rrc.TAI) {
	c.sequence(func() {
		codePLMN(c, &tai.PLMN)
		bitString(c, &tai.TAC, 24)
	})
}

// codeCGI returns the codec of an NR CGI or an E-UTRA CGI.
func codeCGI(rat rrc.RAT) func(*codec, *rrc.CGI) {
	return func(c *codec, cgi *rrc.CGI) {
		if c.reading {
			cgi.RAT = rat
		} else if cgi.RAT != rat {
			c.failf("%s is in a list of %s cells", cgi, rat)
		}
		c.sequence(func() {
			codePLMN(c, &cgi.PLMN)
			bitString(c, &cgi.Cell, rat.CellIdentityBits())
		})
	}
}

// ratsInOrder is how every choice of cell lists orders its alternatives.
var ratsInOrder = [...]rrc.RAT{rrc.EUTRA, rrc.NR}

func ratIndex(rat rrc.RAT) int {
	if rat == rrc.EUTRA {
		return 0
	}
	return 1
}

// A NodeID is a Global RAN Node ID (§9.3.1.5).
type NodeID struct {
	Kind NodeKind `json:"kind"`
	PLMN rrc.PLMN `json:"plmn"`
	ID   uint32   `json:"id"`
	Bits int      `json:"bits"`
}

func (id NodeID) String() string { return fmt.Sprintf("%s %d of %s", id.Kind, id.ID, id.PLMN) }

// A NodeKind is a kind of NG-RAN node.
type NodeKind uint8

// The kinds, in the order of their ASN.1 choice.
const (
	GNB NodeKind = iota
	NgENB
	N3IWF
	OtherNode
)

func (k NodeKind) String() string {
	return [...]string{"gNB", "ng-eNB", "N3IWF", "node"}[min(k, OtherNode)]
}

// MarshalText returns the kind's name.
func (k NodeKind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// RAT returns the technology of the node's cells.
func (id NodeID) RAT() rrc.RAT {
	if id.Kind == NgENB {
		return rrc.EUTRA
	}
	return rrc.NR
}

func (id *NodeID) code(c *codec) {
	if !choice(c, &id.Kind, int64(OtherNode)) {
		return
	}
	c.sequence(func() {
		codePLMN(c, &id.PLMN)
		if id.Kind == GNB {
			if choice(c, new(int), 1) {
				variableBitString(c, &id.ID, &id.Bits, 22, 32)
			}
			return
		}
		widths := []int{16}
		if id.Kind == NgENB {
			widths = []int{20, 18, 21}
		}
		if index := slices.Index(widths, id.Bits); choice(c, &index, int64(len(widths))) {
			id.Bits = widths[index]
			bitString(c, &id.ID, id.Bits)
		}
	})
}
