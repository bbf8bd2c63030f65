package aper_test

import (
	"fmt"

	"github.com/nrcast/nrcast/internal/asn1/aper"
)

type slice struct {
	SST   uint8
	HasSD bool
	SD    uint32
}

// code describes S-NSSAI, for both directions.
func (s *slice) code(c *aper.Codec) {
	c.Sequence(func() {
		aper.BitString(c.Component("sST"), &s.SST, 8)
		if s.HasSD {
			aper.BitString(c.Component("sD"), &s.SD, 24)
		}
	}, &s.HasSD)
}

func Example() {
	sent := slice{SST: 1, HasSD: true, SD: 7}
	encoded, err := aper.Encode("S-NSSAI", sent.code)
	fmt.Printf("%x %v\n", encoded, err)

	var received slice
	_, err = aper.Decode("S-NSSAI", encoded, received.code)
	fmt.Printf("%+v %v\n", received, err)

	_, err = aper.Decode("S-NSSAI", encoded[:3], received.code)
	fmt.Println(err)
	// Output:
	// 4020000007 <nil>
	// {SST:1 HasSD:true SD:7} <nil>
	// S-NSSAI.sD at bit 16: message is truncated
}
