package ue

import (
	"github.com/nrcast/nrcast/pws/cbs"
	"github.com/nrcast/nrcast/rrc"
	"github.com/nrcast/nrcast/rrc/lte"
)

// A Decoder serves a host with many UEs. It remembers what it has decoded, so that
// they share that work and its results. The zero value is ready for use.
//
// A Decoder is not safe for concurrent use. A UE does not belong to one, so
// a host may give each goroutine its own, and any UE to any of those.
//
// Deprecated: Only nrcast's own simulator needs it, to run very many UEs. Use [UE.Receive].
type Decoder struct {
	cells  memo[payloadKey, decoded[*cellInfo]]
	nr     memo[payloadKey, decoded[rrc.SystemInformation]]
	lte    memo[payloadKey, decoded[lte.SystemInformation]]
	alerts memo[alertKey, *Alert]
	events []Event // that it returned last
}

// Receive is [UE.Receive]. The events hold only until the next call. Other UEs are
// given the same alerts and SIBs, so those must not be changed.
func (d *Decoder) Receive(u *UE, now rrc.Slot, channel rrc.Channel, payload []byte) []Event {
	u.decoder = d
	u.events = append(d.events[:0], u.events...)
	d.events = u.Receive(now, channel, payload)
	u.decoder = nil
	return d.events
}

// A payloadKey is all that the meaning of a message depends on.
type payloadKey struct {
	payload string
	channel rrc.Channel
	profile rrc.Profile
}

// An alertKey is all that an [Alert] is made of.
type alertKey struct {
	cbs.Key
	sib                             rrc.SIBType
	warningType                     cbs.WarningType
	scheme                          cbs.CodingScheme
	contents, coordinates, security string
}

type decoded[T any] struct {
	value T
	err   error
}

// A memo keeps results by what they were made from, and starts anew when it is full.
type memo[K comparable, V any] map[K]V

func (m *memo[K, V]) store(key K, value V) {
	if *m == nil || len(*m) >= maxDecoded {
		*m = make(memo[K, V])
	}
	(*m)[key] = value
}

// recall parses a message unless the memo has it. Each key is written out, as a look-up then copies no bytes.
func recall[T any](m *memo[payloadKey, decoded[T]], channel rrc.Channel, payload []byte, profile rrc.Profile,
	parse func([]byte, rrc.Profile) (T, error),
) (T, error) {
	message, isKnown := (*m)[payloadKey{string(payload), channel, profile}]
	if !isKnown {
		message.value, message.err = parse(payload, profile)
		m.store(payloadKey{string(payload), channel, profile}, message)
	}
	return message.value, message.err
}

func (u *UE) decodeSIB1(channel rrc.Channel, payload []byte) (*cellInfo, error) {
	parse := func(payload []byte, _ rrc.Profile) (*cellInfo, error) {
		if channel == rrc.ChannelLTESIB1 {
			return parseLTECell(payload)
		}
		return parseCell(payload, u.config.Assume)
	}
	if u.decoder == nil || u.config.Assume != nil {
		return parse(payload, u.config.Profile)
	}
	return recall(&u.decoder.cells, channel, payload, u.config.Profile, parse)
}

func (u *UE) decodeSI(payload []byte) (rrc.SystemInformation, error) {
	if u.decoder == nil {
		return rrc.ParseSystemInformation(payload, u.config.Profile)
	}
	return recall(&u.decoder.nr, rrc.ChannelSI, payload, u.config.Profile, rrc.ParseSystemInformation)
}

func (u *UE) decodeLTESI(payload []byte) (lte.SystemInformation, error) {
	if u.decoder == nil {
		return lte.ParseSystemInformation(payload, u.config.Profile)
	}
	return recall(&u.decoder.lte, rrc.ChannelLTESI, payload, u.config.Profile, lte.ParseSystemInformation)
}

// decodeAlert returns an alert that has the octets of a, and their text and area.
func (u *UE) decodeAlert(a *Alert) *Alert {
	if u.decoder == nil {
		a.decode()
		return a
	}
	key := alertKey{
		Key:         a.Key,
		sib:         a.sib,
		warningType: a.WarningType,
		scheme:      a.Message.Scheme,
		contents:    string(a.Message.Contents),
		coordinates: string(a.Coordinates),
		security:    string(a.SecurityInformation),
	}
	if known := u.decoder.alerts[key]; known != nil {
		return known
	}
	a.decode()
	u.decoder.alerts.store(key, a)
	return a
}
