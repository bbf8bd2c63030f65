package cu

import (
	"fmt"
	"slices"

	"github.com/sirupsen/logrus"

	"github.com/nrcast/nrcast/adapters/f1ap"
	"github.com/nrcast/nrcast/internal/roles/cu/schedule"
	"github.com/nrcast/nrcast/internal/roles/role"
	"github.com/nrcast/nrcast/rrc"
)

// This file follows the procedures by which a DU and its CU agree on cells, whether that
// CU is the real one or ourselves. The caller holds the lock.

// proposals has the requests that take effect when they are accepted.
type proposals struct {
	setup     *f1ap.F1SetupRequest // stays once it is accepted
	duUpdates map[f1ap.TransactionID]*f1ap.DUConfigurationUpdate
	cuUpdates map[f1ap.TransactionID]*f1ap.CUConfigurationUpdate
}

func (l *link) noteFromDU(message f1ap.Message) {
	if setup, ok := message.(*f1ap.F1SetupRequest); ok {
		l.leave() // F1 Setup erases all that was agreed before (TS 38.473 §8.2.3.1)
		l.proposals.setup = setup
	}
	if l.du == nil {
		return
	}

	switch m := message.(type) {
	case *f1ap.DUConfigurationUpdate:
		l.proposals.duUpdates[m.Transaction] = m
	case *f1ap.CUConfigurationUpdateAcknowledge:
		l.acceptCUUpdate(m)
	case *f1ap.F1RemovalResponse:
		l.remove()
	case *f1ap.PWSRestartIndication:
		for _, cgi := range m.Cells {
			l.cu.node.Indicate(l.cu.now(), l.du, cgi, false)
		}
	case *f1ap.PWSFailureIndication:
		for _, cgi := range l.failedCells(m) {
			l.cu.node.Indicate(l.cu.now(), l.du, cgi, true)
		}
	}
}

func (l *link) noteFromCU(message f1ap.Message) {
	if response, ok := message.(*f1ap.F1SetupResponse); ok && l.proposals.setup != nil {
		l.join(response)
	}
	if l.du == nil {
		return
	}

	switch m := message.(type) {
	case *f1ap.CUConfigurationUpdate:
		l.proposals.cuUpdates[m.Transaction] = m
	case *f1ap.DUConfigurationUpdateAcknowledge:
		l.acceptDUUpdate(m)
	case *f1ap.F1RemovalResponse:
		l.remove()
	}
}

// failedCells returns the cells of a PWS Failure Indication. One that names none means all the DU's cells.
func (l *link) failedCells(indication *f1ap.PWSFailureIndication) []rrc.CGI {
	var failed []rrc.CGI
	for _, cell := range indication.Cells {
		failed = append(failed, cell.CGI)
	}
	if failed != nil {
		return failed
	}
	for _, cell := range l.cells {
		failed = append(failed, cell.CGI)
	}
	return failed
}

func (l *link) join(response *f1ap.F1SetupResponse) {
	l.leave()
	setup := l.proposals.setup
	l.proposals.duUpdates = make(map[f1ap.TransactionID]*f1ap.DUConfigurationUpdate)
	l.proposals.cuUpdates = make(map[f1ap.TransactionID]*f1ap.CUConfigurationUpdate)
	l.du = &schedule.DU{
		Name:  fmt.Sprintf("DU %d at %s", setup.DU, l.toDU.Remote()),
		OCUDU: role.IsListed(l.cu.config.OCUDU, uint64(setup.DU), setup.Name),
	}
	l.cu.links[l.du] = l
	l.cu.node.AddDU(l.cu.now(), l.du)
	fields := logrus.Fields{"id": setup.DU, "name": setup.Name, "ocudu": l.du.OCUDU, "cells": len(response.Activate)}
	l.log.WithFields(fields).Info("a DU has joined, and " + assumption(l.du))
	l.time = timeSubscription{}
	l.askForTime()

	for _, cell := range setup.Cells {
		l.describe(cell)
	}
	l.setActive(response.Activate, true)
	l.publishCells()
}

// assumption says, for the log, whether a DU is treated as OCUDU's, and which setting changes that.
func assumption(du *schedule.DU) string {
	if du.OCUDU {
		return "is taken for OCUDU's by gnb.f1.ocudu; if it is another vendor's, set that to []"
	}
	return "is taken to follow TS 38.473; if it is OCUDU's, add its id or name to gnb.f1.ocudu"
}

// remove takes the DU out after F1 Removal. Unlike a lost association, that shows that its cells are off the air.
func (l *link) remove() {
	for _, cell := range l.cells {
		l.cu.node.Stop(l.cu.now(), l.du, cell.CGI)
	}
	l.leave()
}

// leave takes the DU out of the schedule, if it has joined.
func (l *link) leave() {
	if l.du == nil {
		return
	}
	l.cu.node.RemoveDU(l.cu.now(), l.du)
	delete(l.cu.links, l.du)
	l.du = nil
	l.cells = nil
	l.log.Info("a DU has left")
}

func (l *link) acceptDUUpdate(answer *f1ap.DUConfigurationUpdateAcknowledge) {
	update := l.proposals.duUpdates[answer.Transaction]
	if update == nil {
		return
	}
	delete(l.proposals.duUpdates, answer.Transaction)

	for _, cgi := range update.Delete {
		l.deleteCell(cgi)
	}
	for _, modified := range update.Modify {
		l.modify(modified)
	}
	for _, cell := range update.Add {
		l.describe(cell)
	}
	l.setActive(answer.Activate, true)
	l.setActive(answer.Deactivate, false)
	for _, status := range update.Status {
		if cell := l.cell(status.CGI); cell != nil {
			cell.outOfService = !status.InService
		}
	}
	l.publishCells()
}

func (l *link) acceptCUUpdate(answer *f1ap.CUConfigurationUpdateAcknowledge) {
	update := l.proposals.cuUpdates[answer.Transaction]
	if update == nil {
		return
	}
	delete(l.proposals.cuUpdates, answer.Transaction)

	started := slices.DeleteFunc(update.Activate, func(cgi rrc.CGI) bool {
		return slices.ContainsFunc(answer.NotActivated, func(cell f1ap.FailedCell) bool { return cell.CGI == cgi })
	})
	l.setActive(started, true)
	l.setActive(update.Deactivate, false)
	l.publishCells()
}
