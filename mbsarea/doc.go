// Package mbsarea turns MBS broadcast sessions, and the areas that each is meant
// for, into SIB27 (SIBXX in the draft), the session-area mapping on the MCCH, and
// SIB20.
//
// Most users need a [Session], [Build], and the [Broadcast] that it returns:
//
//	session := mbsarea.Session{TMGI: rrc.TMGI{Service: 1}, Areas: []geo.Shape{circle}}
//	broadcast, err := mbsarea.Build(mbsarea.CellConfig{}, session)
//
// When the sessions change, [Broadcast.Rebuild] returns the next broadcast, in
// which the areas and sessions that stay keep their ids and G-RNTIs.
//
// SIB27 and the MCCH have modification periods of their own, so an area has to be
// in SIB27 before the MCCH names it. A caller of Build sees to that order itself.
// A node of package plugin does it for its host, and takes each session to the cells
// of its service area.
//
// The user plane is not modelled.
package mbsarea
