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

// A Trigger is the content of a [GeoFencingTrigger] message. It makes UEs check
// their position again for warnings that they hold back (ATIS-0700041 §5.1).
type Trigger struct {
	Warnings []Key `json:"warnings"`
	// SharedAreas applies the union of the warnings' areas to each of them.
	SharedAreas bool `json:"sharedAreas"`
}

// Encode returns the trigger as one page of 8-bit data.
func (t Trigger) Encode() (Message, error) {
	if len(t.Warnings) == 0 || len(t.Warnings) > MaxTriggerKeys {
		return Message{}, fmt.Errorf("%w: it names 1 to %d warnings, not %d", ErrTrigger, MaxTriggerKeys, len(t.Warnings))
	}
	kind, length := uint16(triggerOwnAreas), 2+4*len(t.Warnings)
	if t.SharedAreas {
		kind = triggerSharedAreas
	}
	contents := binary.BigEndian.AppendUint16([]byte{1}, kind<<12|uint16(length)<<5)
	for _, key := range t.Warnings {
		contents = binary.BigEndian.AppendUint32(contents, uint32(key.ID)<<16|uint32(key.Serial))
	}
	contents = append(contents, make([]byte, pageOctets-length)...)
	return Message{Scheme: SchemeOctets, Contents: append(contents, byte(length))}, nil
}

// DecodeTrigger reads the contents of a [GeoFencingTrigger] message.
func DecodeTrigger(contents []byte) (Trigger, error) {
	if len(contents) < 3 {
		return Trigger{}, fmt.Errorf("%w: %d octets", ErrTrigger, len(contents))
	}
	page := contents[1:]
	header := binary.BigEndian.Uint16(page)
	kind, length := header>>12, int(header>>5&0x7f)
	if length < 2 || length > len(page) {
		return Trigger{}, fmt.Errorf("%w: a length of %d in %d octets", ErrTrigger, length, len(page))
	}
	trigger := Trigger{SharedAreas: kind == triggerSharedAreas}
	for keys := page[2:length]; len(keys) >= 4; keys = keys[4:] {
		key := binary.BigEndian.Uint32(keys)
		trigger.Warnings = append(trigger.Warnings, Key{ID: MessageIdentifier(key >> 16), Serial: SerialNumber(key)})
	}
	return trigger, nil
}
