package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/sim/study"
	"github.com/nrcast/nrcast/internal/sim/study/report"
)

// studyFiles has the paths to which simulate writes its results. Each may be empty.
type studyFiles struct{ csv, phones, report, plots string }

func (f *studyFiles) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.csv, "csv", "", "write a row for each run, alert and group to this `file`")
	flags.StringVar(&f.phones, "phones-csv", "", "write a row for each run, alert and phone to this `file`")
	flags.StringVar(&f.report, "report", "", "write the table, plots and maps to this HTML `file`")
	flags.StringVar(&f.plots, "plots", "", "write each plot as an SVG file to this `folder`")
}

// check finds, before any run, a file that cannot be written or that is needed for something else.
// It leaves every file as it is.
func (f *studyFiles) check(s *study.Study) error {
	uses := make(map[string]string)
	for _, file := range s.Files {
		uses[file.Name] = "the input"
	}
	for _, output := range [][2]string{{"--csv", f.csv}, {"--phones-csv", f.phones}, {"--report", f.report}} {
		flag := output[0]
		path := output[1]
		if path == "" {
			continue
		}
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			defer os.Remove(path)
		} else if err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			continue // a pipe would end when it is closed
		}
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		_ = file.Close() // nothing is written
		for other, use := range uses {
			if isSameFile(path, other) {
				return usageErrorf("%s %s would overwrite %s", flag, path, use)
			}
		}
		uses[path] = "that of " + flag
	}
	return nil
}

func isSameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}

// A studyWriter takes from each run what needs its phones, and writes the rest at the end.
type studyWriter struct {
	*studyFiles
	study     *study.Study
	page      *report.Report
	phoneFile *os.File
	addPhones func(*study.Variant, *scenario.Result) error
	// failed means that the study has ended because phoneFile could not be written.
	failed bool
}

func (f *studyFiles) open(s *study.Study) (*studyWriter, error) {
	w := &studyWriter{studyFiles: f, study: s}
	if f.report != "" || f.plots != "" {
		w.page = report.New(s)
	}
	if f.plots != "" {
		if err := os.MkdirAll(f.plots, 0o777); err != nil {
			return nil, fmt.Errorf("--plots: %w", err)
		}
	}
	if f.phones == "" {
		return w, nil
	}
	var err error
	w.phoneFile, err = os.Create(f.phones)
	if err != nil {
		return nil, err
	}
	w.addPhones, err = s.PhoneWriter(w.phoneFile)
	return w, err
}

// onResult is nil if nothing needs the phones, so that no run waits for another.
func (w *studyWriter) onResult() func(*study.Variant, *scenario.Result) error {
	if w.page == nil && w.addPhones == nil {
		return nil
	}
	return func(v *study.Variant, result *scenario.Result) error {
		if w.page != nil {
			w.page.AddRun(v, result)
		}
		if w.addPhones == nil {
			return nil
		}
		err := w.addPhones(v, result)
		w.failed = err != nil
		return err
	}
}

func (w *studyWriter) close() error {
	if w.phoneFile == nil {
		return nil
	}
	return w.phoneFile.Close()
}

func (w *studyWriter) finish() error {
	writePage := func(out io.Writer) error { return w.page.WriteHTML(out, version()) }
	return errors.Join(w.close(), writeFile(w.csv, w.study.WriteCSV), writeFile(w.report, writePage), w.writePlots())
}

func (w *studyWriter) writePlots() error {
	if w.plots == "" {
		return nil
	}
	for _, section := range w.page.Sections() {
		for _, plot := range section.Plots {
			if err := os.WriteFile(filepath.Join(w.plots, plot.Name), []byte(plot.SVG), 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}

// writeFile does nothing for an empty path.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}
