package evaluation

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/tracker/accuracy"
)

// A Set is a folder's recordings: those with annotations or, if none has any, all of them.
type Set struct {
	Folder   string
	Warnings []string // what was left out or assumed
	clips    []clip
}

type clip struct {
	path  string
	truth []accuracy.Beat // nil in a set without annotations
	whole bool            // it is scored from its first beat, with no warm-up
}

// warmUp is the seconds at the clip's start that are not scored.
func (c clip) warmUp() float64 {
	if c.whole {
		return 0
	}
	return accuracy.WarmUp
}

// ReadSets lists folders, and reads the annotations of each recording. A folder without recordings
// stands for the folders in it.
func ReadSets(folders []string) (sets []Set, err error) {
	for _, folder := range folders {
		found, err := setsIn(folder, true)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("%s: nothing to score; name the folders that hold the recordings, each as NAME.wav or the like beside NAME.beats", folder)
		}
		sets = append(sets, found...)
	}
	for i := range sets {
		sets[i].warnOfFoldersBelow(sets)
	}
	return sets, nil
}

// A listing is the names in a folder, by kind.
type listing struct{ recordings, folders, others []string }

func list(folder string) (l listing, err error) {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return l, fmt.Errorf("%s: is a file; name the folder that holds it", folder)
	}
	entries, err := os.ReadDir(folder)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return l, fmt.Errorf("%s: %w", folder, pathErr.Err)
	}
	for _, entry := range entries {
		name := entry.Name()
		switch info, err := os.Stat(filepath.Join(folder, name)); {
		case recording.IsHidden(name):
		case err == nil && info.IsDir():
			l.folders = append(l.folders, name)
		case recording.IsAudio(name):
			l.recordings = append(l.recordings, name)
		default:
			l.others = append(l.others, name)
		}
	}
	return l, nil
}

func setsIn(folder string, lookBelow bool) (sets []Set, err error) {
	l, err := list(folder)
	if err != nil {
		return nil, err
	}
	if len(l.recordings) > 0 {
		set, err := readSet(folder, l)
		return []Set{set}, err
	}
	for i := 0; lookBelow && i < len(l.folders); i++ {
		found, err := setsIn(filepath.Join(folder, l.folders[i]), false)
		if err != nil {
			return nil, err
		}
		sets = append(sets, found...)
	}
	return sets, nil
}

func readSet(folder string, l listing) (Set, error) {
	set, files := Set{Folder: folder}, indexAnnotations(folder, l.others)
	var unannotated []string
	for _, name := range l.recordings {
		truth, err := files.read(name)
		if err != nil {
			return Set{}, err
		} else if truth == nil {
			unannotated = append(unannotated, name)
		} else {
			set.clips = append(set.clips, clip{path: filepath.Join(folder, name), truth: truth})
		}
	}
	unused := files.unused()
	switch {
	case len(set.clips) == 0 && len(unused) > 0:
		first := l.recordings[0]
		return Set{}, fmt.Errorf("%s: no recording has a .beats file of its own name, as %s would have %s.beats", folder, first, stem(first))
	case len(set.clips) == 0:
		set.warnOf("no recording has a .beats file beside it, so these are scored as holding no music", unannotated)
		for _, name := range unannotated {
			set.clips = append(set.clips, clip{path: filepath.Join(folder, name)})
		}
	default:
		set.warnOf("leaving out recordings that have no .beats file", unannotated)
	}
	set.warnOf("leaving out annotations that no recording uses", unused)
	set.warnOf("taking these for beats, although their names do not say so", files.guessed)
	set.warnOf("these are named after a recording, but cannot be read as beats", files.unreadable)
	return set, nil
}

func (s *Set) warnOf(what string, names []string) {
	const listed = 5
	if more := len(names) - listed; more > 0 {
		names = append(names[:listed:listed], fmt.Sprintf("and %d more", more))
	}
	if len(names) > 0 {
		s.Warnings = append(s.Warnings, what+": "+strings.Join(names, ", "))
	}
}

func (s *Set) warnOfFoldersBelow(sets []Set) {
	l, _ := list(s.Folder) // it has just been read
	s.warnOf("leaving out the recordings in subfolders; name those to have them scored", slices.DeleteFunc(l.folders, func(name string) bool {
		path := filepath.Join(s.Folder, name)
		below, err := list(path)
		return err != nil || len(below.recordings) == 0 || slices.ContainsFunc(sets, func(set Set) bool { return filepath.Clean(set.Folder) == path })
	}))
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
