// Package sibbuilder schedules the system information of a cell: which SI
// message has which SI window, and under which value tag.
//
// Most users need a [Planner], the [Content] that it takes, and the [Schedule] that it returns.
//
// # With a scheduler of your own
//
// Make a [Planner] for each cell, and call [Planner.Update] whenever the cell's
// SIBs or warnings change. It returns a [Schedule]: the SI-SchedulingInfo with
// its value tags and pwsValidityTime, and a SIB1 that carries it.
//
//	planner, err := sibbuilder.NewPlanner(sibbuilder.DefaultConfig())
//	...
//	schedule, err := planner.Update(now, sibbuilder.Content{
//		Warnings: []sibbuilder.Warning{{Type: rrc.TypeSIB8, Segments: encoded.SIB8}},
//	})
//
// To have the schedule put into your own SIB1, see [Config.WithSIB1].
//
// # Without one
//
// A [Builder] makes the same schedule, and also decides what the cell sends in
// each slot: SIB1, the SI messages in their windows, the Short Message at the
// paging occasions, and the MCCH. Package plugin runs one for each cell.
//
// # Value tags
//
// A UE does not read a SIB again while it holds the SIB's value tag, and it holds
// the tag of a warning SIB (SIB6, SIB7 or SIB8) for pwsValidityTime. So within
// that time a tag never stands for two different sets of warnings. When no tag is
// safe to use, the SIB is listed without one, and UEs read it.
//
// Any other SIB but SIB1 is called ordinary here. Its tag goes up by one with each
// change of its content.
package sibbuilder
