package study

import (
	"errors"
	"fmt"
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/nrcast/nrcast/internal/server/config"
	"github.com/nrcast/nrcast/internal/sim/scenario"
	"github.com/nrcast/nrcast/internal/text/textfile"
)

// A File is a study or a scenario as it was read.
type File struct {
	Name    string
	Content []byte
}

// A studyFile is what a file says under the key study.
type studyFile struct {
	title        string
	scenarioPath string
	cases        Axis
	plan         Plan
	files        []File
}

func readStudyFile(path string) (*studyFile, error) {
	f := &studyFile{title: filepath.Base(path), cases: Axis{Name: "case"}}
	if err := f.addFile(path); err != nil {
		return nil, err
	}
	var scenarioKey string
	read := config.Entries(func(key string) config.Reader {
		if key == scenario.StudyKey {
			return f.read()
		}
		scenarioKey = key
		return func(*yaml.Node) error { return nil }
	})
	document := config.Document{Name: path}
	if err := document.Read(f.files[0].Content, read); err != nil {
		return nil, err
	}
	if f.cases.Levels != nil {
		f.plan.Vary = append([]Axis{f.cases}, f.plan.Vary...)
	}

	switch {
	case f.scenarioPath == "":
		return f, nil
	case scenarioKey != "":
		return nil, fmt.Errorf("%s: %s: the study names another scenario; use study.set", path, scenarioKey)
	case !filepath.IsAbs(f.scenarioPath):
		f.scenarioPath = filepath.Join(filepath.Dir(path), f.scenarioPath)
	}
	if err := f.addFile(f.scenarioPath); err != nil {
		return nil, fmt.Errorf("%s: study.scenario: %w", path, err)
	}
	return f, nil
}

func (f *studyFile) addFile(path string) error {
	content, err := textfile.ReadFile(path)
	f.files = append(f.files, File{Name: path, Content: content})
	return err
}

func (f *studyFile) read() config.Reader {
	return config.Mapping(config.Keys{
		"title":    config.Text(&f.title),
		"scenario": config.Text(&f.scenarioPath),
		"set":      readSettings(&f.plan.Set),
		"compare":  config.Entries(f.readCase),
		"vary":     config.Entries(f.readAxis),
		"runs":     config.Number(&f.plan.Seeds, 1, MaxSeeds),
	})
}

func readSettings(to *[]Setting) config.Reader {
	return config.Entries(func(name string) config.Reader {
		return func(value *yaml.Node) error {
			setting, err := newSetting(name, value)
			*to = append(*to, setting)
			return err
		}
	})
}

func (f *studyFile) readCase(name string) config.Reader {
	return func(settings *yaml.Node) error {
		if name == "" {
			return errors.New("a case needs a name")
		}
		level := Level{Label: name}
		err := readSettings(&level.Settings)(settings)
		f.cases.Levels = append(f.cases.Levels, level)
		return err
	}
}

func (f *studyFile) readAxis(name string) config.Reader {
	return func(values *yaml.Node) error {
		axis, err := newAxis(name, values)
		f.plan.Vary = append(f.plan.Vary, axis)
		return err
	}
}
