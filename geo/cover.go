package geo

import (
	"fmt"

	"github.com/nrcast/nrcast/rrc"
)

// CoverWarningArea returns an area in which every phone finds all of the shapes, and by
// how much it is larger. [WarningArea.Encode] enlarges it no further.
//
// The area has at most [MaxWarningShapes] shapes, and at most the given number of points,
// which is taken as between 5 and [MaxWarningPoints]. If the shapes are too many,
// neighbours are replaced by one shape round them.
//
// It contains a [Polygon] under both readings of its edges, and a [Circle] with its radius
// on WGS 84. Android cannot draw a ring that is round a pole or 180° wide, so that becomes circles.
//
// The growth counts ground that shapes share once, and takes a polygon of the result
// under the reading that makes it larger.
func CoverWarningArea(shapes []Shape, points int) (WarningArea, Growth, error) {
	var asked, parts []Shape
	for i, shape := range shapes {
		shape = decoded(shape)
		if err := validateShape(shape); err != nil {
			return WarningArea{}, Growth{}, fmt.Errorf("shape %d: %w", i+1, err)
		}
		asked = append(asked, shape)
		parts = append(parts, warningGrid.drawableParts(shape)...)
	}

	points = max(minPolygonPoints, min(points, MaxWarningPoints))
	covers, err := coverClusters(clustersToFit(parts, points), points)
	if err != nil {
		return WarningArea{}, Growth{}, err
	}
	return WarningArea{Shapes: covers}, growthOf(asked, covers), nil
}

// FitWarningArea is another name for [CoverWarningArea].
//
// Deprecated: Use [CoverWarningArea].
func FitWarningArea(shapes []Shape, points int) (WarningArea, Growth, error) {
	return CoverWarningArea(shapes, points)
}

// coverClusters returns a shape for each cluster, with at most so many points in all.
func coverClusters(clusters []cluster, points int) ([]Shape, error) {
	regions := make([]region, len(clusters))
	wanted := make([]int, len(clusters))
	areas := make([]float64, len(clusters))
	for i, c := range clusters {
		if _, isCircle := c.onlyCircle(); !isCircle {
			regions[i] = c.region()
			wanted[i] = warningGrid.cornersWanted(regions[i], points)
			areas[i] = regions[i].guide.groundArea()
		}
	}

	var covers []Shape
	for i, corners := range shareCorners(wanted, areas, points) {
		var cover Shape
		var err error
		if circle, isCircle := clusters[i].onlyCircle(); isCircle {
			cover, err = warningGrid.circleAround(circle)
		} else {
			cover, err = warningGrid.shapeAround(regions[i], corners)
		}
		if err != nil {
			return nil, err
		}
		covers = append(covers, cover)
	}
	return covers, nil
}

// region returns the ground that one shape has to cover, to stand for all the members.
func (c cluster) region() region {
	if len(c.members) == 1 {
		return regionOf(c.members[0])
	}
	return joinedRegion(c.members, pointAt(c.bound.Center()).Longitude)
}

// cornersWanted returns the number of corners beyond which a cover of the region would get no
// tighter: those of the shape itself, and some more to cut up its long edges.
func (g grid) cornersWanted(r region, limit int) int {
	drawn := r.written
	if len(drawn) >= limit {
		return limit
	}
	if !drawn.isSimple() {
		drawn = drawn.outline()
	}
	return max(quadrilateralCorners, len(g.splitLongEdges(drawn, limit)))
}

// CoverIntendedArea returns MBS intended service areas in which every phone finds all
// of the shape, and by how much they are larger. There is one area, unless the shape is
// a ring round a pole or 180° wide, which may become several circles.
//
// A shape from [KeepIntendedArea] stays as it is, and any other is enlarged.
//
// among is the number of shapes that the session has in one cell. Extra corners make a cover
// tighter along long edges, and the more shapes share SIB27, the fewer each of them gets.
func CoverIntendedArea(shape Shape, among int) ([]rrc.AreaCoordinates, Growth, error) {
	if err := validateShape(decoded(shape)); err != nil {
		return nil, Growth{}, err
	}
	if kept, ok := shape.(keptArea); ok {
		return []rrc.AreaCoordinates{kept.coordinates}, Growth{Before: kept.Area(), After: kept.Area()}, nil
	}

	const cornersInSIB27 = 3 * MaxIntendedCorners // about as many as one SI message holds
	corners := max(cornerCount(shape), cornersInSIB27/max(1, among))
	covers, err := intendedGrid.shapesAround(shape, min(corners, MaxIntendedCorners))
	if err != nil {
		return nil, Growth{}, err
	}

	areas := make([]rrc.AreaCoordinates, len(covers))
	for i, cover := range covers {
		if polygon, ok := cover.(Polygon); ok {
			cover = polygon.clockwise()
		}
		areas[i], _, err = EncodeIntendedArea(cover) // which is on the grid, and so grows no further
		if err != nil {
			return nil, Growth{}, err
		}
	}
	return areas, growthOf([]Shape{shape}, covers), nil
}

// shapeAround returns a polygon on the grid that contains the region for every phone, or one
// circle if no polygon does.
func (g grid) shapeAround(r region, maxCorners int) (Shape, error) {
	if polygon := g.polygonAround(r, maxCorners); polygon != nil {
		return polygon, nil
	}
	return g.circleAround(r.circleAround())
}

// shapesAround is like shapeAround, but may return several circles where no polygon will do.
func (g grid) shapesAround(shape Shape, maxCorners int) ([]Shape, error) {
	circle, isCircle := shape.(Circle)
	circles := []Circle{circle}
	if !isCircle {
		r := regionOf(shape)
		if polygon := g.polygonAround(r, maxCorners); polygon != nil {
			return []Shape{polygon}, nil
		}
		circles = r.circlesAround(g.maxRadius())
	}

	var covers []Shape
	for _, circle := range circles {
		cover, err := g.circleAround(circle)
		if err != nil {
			return nil, err
		}
		covers = append(covers, cover)
	}
	return covers, nil
}

// drawableParts returns the shape itself, or circles for a ring that Android cannot draw.
func (g grid) drawableParts(shape Shape) []Shape {
	if _, isCircle := shape.(Circle); isCircle {
		return []Shape{shape}
	}
	r := regionOf(shape)
	if !r.needsCircles() {
		return []Shape{shape}
	}

	var parts []Shape
	for _, circle := range r.circlesAround(g.maxRadius()) {
		parts = append(parts, circle)
	}
	return parts
}

// circleAround returns a circle on the grid that holds c's radius on WGS 84, whichever way a phone measures.
func (g grid) circleAround(c Circle) (Circle, error) {
	// roundCircle adds the centre's move as it is on the sphere. On WGS 84 that may be a little longer.
	move := Circle{Radius: g.snap(c.Centre).DistanceTo(c.Centre)}
	wider := c.onSphere()
	wider.Radius += move.onEllipsoid().Radius - move.Radius

	cover, err := g.roundCircle(wider)
	if err != nil {
		return Circle{}, fmt.Errorf("%w, once %.1f km are made to hold on WGS 84", err, c.Radius/kilometre)
	}
	return cover, nil
}

// validateShape is [Shape.Validate], but also refuses nil and a pointer to a shape, which the
// type switches of this package would not recognise.
func validateShape(shape Shape) error {
	switch shape.(type) {
	case Circle, Polygon, StraightPolygon:
		return shape.Validate()
	}
	return fmt.Errorf("%w: %T is not a circle or a polygon", ErrShape, shape)
}
