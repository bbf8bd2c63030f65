// Package pws turns a public warning (ETWS, CMAS, EU-Alert) into the SIB6, SIB7
// or SIB8 that a cell broadcasts.
//
// Most users need two names. Fill in a [WriteReplace], and give it to a [Format].
// The zero Format is an NR cell with SI messages of the full size:
//
//	request := pws.WriteReplace{Key: cbs.Key{ID: cbs.National, Serial: 0x4010}}
//	err := request.SetText(cbs.Text{Body: "Leave the coast now"})
//	growth, err := request.SetShapes(coast)
//	warning, err := pws.Format{}.SIMessages(&request, nil)
//
// The warning comes in three forms:
//
//   - [Format.SIBs] gives structs of package rrc.
//   - [Format.BareSIBs] gives each SIB's own encoding, as F1AP carries it.
//   - [Format.SIMessages] gives whole BCCH-DL-SCH messages, as they go on the air.
//
// A request with a WarningType is an ETWS primary notification, in SIB6. A text
// goes in SIB7 if the request has a WarningType or an ETWS identifier, and in SIB8
// otherwise.
//
// A node that runs the warning procedures keeps its warnings in [Cells], which
// replaces, repeats and cancels them by the rules of TS 38.413 §8.9. It decides
// what is to be on the air. When each message goes out is up to package sibbuilder.
// Package plugin joins the two, and adds satellites.
package pws
