package evaluation

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/tracker/accuracy"
)

var (
	// beatsEnding matches .beats, and what editors and other tools make of it: .beats.txt, _beats.csv, .beat.
	beatsEnding = regexp.MustCompile(`(?i)(\.beats?|[._ -]beats)((\.(txt|csv|tsv|lab))+)$|\.beats?$`)
	// tableEnding marks a file that may hold beats, as Audacity's NAME.txt does, or anything else.
	tableEnding = regexp.MustCompile(`(?i)\.(txt|csv|tsv|lab)$`)
)

// annotationFiles finds the file that belongs to each recording of a folder.
type annotationFiles struct {
	folder              string
	beats, tables       map[string][]string // by the nameKey of what precedes the ending
	used                map[string]bool
	guessed, unreadable []string // of the tables
}

// nameKey ignores letter case, and the two ways in which systems store an accent.
func nameKey(name string) string {
	if !utf8.ValidString(name) {
		return name
	}
	return strings.ToLower(norm.NFC.String(name))
}

func indexAnnotations(folder string, names []string) *annotationFiles {
	a := &annotationFiles{folder: folder, beats: map[string][]string{}, tables: map[string][]string{}, used: map[string]bool{}}
	index := func(files map[string][]string, ending *regexp.Regexp, name string) {
		if at := ending.FindStringIndex(name); at != nil {
			key := nameKey(name[:at[0]])
			files[key] = append(files[key], name)
		}
	}
	for _, name := range names {
		index(a.beats, beatsEnding, name)
		index(a.tables, tableEnding, name)
	}
	return a
}

// read returns a recording's beats, or nil if it has no annotations.
func (a *annotationFiles) read(recording string) ([]accuracy.Beat, error) {
	candidates := func(files map[string][]string) []string {
		return slices.Concat(files[nameKey(stem(recording))], files[nameKey(recording)])
	}
	if names := candidates(a.beats); len(names) > 0 {
		// Where two recordings differ only in case, each takes its own.
		name := names[max(0, slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, stem(recording)) }))]
		if plain := stem(recording) + ".beats"; slices.Contains(names, plain) {
			name = plain
		}
		a.used[name] = true
		return annotation.Read(filepath.Join(a.folder, name))
	}
	for _, name := range candidates(a.tables) {
		beats, err := annotation.Read(filepath.Join(a.folder, name))
		if err == nil && len(beats) > 1 {
			a.used[name], a.guessed = true, append(a.guessed, name)
			return beats, nil
		} else if err != nil {
			a.unreadable = append(a.unreadable, err.Error())
		}
	}
	return nil, nil
}

// unused returns the files that are named as beats, and were not read.
func (a *annotationFiles) unused() []string {
	names := slices.Concat(slices.Collect(maps.Values(a.beats))...)
	slices.Sort(names)
	return slices.DeleteFunc(names, func(name string) bool { return a.used[name] })
}
