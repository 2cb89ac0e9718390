package configs

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/entrain/entrain/tracker"
)

const maxFileBytes = 1 << 20

// A file is a settings file, with enough of its past to say which line caused a problem.
type file struct {
	path string
	text string
	index
	loaded document // the preset with this file laid over it
}

// tidy undoes other systems' line ends, and what web pages do to text that is copied from them.
var tidy = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ")

func readFile(path string, r io.Reader) (*file, error) {
	limited := &io.LimitedReader{R: r, N: maxFileBytes + 1}
	content, err := io.ReadAll(transform.NewReader(limited, unicode.BOMOverride(unicode.UTF8.NewDecoder())))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, cmp.Or(errors.Unwrap(err), err))
	case limited.N == 0:
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", path, maxFileBytes>>20)
	case bytes.ContainsRune(content, 0):
		return nil, fmt.Errorf("%s: not plain text in UTF-8; save it as UTF-8", path)
	}
	f := &file{path: path, text: tidy.Replace(string(content))}
	if f.index = newIndex([]byte(f.text)); f.problem != "" {
		return nil, f.errorAt(f.problemLine, f.problem)
	}
	return f, nil
}

func decodeStrictly(content []byte, doc *document) error {
	return toml.NewDecoder(bytes.NewReader(content)).DisallowUnknownFields().Decode(doc)
}

func (f *file) decode(doc *document) error {
	if err := decodeStrictly(f.decodable, doc); err != nil {
		return f.explain(err)
	}
	// To the tracker 0 means "not set", but whoever writes it has made a mistake.
	if line := f.lines["beats_per_bar"]; line > 0 && doc.BeatsPerBar == 0 {
		return f.errorAt(line, fmt.Sprintf("beats_per_bar 0 is outside %d to %d; leave it out for bars of 3 or 4",
			tracker.MinBeatsPerBar, tracker.MaxBeatsPerBar))
	}
	// An empty address turns a message off, whatever its switch says.
	for i := range doc.OSC {
		osc, table := &doc.OSC[i], fmt.Sprintf("osc[%d]", i)
		osc.SendPhase = osc.SendPhase && f.lines[table+".phase_address"] == 0
		osc.SendLevels = osc.SendLevels && f.lines[table+".levels_address"] == 0
	}
	return nil
}

func (f *file) errorAt(line int, problem string) error {
	return fmt.Errorf("%s: line %d: %s", f.path, line, problem)
}

// explain words an error of the TOML decoder for a user.
func (f *file) explain(err error) error {
	problem, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	line, _ := problem.Position()
	key := strings.ToLower(strings.Join(problem.Key(), "."))
	if _, unknown := errors.AsType[*toml.StrictMissingError](err); unknown {
		return f.errorAt(line, unknownKey(key))
	} else if want := typeAt(key); key != "" && want != nil && !strings.Contains(problem.Error(), "already") {
		return f.errorAt(line, key+" must be "+describe(want))
	} else if strings.HasSuffix(problem.Error(), "into string") { // a value in a map
		return f.errorAt(line, key+" must be text in quotes")
	}
	lines := strings.Split(f.text, "\n")
	typed := strings.TrimSpace(lines[min(line, len(lines))-1])
	return f.errorAt(line, fmt.Sprintf("cannot read %#.60q: %s", typed, hint(typed, problem)))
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

// fillIn gives each key below path that the file leaves out its value in defaults.
func (f *file) fillIn(path string, value, defaults reflect.Value) {
	switch {
	case value.Kind() == reflect.Struct:
		for _, field := range fieldsOf(value.Type()) {
			f.fillIn(join(path, field.key), value.FieldByIndex(field.Index), defaults.FieldByIndex(field.Index))
		}
	case isTables(value.Type()):
		for i := range value.Len() {
			f.fillIn(fmt.Sprintf("%s[%d]", path, i), value.Index(i), defaults.Index(0))
		}
	case f.lines[path] == 0 && (!defaults.IsZero() || value.Type() == durationType):
		value.Set(defaults)
	}
}

// conflicts pairs a key with the one that can make its preset's value impossible.
var conflicts = map[string]string{"min_bpm": "max_bpm", "band": "classic"}

// blame puts the line that causes a problem before it, unless the cause is a change of the caller's.
func (f *file) blame(doc document, problem *tracker.ConfigError) error {
	changed := map[string]bool{}
	for _, field := range fieldsOf(reflect.TypeOf(doc)) {
		now, loaded := reflect.ValueOf(doc).FieldByIndex(field.Index), reflect.ValueOf(f.loaded).FieldByIndex(field.Index)
		changed[field.key] = !reflect.DeepEqual(now.Interface(), loaded.Interface())
	}
	switch other := conflicts[problem.Key]; {
	case changed[problem.Key]:
	case f.lines[problem.Key] > 0:
		return f.errorAt(f.lines[problem.Key], problem.Error())
	case f.lines[other] > 0 && !changed[other]:
		return f.errorAt(f.lines[other], fmt.Sprintf("with this %s, %v", other, problem))
	}
	return problem
}
