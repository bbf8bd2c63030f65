// Makeland makes the coasts and borders of the console's map, static/land/land.bin.
//
// They come from Natural Earth's 1:10m countries (naturalearthdata.com, public domain),
// as Mike Bostock's world-atlas 2.0.2 publishes them in TopoJSON (ISC licence). To make
// the file again, with the same bytes from the same version of Go:
//
//	(cd /tmp && npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz)
//	cd internal/roles/console
//	go run ./makeland /tmp/package/countries-10m.json static/land/land.bin
//
// # Format
//
// The file is a list of shapes: the rings around the land, to be filled by the even-odd
// rule, and then the borders, which are lines. A ring repeats its first point as its last.
// Points lie on the source's grid, whose column 0 is at 180° W. A shape that crosses the
// antimeridian goes on beyond the first or the last column.
//
// The whole is compressed with gzip. Its numbers are the signed varints of encoding/binary,
// and like values stand together because they compress better so:
//
//	the number of columns in 360°
//	the latitude of row 0, and the height of a row: two little-endian float64, in degrees
//	the number of rings, and the number of borders
//	for each shape, its number of points
//	for each point, one byte: its zoom, plus 128 if the edge that ends there is a cut
//	for each point, its column less that of the point before, or of 0 for the very first
//	for each point, its row in the same way
//
// A point of zoom z can be left out of a Web Mercator map that is at most 2^(z-1) pixels
// around. A cut is an edge that closes a ring but is no coast: along the antimeridian, or
// below Antarctica.
package main

import (
	"encoding/json"
	"fmt"
	"os"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintf(os.Stderr, "usage: makeland countries-10m.json land.bin\n")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintf(os.Stderr, "makeland: %v\n", err)
		os.Exit(1)
	}
}

func run(sourcePath, outputPath string) error {
	text, err := os.ReadFile(sourcePath)
	if err != nil {
		return err
	}
	var source topology
	if err := json.Unmarshal(text, &source); err != nil {
		return fmt.Errorf("%s: %w", sourcePath, err)
	}
	world, err := newAtlas(&source)
	if err != nil {
		return fmt.Errorf("%s: %w", sourcePath, err)
	}
	file, err := world.encode()
	if err != nil {
		return err
	}
	return os.WriteFile(outputPath, file, 0o644)
}
