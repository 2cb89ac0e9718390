package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rs/zerolog"
)

// longestStem, in bytes, leaves room for a date within the 255 that a file's name may have.
const longestStem = 200

// SetAside makes way for a new file at path, the value of flag. It moves what is there to a free name
// beside it, with the time of its last change, and logs that name. Of a link, it moves the target.
// Devices, named pipes and empty files stay.
func SetAside(log *zerolog.Logger, flag, path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil // nothing is there to lose
	}
	old := followLinks(path)
	kept, err := reserveName(old, info)
	if err == nil {
		if err = os.Rename(old, kept); err != nil {
			_ = os.Remove(kept) // it is empty
		}
	}
	if err == nil && sameFile(path, kept) { // such as /dev/fd/3, which follows the file wherever it goes
		err = errors.Join(errors.New("the name stands for an open file"), os.Rename(kept, old))
	}
	if err != nil {
		return fmt.Errorf("%s %s: the file that is there cannot be moved out of the way (%w); choose another name", flag, path, err)
	}
	log.Info().Str("moved_to", kept).Msgf("%s: the earlier %s is kept as %s", flag, path, kept)
	return nil
}

// reserveName creates an empty file, so that no other program can take the name before the move.
func reserveName(path string, info fs.FileInfo) (string, error) {
	dir, name := filepath.Split(path)
	extension := filepath.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	if len(stem) > longestStem {
		stem = strings.ToValidUTF8(stem[:longestStem], "")
	}
	stem = dir + stem + info.ModTime().Format("-20060102-150405")
	for count, free := 2, stem+extension; ; count++ {
		f, err := os.OpenFile(free, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err == nil {
			return free, f.Close()
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
		free = fmt.Sprintf("%s-%d%s", stem, count, extension)
	}
}
