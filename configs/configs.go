// Package configs holds the presets, and reads settings files over them.
package configs

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/text"
	"github.com/entrain/entrain/tracker"
)

const (
	defaultPreset = "default"
	maxFileBytes  = 1 << 20
)

//go:embed presets/*.toml
var presets embed.FS

// ErrUnknownPreset is in the error that Load returns when its preset argument names none.
var ErrUnknownPreset = errors.New("unknown preset")

// Settings is a preset with a settings file laid over it.
type Settings struct {
	Preset  string // the preset's name
	Tracker tracker.Config
	Lead    time.Duration // how long before it sounds each beat is sent
	Sinks   Sinks
	Input   Input

	file *file // nil without a settings file
}

// document is the layout of a preset or a settings file.
type document struct {
	Preset string   `toml:"preset"`
	Lead   Duration `toml:"lead"`
	tracker.Config
	Input Input `toml:"input"`
	Sinks
}

// Names returns the presets' names, the default first.
func Names() []string {
	names := []string{defaultPreset}
	entries, _ := presets.ReadDir("presets") // embedded, so it is there
	for _, entry := range entries {
		if name := strings.TrimSuffix(entry.Name(), ".toml"); name != defaultPreset {
			names = append(names, name)
		}
	}
	return names
}

// Load returns a preset with the settings file at path, if there is one, laid over it. An empty
// preset means the one that the file names, or else the default.
//
// Whether a value is possible can depend on one that the caller has yet to change. So make any
// changes, then call Validate.
func Load(preset, path string) (Settings, error) {
	var f *file
	if path != "" {
		content, err := text.ReadFile(path, maxFileBytes)
		if err != nil {
			return Settings{}, err
		}
		if f, err = parseFile(path, content); err != nil {
			return Settings{}, err
		}
		preset = cmp.Or(preset, f.preset)
	}
	name, err := presetName(preset)
	if err != nil {
		return Settings{}, err
	}
	doc, err := loadPreset(name)
	if err != nil {
		return Settings{}, err
	}
	if f != nil {
		if err := f.layOver(&doc); err != nil {
			return Settings{}, err
		}
	}
	return Settings{Preset: name, Tracker: doc.Config, Lead: time.Duration(doc.Lead), Sinks: doc.Sinks, Input: doc.Input, file: f}, nil
}

func presetName(typed string) (string, error) {
	name := cmp.Or(strings.ToLower(strings.TrimSpace(typed)), defaultPreset)
	if !slices.Contains(Names(), name) {
		return "", fmt.Errorf("%w %q; choose from %s", ErrUnknownPreset, typed, strings.Join(Names(), ", "))
	}
	return name, nil
}

func loadPreset(name string) (document, error) {
	doc := document{Config: tracker.DefaultConfig()}
	for _, layer := range []string{defaultPreset, name} {
		content, err := presets.ReadFile("presets/" + layer + ".toml")
		if err == nil {
			err = decodeStrictly(content, &doc)
		}
		if err != nil {
			return document{}, fmt.Errorf("preset %s: %w", layer, err)
		}
	}
	return doc, nil
}

// Validate reports the first impossible value. If the settings file is to blame, the error names
// its line. Otherwise the caller's own change is, and the error is a *tracker.ConfigError.
func (s Settings) Validate() error {
	doc := document{Lead: Duration(s.Lead), Config: s.Tracker, Sinks: s.Sinks, Input: s.Input}
	err := doc.validate()
	if problem, ok := errors.AsType[*tracker.ConfigError](err); ok && s.file != nil {
		return s.file.blame(doc, problem)
	}
	return err
}

func (d document) validate() error {
	return cmp.Or(d.Lead.validateLead("lead"), d.Validate(), d.Input.validate(), d.Sinks.validate())
}
