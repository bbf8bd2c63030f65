package rrc

import (
	"fmt"
	"slices"
)

// A Profile selects one of three dialects of the air interface.
type Profile uint8

const (
	// Extended is Standard plus value tags on SIB6, SIB7 and SIB8, and
	// pwsValidityTime. Decoders of the published text still read it.
	Extended Profile = iota
	// Standard is exactly TS 38.331 V19.
	Standard
	// Draft is Extended with the layouts that were first proposed to 3GPP.
	Draft
)

var profileNames = []string{Extended: "extended", Standard: "standard", Draft: "draft"}

// HasWarningTags reports whether warnings carry value tags and a validity time.
func (p Profile) HasWarningTags() bool { return p != Standard }

func (p Profile) String() string {
	if int(p) >= len(profileNames) {
		return fmt.Sprintf("profile %d", p)
	}
	return profileNames[p]
}

// MarshalText returns the profile's name.
func (p Profile) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads a profile's name.
func (p *Profile) UnmarshalText(text []byte) error {
	index := slices.Index(profileNames, string(text))
	if index < 0 {
		return fmt.Errorf("unknown profile %q: use standard, extended or draft", text)
	}
	*p = Profile(index)
	return nil
}
