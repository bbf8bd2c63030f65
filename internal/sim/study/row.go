package study

import (
	"slices"

	"github.com/nrcast/nrcast/internal/sim/scenario"
)

// A Subject is an alert or an MBS session. It is neither in a scenario that has none.
type Subject struct{ Alert, Session string }

// Name returns that of the alert, or the session's TMGI.
func (s Subject) Name() string { return s.Alert + s.Session }

// A row has what a run says of one subject, for one group or for all phones.
type row struct {
	subject Subject
	isTotal bool
	group   string

	phones  scenario.PhoneFigures
	alert   *scenario.AlertFigures
	session *scenario.SessionFigures
}

// rowsOf returns, subject by subject, the row of all phones and then that of each group.
func rowsOf(s *scenario.Summary) []row {
	blank := []row{{isTotal: true, phones: s.PhoneFigures}}
	for _, g := range s.Groups {
		blank = append(blank, row{group: g.Name, phones: g.PhoneFigures})
	}

	var rows []row
	for _, alert := range s.Alerts {
		for i, r := range blank {
			r.subject.Alert = alert.Name
			r.alert = &alert.AlertFigures
			if !r.isTotal {
				r.alert = &alert.Groups[i-1].AlertFigures
			}
			rows = append(rows, r)
		}
	}
	for _, session := range s.Sessions {
		for i, r := range blank {
			r.subject.Session = session.TMGI.String()
			r.session = &session.SessionFigures
			if !r.isTotal {
				r.session = &session.Groups[i-1].SessionFigures
			}
			rows = append(rows, r)
		}
	}
	if rows == nil {
		return blank
	}
	return rows
}

// Subjects returns those of the variants, each once.
func Subjects(variants ...*Variant) []Subject {
	var subjects []Subject
	for _, v := range variants {
		for _, r := range rowsOf(v.Runs[0].Summary) {
			if !slices.Contains(subjects, r.subject) {
				subjects = append(subjects, r.subject)
			}
		}
	}
	return subjects
}
