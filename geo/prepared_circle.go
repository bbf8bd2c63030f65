package geo

import (
	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// A PreparedCircle is a [Circle] on the sphere that is quick to compare with many others.
//
// Deprecated: Only nrcast's own code needs it. Use [Circle.Touches].
type PreparedCircle struct{ onSphere s2.Cap }

// Prepare does the trigonometry of a circle once.
//
// Deprecated: Only nrcast's own code needs it. Use [Circle.Touches].
func (c Circle) Prepare() PreparedCircle {
	return PreparedCircle{onSphere: s2.CapFromCenterAngle(c.Centre.vector(), s1.Angle(c.Radius/earthRadius))}
}

// Touches reports whether the circles have a point in common.
func (p PreparedCircle) Touches(other PreparedCircle) bool {
	return p.onSphere.Intersects(other.onSphere)
}
