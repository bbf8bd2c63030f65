package cbc

import (
	"encoding/json"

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
	return storedNode{Description: node.Description, Kind: uint8(id.Kind), PLMN: id.PLMN, Number: id.ID, Bits: id.Bits}
}

func (s storedNode) description() delivery.Description {
	s.ID = free5gc.NodeID{Kind: free5gc.NodeKind(s.Kind), PLMN: s.PLMN, ID: s.Number, Bits: s.Bits}
	return s.Description
}

// nodeDescriptions returns the known nodes.
func (t tx) nodeDescriptions() ([]delivery.Description, error) {
	stored, err := getJSON[[]storedNode](t, metaBucket, nodesKey)
	if stored == nil {
		return nil, err
	}
	var descriptions []delivery.Description
	for _, node := range *stored {
		descriptions = append(descriptions, node.description())
	}
	return descriptions, nil
}

func (t tx) putNodes(nodes []*delivery.Node) error {
	var stored []storedNode
	for _, node := range nodes {
		stored = append(stored, storedNodeOf(node))
	}
	return t.putStoredNodes(stored)
}

func (t tx) putStoredNodes(nodes []storedNode) error {
	content, err := json.Marshal(nodes)
	if err != nil {
		return err
	}
	return t.putRecord(metaBucket, nodesKey, content)
}
