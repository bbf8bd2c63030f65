package free5gc

import (
	"fmt"
	"slices"

	"github.com/nrcast/nrcast/internal/asn1/aper"
	"github.com/nrcast/nrcast/plugin"
	"github.com/nrcast/nrcast/rrc"
)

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

func nodeIDOf(node plugin.Identity) NodeID {
	id := NodeID{Kind: GNB, PLMN: node.PLMN, ID: node.ID, Bits: node.IDBits}
	if node.Cells[0].CGI.RAT == rrc.EUTRA {
		id.Kind = NgENB
	}
	return id
}

func (id *NodeID) code(c *aper.Codec) {
	aper.Choice(c, &id.Kind, []string{"globalGNB-ID", "globalNgENB-ID", "globalN3IWF-ID"}, func() {
		c.Sequence(func() {
			codePLMN(c.Component("pLMNIdentity"), &id.PLMN)
			switch id.Kind {
			case GNB:
				id.codeGNBID(c.Component("gNB-ID"))
			case NgENB:
				alternatives := []string{"macroNgENB-ID", "shortMacroNgENB-ID", "longMacroNgENB-ID"}
				id.codeChoiceOfSizes(c.Component("ngENB-ID"), alternatives, []int{20, 18, 21})
			default:
				id.codeChoiceOfSizes(c.Component("n3IWF-ID"), []string{"n3IWF-ID"}, []int{16})
			}
		})
	})
}

// codeGNBID codes a choice whose only alternative is an id of 22 to 32 bits.
func (id *NodeID) codeGNBID(c *aper.Codec) {
	index := 0
	aper.Choice(c, &index, []string{"gNB-ID"}, func() { aper.VariableBitString(c, &id.ID, &id.Bits, 22, 32) })
}

// codeChoiceOfSizes codes a choice in which each alternative is an id of a fixed size in bits.
func (id *NodeID) codeChoiceOfSizes(c *aper.Codec, alternatives []string, sizes []int) {
	index := slices.Index(sizes, id.Bits)
	aper.Choice(c, &index, alternatives, func() {
		if c.Reading() {
			id.Bits = sizes[index]
		}
		aper.BitString(c, &id.ID, id.Bits)
	})
}
