package evaluation

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
	"github.com/entrain/entrain/stream/annotation"
	"github.com/entrain/entrain/tracker/accuracy"
)

// A Set is a folder's recordings: those with annotations or, if none has any, all of them.
type Set struct {
	Folder  string
	Skipped []string // recordings without annotations, and annotations without a recording
	clips   []clip
}

type clip struct {
	path  string
	truth []accuracy.Beat // nil in a set without annotations
}

// ReadSets lists folders, and reads the .beats file of each recording. A folder without recordings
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
	return sets, nil
}

func setsIn(folder string, lookBelow bool) (sets []Set, err error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, syscall.ENOTDIR) {
		return nil, fmt.Errorf("%s: is a file; name the folder that holds it", folder)
	} else if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w", folder, pathErr.Err)
	}
	var recordings, annotations, below []string
	for _, entry := range entries {
		name := entry.Name()
		switch info, err := os.Stat(filepath.Join(folder, name)); {
		case strings.HasPrefix(name, "."):
		case err == nil && info.IsDir():
			below = append(below, filepath.Join(folder, name))
		case strings.EqualFold(filepath.Ext(name), ".beats"):
			annotations = append(annotations, name)
		case recording.IsAudio(name):
			recordings = append(recordings, name)
		}
	}
	if len(recordings) > 0 {
		set, err := readSet(folder, recordings, annotations)
		return []Set{set}, err
	}
	for i := 0; lookBelow && i < len(below); i++ {
		found, err := setsIn(below[i], false)
		if err != nil {
			return nil, err
		}
		sets = append(sets, found...)
	}
	return sets, nil
}

func readSet(folder string, recordings, annotations []string) (set Set, err error) {
	set.Folder = folder
	byStem, used := map[string]string{}, map[string]bool{}
	for _, name := range annotations {
		byStem[stem(name)] = name
	}
	for _, name := range recordings {
		c := clip{path: filepath.Join(folder, name)}
		if beats, annotated := byStem[stem(name)]; annotated {
			if c.truth, err = annotation.Read(filepath.Join(folder, beats)); err != nil {
				return Set{}, err
			}
			used[beats] = true
		} else if len(annotations) > 0 {
			set.Skipped = append(set.Skipped, name)
			continue
		}
		set.clips = append(set.clips, c)
	}
	if len(set.clips) == 0 {
		return Set{}, fmt.Errorf("%s: no recording has a .beats file of its own name, as %s would have %s.beats", folder, recordings[0], stem(recordings[0]))
	}
	set.Skipped = append(set.Skipped, slices.DeleteFunc(annotations, func(name string) bool { return used[name] })...)
	return set, nil
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
