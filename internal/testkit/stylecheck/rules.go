package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A rule says what to write instead.
type rule string

const (
	oneAssignment    rule = "assign one value in each statement; only a swap may assign several"
	noEffectInHeader rule = "move the effect out of the header; only := and an assignment to err belong there"
	bracketAndInOr   rule = "put brackets round && where it meets ||"
)

type finding struct {
	at   token.Pos
	rule rule
}

func check(file *ast.File) []finding {
	var findings []finding
	for node := range ast.Preorder(file) {
		if broken, found := brokenRule(node); found {
			findings = append(findings, finding{at: node.Pos(), rule: broken})
		}
	}
	return findings
}

func brokenRule(node ast.Node) (rule, bool) {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return oneAssignment, len(node.Rhs) > 1 && !isSwap(node)
	case *ast.ValueSpec:
		return oneAssignment, len(node.Values) > 1
	case *ast.IfStmt:
		return noEffectInHeader, isEffect(node.Init)
	case *ast.SwitchStmt:
		return noEffectInHeader, isEffect(node.Init)
	case *ast.TypeSwitchStmt:
		return noEffectInHeader, isEffect(node.Init)
	case *ast.BinaryExpr:
		return bracketAndInOr, node.Op == token.LOR && (isBareAnd(node.X) || isBareAnd(node.Y))
	}
	return "", false
}

// isSwap reports whether both sides have the same expressions, in any order.
func isSwap(assignment *ast.AssignStmt) bool {
	return slices.Equal(sortedSource(assignment.Lhs), sortedSource(assignment.Rhs))
}

func sortedSource(expressions []ast.Expr) []string {
	var source []string
	for _, expression := range expressions {
		source = append(source, types.ExprString(expression))
	}
	slices.Sort(source)
	return source
}

// isEffect judges the statement before the semicolon of an if or a switch.
func isEffect(header ast.Stmt) bool {
	if header == nil {
		return false
	}
	assignment, isAssignment := header.(*ast.AssignStmt)
	if !isAssignment {
		return true
	}
	last := assignment.Lhs[len(assignment.Lhs)-1]
	return assignment.Tok != token.DEFINE && types.ExprString(last) != "err"
}

func isBareAnd(expression ast.Expr) bool {
	binary, isBinary := expression.(*ast.BinaryExpr)
	return isBinary && binary.Op == token.LAND
}
