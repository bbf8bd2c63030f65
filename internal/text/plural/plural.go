// Package plural puts a number before a noun.
package plural

import "strconv"

// Of returns "1 cell" or "2 cells".
func Of(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
