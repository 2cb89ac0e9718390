package configs

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"github.com/entrain/entrain/tracker"
)

// A file is a settings file, with enough of its past to say which line caused a problem.
type file struct {
	path    string
	content []byte
	entries []entry
	preset  string // the one that it names, if any

	before, after document // the preset, and the preset with this file laid over it
}

// pasted undoes what web pages do to text that is copied from them.
var pasted = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

func parseFile(path, content string) (*file, error) {
	f := &file{path: path, content: []byte(pasted.Replace(content))}
	f.entries = scanEntries(f.content)
	for _, e := range f.entries {
		if problem := e.problem(); problem != "" {
			return nil, f.errorAt(e.line, problem)
		}
	}
	var alone document
	if err := decodeStrictly(f.content, &alone); err != nil {
		return nil, f.explain(err)
	}
	if _, err := presetName(alone.Preset); err != nil {
		return nil, f.errorAt(f.lineOf("preset"), err.Error())
	}
	// To the tracker 0 means "not set", but whoever writes it has made a mistake.
	if line := f.lineOf("beats_per_bar"); line > 0 && alone.BeatsPerBar == 0 {
		return nil, f.errorAt(line, fmt.Sprintf("beats_per_bar 0 is outside %d to %d; leave it out for bars of 3 or 4",
			tracker.MinBeatsPerBar, tracker.MaxBeatsPerBar))
	}
	f.preset = alone.Preset
	return f, nil
}

func decodeStrictly(content []byte, doc *document) error {
	return toml.NewDecoder(bytes.NewReader(content)).DisallowUnknownFields().Decode(doc)
}

func (f *file) layOver(doc *document) error {
	f.before = *doc
	if err := decodeStrictly(f.content, doc); err != nil {
		return f.explain(err)
	}
	f.after = *doc
	return nil
}

func (f *file) errorAt(line int, problem string) error {
	return fmt.Errorf("%s: line %d: %s", f.path, line, problem)
}

// explain words an error of the TOML decoder, quoting the line that it stopped at.
func (f *file) explain(err error) error {
	decodeErr, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	line, _ := decodeErr.Position()
	lines := strings.Split(string(f.content), "\n")
	typed := strings.TrimSpace(lines[min(line, len(lines))-1])
	return f.errorAt(line, fmt.Sprintf("cannot read %#.60q: %s", typed, hint(typed, decodeErr)))
}

func hint(typed string, err error) string {
	key, value, _ := strings.Cut(typed, "=")
	switch want := typeAt(strings.ToLower(strings.TrimSpace(key))); {
	case strings.HasPrefix(typed, "```"):
		return "remove the code fence"
	case strings.ContainsAny(value, "“”„‘’"):
		return `use straight quotes (")`
	case strings.ContainsRune(typed, utf8.RuneError):
		return "save the file as UTF-8"
	case want != nil && !strings.Contains(err.Error(), "already"):
		return "the value must be " + describe(want)
	}
	return strings.TrimPrefix(err.Error(), "toml: ")
}

// lineOf returns the line of a key or else of the nearest table above it, or 0.
func (f *file) lineOf(key string) int {
	for ; key != ""; key = parent(key) {
		for _, e := range f.entries {
			if e.key == key {
				return e.line
			}
		}
	}
	return 0
}

// blame puts the line that causes a problem before it, unless the cause is not in the file.
func (f *file) blame(doc document, problem *tracker.ConfigError) error {
	if line := f.lineOf(problem.Key); line > 0 && f.decides(doc, problem.Key) {
		return f.errorAt(line, problem.Error())
	}
	if !f.decides(doc, problem.Key) {
		return problem
	}
	// The key has the preset's value, which a line on another key may have made impossible.
	for _, e := range f.entries {
		without := doc
		value := valueAt(&without, e.key)
		if !value.IsValid() || !f.decides(doc, e.key) {
			continue
		}
		value.Set(valueAt(&f.before, e.key))
		if err := without.validate(); err == nil || err.Error() != problem.Error() {
			return f.errorAt(e.line, fmt.Sprintf("with this %s, %v", e.key, problem))
		}
	}
	return problem
}

// decides reports whether a key's value in doc is still the one that was loaded.
func (f *file) decides(doc document, key string) bool {
	now, loaded := valueAt(&doc, key), valueAt(&f.after, key)
	return !now.IsValid() || reflect.DeepEqual(now.Interface(), loaded.Interface())
}
