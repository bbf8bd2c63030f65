package study

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/text/terminal"
	"github.com/nrcast/nrcast/rrc"
)

// WriteCSV writes a row for each run, subject and group. Where there are several groups, a row
// with an empty group comes first, and has all phones.
func (s *Study) WriteCSV(out io.Writer) error {
	header := append(s.runColumns(), "alert", "session", "group")
	for _, f := range figures {
		header = append(header, f.Column)
	}
	records := [][]string{append(header, "failedExpectations")}

	for _, v := range s.Variants {
		for _, run := range v.Runs {
			runFields := s.runFields(v, run.Seed)
			failed := []string{strconv.Itoa(len(run.Failed()))}
			for _, r := range rowsOf(run.Summary) {
				if r.isTotal && len(run.Groups) == 1 {
					continue
				}
				records = append(records, slices.Concat(runFields, r.fields(), failed))
			}
		}
	}
	return csv.NewWriter(out).WriteAll(records)
}

func (r row) fields() []string {
	fields := []string{text(r.subject.Alert), text(r.subject.Session), text(r.group)}
	for _, f := range figures {
		fields = append(fields, number(f.valueIn(r)))
	}
	return fields
}

// PhoneWriter writes a header, and returns an OnResult that adds a row for each alert and phone.
func (s *Study) PhoneWriter(out io.Writer) (func(*Variant, *scenario.Result) error, error) {
	w := csv.NewWriter(out)
	write := func(v *Variant, result *scenario.Result) error {
		runFields := s.runFields(v, result.Seed)
		for _, alert := range result.Alerts {
			for o := range result.Outcomes(alert.Name) {
				if err := w.Write(slices.Concat(runFields, phoneFields(alert.Name, &o))); err != nil {
					return err
				}
			}
		}
		w.Flush()
		return w.Error()
	}
	return write, w.WriteAll([][]string{append(s.runColumns(), phoneColumns...)})
}

var phoneColumns = []string{
	"alert", "group", "phone", "model", "latitude", "longitude",
	"enteredAtSeconds", "cameLater", "alertedAtSeconds", "secondsToAlert", "falseAlarm",
	"siReads", "sib1Reads", "mcchReads", "sparedReads",
}

func phoneFields(alert string, o *scenario.Outcome) []string {
	return []string{
		text(alert), text(o.Group), strconv.Itoa(o.Number), o.Model.String(),
		number(o.Position.Latitude), number(o.Position.Longitude),
		seconds(o.Entered), flag(o.CameLater), seconds(o.Alerted), seconds(o.TimeToAlert()), flag(o.FalseAlarm),
		strconv.Itoa(o.SI), strconv.Itoa(o.SIB1), strconv.Itoa(o.MCCH), strconv.Itoa(o.Spared),
	}
}

// runColumns names the columns that tell runs apart. A varied seed needs none beside that of every run.
func (s *Study) runColumns() []string {
	var columns []string
	for _, axis := range s.Axes {
		if axis.Name != "seed" {
			columns = append(columns, text(axis.Scale().Heading))
		}
	}
	return append(columns, "seed")
}

func (s *Study) runFields(v *Variant, seed uint64) []string {
	var fields []string
	for i, level := range v.Levels {
		axis := s.Axes[i]
		switch values := axis.Scale().Values; {
		case axis.Name == "seed":
		case values != nil:
			fields = append(fields, number(values[level]))
		default:
			fields = append(fields, text(axis.Levels[level].Label))
		}
	}
	return append(fields, strconv.FormatUint(seed, 10))
}

// text puts an apostrophe before a name that a spreadsheet could take for a formula, a number or a date.
func text(name string) string {
	name = terminal.Escape(name)
	if first, _ := utf8.DecodeRuneInString(name); name != "" && !unicode.IsLetter(first) {
		return "'" + name
	}
	return name
}

// number is empty for a figure that a run does not have, and for a time that never came.
func number(value float64) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	const million = 1e6
	return strconv.FormatFloat(math.Round(value*million)/million, 'f', -1, 64)
}

func seconds(d rrc.Optional[time.Duration]) string {
	if !d.Present {
		return ""
	}
	return number(d.Value.Seconds())
}

func flag(isSet bool) string {
	if isSet {
		return "1"
	}
	return "0"
}
