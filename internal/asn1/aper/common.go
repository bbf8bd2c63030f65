package aper

import "time"

// The types of this file are the same in both protocols.

// NodeName codes the name of an AMF, a RAN node, a CU or a DU.
func NodeName(c *Codec, name *string) {
	const maxLength = 150
	PrintableString(c, name, 1, maxLength)
}

// TimeToWait codes how long a node that is refused has to wait before it tries again.
func TimeToWait(c *Codec, wait *time.Duration) {
	const s = time.Second
	OneOf(c, wait, 1*s, 2*s, 5*s, 10*s, 20*s, 60*s)
}
