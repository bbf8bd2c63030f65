package cbc

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/nrcast/nrcast/adapters/free5gc"
	"github.com/nrcast/nrcast/internal/roles/cbc/delivery"
	"github.com/nrcast/nrcast/rrc"
)

// A storedNode is a node's description, with the parts of its id as numbers.
type storedNode struct {
	delivery.Description
	Kind   uint8    `json:"kind,omitzero"`
	PLMN   rrc.PLMN `json:"plmn,omitzero"`
	Number uint32   `json:"id,omitzero"`
	Bits   int      `json:"bits,omitzero"`
}

func storedNodeOf(node *delivery.Node) storedNode {
	id := node.ID
	description := node.Description
	description.OCUDU.Value = description.OCUDU.Value.InRealTime() // the format has no time scaling
	return storedNode{Description: description, Kind: uint8(id.Kind), PLMN: id.PLMN, Number: id.ID, Bits: id.Bits}
}

func (s storedNode) description() delivery.Description {
	s.ID = free5gc.NodeID{Kind: free5gc.NodeKind(s.Kind), PLMN: s.PLMN, ID: s.Number, Bits: s.Bits}
	return s.Description
}

// nodeDescriptions returns the known nodes. Of those that are only in the nodes bucket,
// nothing is known but the id, and they may have been connected to the last.
func (t tx) nodeDescriptions() ([]delivery.Description, error) {
	var descriptions []delivery.Description
	if content := t.Bucket(metaBucket).Get(nodesKey); content != nil {
		var stored []storedNode
		err := json.Unmarshal(content, &stored)
		for _, node := range stored {
			descriptions = append(descriptions, node.description())
		}
		return descriptions, err
	}

	heard := t.knownNodes()
	var latest time.Time
	for _, at := range heard {
		if at.After(latest) {
			latest = at
		}
	}
	for _, name := range slices.Sorted(maps.Keys(heard)) {
		if latest.Sub(heard[name]) < delivery.Memory {
			descriptions = append(descriptions, delivery.Description{Label: name, GlobalID: name})
		}
	}
	return descriptions, nil
}

func (t tx) putNodes(nodes []*delivery.Node, now time.Time) error {
	stored := []storedNode{}
	for _, node := range nodes {
		stored = append(stored, storedNodeOf(node))
		if err := t.putNode(node.GlobalID, cmp.Or(node.Left, now)); err != nil {
			return err
		}
	}
	content, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	return t.Bucket(metaBucket).Put(nodesKey, content)
}
