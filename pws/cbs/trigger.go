package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// ErrTrigger reports a geo-fencing trigger that cannot be written or read.
var ErrTrigger = errors.New("malformed geo-fencing trigger")

// MaxTriggerKeys is how many warnings one page can name.
const MaxTriggerKeys = 20

// The values of the type field. That of triggerOwnAreas is not verified.
const (
	triggerOwnAreas    = 1
	triggerSharedAreas = 2
)

// A trigger is a header and then the key of each warning. The header has 4 bits of
// type, 7 for the length of the whole trigger in octets, and 5 that are reserved.
const (
	triggerHeaderOctets = 2
	triggerKeyOctets    = 4

	triggerTypeShift   = 12
	triggerLengthShift = 5
	triggerLengthMask  = 0x7f
)

// A Trigger is the content of a [GeoFencingTrigger] message. It makes UEs check
// their position again for warnings that they hold back (ATIS-0700041 §5.1).
type Trigger struct {
	Warnings []Key `json:"warnings"`
	// SharedAreas applies the union of the warnings' areas to each of them.
	SharedAreas bool `json:"sharedAreas"`
}

// Encode returns the trigger as one page of 8-bit data.
func (t Trigger) Encode() (Message, error) {
	count := len(t.Warnings)
	if count == 0 || count > MaxTriggerKeys {
		return Message{}, fmt.Errorf("%w: it names 1 to %d warnings, not %d", ErrTrigger, MaxTriggerKeys, count)
	}
	triggerType := triggerOwnAreas
	if t.SharedAreas {
		triggerType = triggerSharedAreas
	}
	length := triggerHeaderOctets + triggerKeyOctets*count
	header := triggerType<<triggerTypeShift | length<<triggerLengthShift

	const pages = 1
	contents := binary.BigEndian.AppendUint16([]byte{pages}, uint16(header))
	for _, key := range t.Warnings {
		contents = binary.BigEndian.AppendUint16(contents, uint16(key.ID))
		contents = binary.BigEndian.AppendUint16(contents, uint16(key.Serial))
	}
	fill := make([]byte, pageOctets-length)
	contents = append(contents, fill...)
	contents = append(contents, byte(length))
	return Message{Scheme: SchemeOctets, Contents: contents}, nil
}

// DecodeTrigger reads the contents of a [GeoFencingTrigger] message.
func DecodeTrigger(contents []byte) (Trigger, error) {
	if len(contents) < 1+triggerHeaderOctets {
		return Trigger{}, fmt.Errorf("%w: %d octets", ErrTrigger, len(contents))
	}
	page := contents[1:] // after the number of pages
	header := int(binary.BigEndian.Uint16(page))
	length := (header >> triggerLengthShift) & triggerLengthMask
	if length < triggerHeaderOctets || length > len(page) {
		return Trigger{}, fmt.Errorf("%w: a length of %d in %d octets", ErrTrigger, length, len(page))
	}

	trigger := Trigger{SharedAreas: header>>triggerTypeShift == triggerSharedAreas}
	for keys := page[triggerHeaderOctets:length]; len(keys) >= triggerKeyOctets; keys = keys[triggerKeyOctets:] {
		trigger.Warnings = append(trigger.Warnings, Key{
			ID:     MessageIdentifier(binary.BigEndian.Uint16(keys)),
			Serial: SerialNumber(binary.BigEndian.Uint16(keys[2:])),
		})
	}
	return trigger, nil
}
