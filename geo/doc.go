// Package geo holds the shapes that say where a broadcast applies, and their
// codings on the air.
//
// Most programs need only a [Point], a [Circle] and a [Polygon], or a [StraightPolygon]
// for GeoJSON. They hand those to package pws or mbsarea, which code them and report
// the [Growth]. A host that codes areas itself calls [CoverWarningArea] and
// [WarningArea.Encode] for a warning, and [CoverIntendedArea] for an MBS session.
// [ParseWarningArea] and [ParseIntendedArea] read them back.
//
// A coding only ever enlarges a shape, and the antimeridian and the poles need no care
// from the caller.
//
// # Every phone
//
// Phones differ in two ways. A polygon's edges have two readings: some phones draw them
// as great circles, and Android draws them straight in longitude and latitude. And some
// phones measure a circle's radius on a sphere, and some on WGS 84. An area holds for
// every phone if all of these find the whole of the original shape inside it.
package geo

// The unexported code has these terms:
//
//	ring    the corners of a polygon on a flat map, which is the chart or a plane
//	chart   the map of longitude and latitude, on which Android's edges are straight
//	plane   a map on which great circles are straight
//	region  all the ground that a shape may mean, under any reading
//	grid    the points and radii that a coding can express
//	cover   a shape on a grid that contains another shape, or a region
//
// region_polygon.go explains how a polygon's cover is found.
