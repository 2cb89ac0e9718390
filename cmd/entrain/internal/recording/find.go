package recording

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// audioEndings mark the files of a folder that are taken for audio.
const audioEndings = ".aac .ac3 .aif .aifc .aiff .ape .au .bwf .caf .dsf .flac .m4a .m4b .mka .mp2 .mp3 .mp4 .mpc .oga .ogg .opus " +
	".rf64 .tta .w64 .wav .wave .webm .wma .wv"

// IsAudio reports whether a file's name ends as those of audio files do.
func IsAudio(name string) bool {
	return slices.Contains(strings.Fields(audioEndings), strings.ToLower(filepath.Ext(name)))
}

// hidden matches what programs leave in a folder, such as .Trash and macOS's ._song.mp3, and not titles
// such as "...And Justice for All" or ".38 Special".
var hidden = regexp.MustCompile(`^\.[_a-zA-Z]|^(?i:\$RECYCLE\.BIN|System Volume Information)$`)

// IsHidden reports whether a file or folder is passed over when its folder is searched.
func IsHidden(name string) bool { return hidden.MatchString(name) }

// An Entry is a recording to read or, if Err is set, a folder that gave none.
type Entry struct {
	Path       string
	AudioTrack int // of a video, from 1; 0 is the first
	Err        error
}

// Find lists the recordings that paths stand for, in the order given. A folder stands for the
// audio files in and under it, by name, but for hidden ones. Any other path stands for itself.
func Find(paths []string, audioTrack int) []Entry {
	var entries []Entry
	for _, path := range paths {
		info, err := os.Stat(path)
		if path == Stdin || err != nil || !info.IsDir() {
			entries = append(entries, Entry{Path: path})
			continue
		}
		found := under(path, []fs.FileInfo{info})
		if len(found) == 0 {
			found = []Entry{{Path: path, Err: fmt.Errorf("%s: holds no audio files, such as .wav, .flac or .mp3; name a file to have it read whatever its ending", path)}}
		}
		entries = append(entries, found...)
	}
	for i := range entries {
		entries[i].AudioTrack = audioTrack
	}
	return entries
}

// under follows links, except those that lead back to one of the folder's ancestors.
func under(folder string, ancestors []fs.FileInfo) []Entry {
	children, err := os.ReadDir(folder)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return []Entry{{Path: folder, Err: fmt.Errorf("%s: %w", folder, pathErr.Err)}}
	}
	var entries []Entry
	for _, child := range children {
		if IsHidden(child.Name()) {
			continue
		}
		// Not filepath.Join, whose cleaning changes where "link/.." leads.
		path := strings.TrimSuffix(folder, string(filepath.Separator)) + string(filepath.Separator) + child.Name()
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			if !slices.ContainsFunc(ancestors, func(a fs.FileInfo) bool { return os.SameFile(a, info) }) {
				entries = append(entries, under(path, append(ancestors, info))...)
			}
		case IsAudio(path) && (err != nil || info.Mode().IsRegular()): // a broken link is reported when it is read
			entries = append(entries, Entry{Path: path})
		}
	}
	return entries
}
