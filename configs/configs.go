// Package configs holds the presets, and reads settings files over them.
package configs

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

const defaultPreset = "default"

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

	file *file
}

// Sinks holds the outputs' settings, with the default for each key that the file leaves out.
type Sinks = output.Tables

// document is the layout of a preset or a settings file.
type document struct {
	Preset string        `toml:"preset"`
	Lead   time.Duration `toml:"lead"`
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

// Describe returns a sentence on what a preset is for: the first line of its file.
func Describe(preset string) string {
	content, _ := presets.ReadFile("presets/" + preset + ".toml")
	line, _, _ := strings.Cut(string(content), "\n")
	return strings.Trim(line, "# \r")
}

// Load returns a preset with the settings file at path, if there is one, laid over it. An empty
// preset means the one that the file names, or else the default.
//
// Whether a value is possible can depend on one that the caller has yet to change. So make any
// changes, then call Validate.
func Load(preset, path string) (Settings, error) {
	if path == "" {
		return load(preset, "", strings.NewReader(""))
	}
	r, err := os.Open(path)
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		return Settings{}, fmt.Errorf("%s: %w", path, problem.Err)
	}
	defer func() { _ = r.Close() }()
	s, err := load(preset, path, r)
	if list := s.Sinks.SetList; list != "" && !filepath.IsAbs(list) {
		s.Sinks.SetList = filepath.Join(filepath.Dir(path), list)
	}
	return s, err
}

// Parse is Load for a program that holds the text of a settings file, which may be empty. Errors call it "settings".
func Parse(content string) (Settings, error) { return load("", "settings", strings.NewReader(content)) }

func load(preset, path string, r io.Reader) (Settings, error) {
	f, err := readFile(path, r)
	if err != nil {
		return Settings{}, err
	}
	var alone document
	if err := f.decode(&alone); err != nil {
		return Settings{}, err
	}
	if _, err := presetName(alone.Preset); err != nil {
		return Settings{}, f.errorAt(f.lines["preset"], err.Error())
	}
	if preset, err = presetName(cmp.Or(preset, alone.Preset)); err != nil {
		return Settings{}, err
	}
	doc := document{Config: tracker.DefaultConfig()}
	for _, layer := range []string{defaultPreset, preset} {
		content, err := presets.ReadFile("presets/" + layer + ".toml")
		if err = cmp.Or(err, decodeStrictly(content, &doc)); err != nil {
			return Settings{}, fmt.Errorf("preset %s: %w", layer, err)
		}
	}
	err = f.decode(&doc)
	f.loaded = doc
	s := Settings{Preset: preset, Tracker: doc.Config, Sinks: doc.Sinks, Input: doc.Input, file: f}
	s.SetLead(doc.Lead)
	return s, err
}

func presetName(typed string) (string, error) {
	name := cmp.Or(strings.ToLower(strings.TrimSpace(typed)), defaultPreset)
	if !slices.Contains(Names(), name) {
		return "", fmt.Errorf("%w %q; choose from %s", ErrUnknownPreset, typed, strings.Join(Names(), ", "))
	}
	return name, nil
}

// SetLead changes Lead, and with it the lead of each output that has none of its own. Call it before
// changing Sinks, since it fills in all their defaults again.
func (s *Settings) SetLead(lead time.Duration) {
	s.Lead = lead
	cmp.Or(s.file, &file{}).fillIn("", reflect.ValueOf(&s.Sinks).Elem(), reflect.ValueOf(output.Defaults(lead)))
}

// TrackerConfig returns the configuration of a tracker whose events go straight to its caller.
func (s Settings) TrackerConfig() tracker.Config {
	config, wanted := s.Tracker, s.Sinks.EventTypes()
	config.Lead, config.Sections, config.Levels = s.Lead, slices.Contains(wanted, tracker.SectionEvent), slices.Contains(wanted, tracker.LevelsEvent)
	return config
}

// Validate reports the first impossible value. If the settings file is to blame, the error names
// its line. Otherwise the caller's own change is, and the error is a *tracker.ConfigError.
func (s Settings) Validate() error {
	doc := document{Lead: s.Lead, Config: s.Tracker, Sinks: s.Sinks, Input: s.Input}
	err := doc.validate()
	if problem, ok := errors.AsType[*tracker.ConfigError](err); ok && s.file != nil {
		return s.file.blame(doc, problem)
	}
	return err
}

func (d document) validate() error {
	d.Config.Lead = d.Lead
	return cmp.Or(d.Validate(), d.Input.validate(), d.Normalize())
}

// ParseDuration reads a time with its unit, as in "40ms" or "2.5 s".
func ParseDuration(typed string) (time.Duration, error) {
	return time.ParseDuration(strings.ToLower(strings.ReplaceAll(typed, " ", "")))
}
