package config

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/text/notation"
	"github.com/nrcast/nrcast/rrc"
)

// A cellMention is a cell identity as the file has it.
type cellMention struct {
	value   *yaml.Node
	list    *yaml.Node // the cells that it is one of
	section string
}

// cellMentions returns the identities in all lists of cells below a node.
func cellMentions(node *yaml.Node, section string) []cellMention {
	var mentions []cellMention
	if list := valueOf(node, "cells"); list != nil {
		for _, cell := range list.Content {
			if nci := valueOf(cell, "nci"); nci != nil {
				cell = nci
			}
			mentions = append(mentions, cellMention{value: cell, list: list, section: section})
		}
	}
	for _, child := range node.Content {
		mentions = append(mentions, cellMentions(child, section)...)
	}
	return mentions
}

// valueOf returns nil unless the node is a mapping with that key.
func valueOf(node *yaml.Node, key string) *yaml.Node {
	if node.Kind != yaml.MappingNode {
		return nil
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}

// adviseOnCells names the identities that are read as decimal, and in hexadecimal would
// be a cell that the file has elsewhere.
func (file *File) adviseOnCells(root *yaml.Node) []string {
	var mentions []cellMention
	for pair := range slices.Chunk(root.Content, 2) {
		mentions = append(mentions, cellMentions(pair[1], pair[0].Value)...)
	}

	home := file.Network().PLMN
	var all []string
	for _, mention := range mentions {
		if _, isInDoubt := notation.HexReading(mention.value.Value); !isInDoubt {
			continue
		}
		known := file.cellsKnownBeside(mention, mentions, home)
		if advice := notation.CellAdvice(mention.value.Value, home, known); advice != "" {
			all = append(all, fmt.Sprintf("line %d: %s", mention.value.Line, advice))
		}
	}
	return all
}

// cellsKnownBeside returns the cells that the rest of the file names beyond doubt.
func (file *File) cellsKnownBeside(mention cellMention, mentions []cellMention, home rrc.PLMN) []rrc.CGI {
	var known []rrc.CGI
	if file.GNB != nil && mention.section != "gnb" {
		for _, cell := range file.GNB.identities {
			known = append(known, cell.CGI)
		}
	}
	for _, other := range mentions {
		_, isInDoubt := notation.HexReading(other.value.Value)
		cgi, err := notation.Cell(other.value.Value, home)
		if err == nil && !isInDoubt && other.list != mention.list {
			known = append(known, cgi)
		}
	}
	return known
}
