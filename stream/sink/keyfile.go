package sink

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	"github.com/rs/zerolog"
)

// saveKey writes the address of the web controls to a file that only the user can read. Logs are kept
// and shared, so the log gets only the file's name.
func (s *Set) saveKey() error {
	cache, _ := os.UserCacheDir()
	page, _ := url.Parse(s.page.URL()) // it is our own
	var err error
	// A service has the first. Any of them may be missing, or read-only.
	for _, folder := range []string{os.Getenv("RUNTIME_DIRECTORY"), os.Getenv("XDG_RUNTIME_DIR"), cache, os.TempDir()} {
		if folder == "" {
			continue
		}
		path := filepath.Join(folder, "entrain-web-"+page.Port()+".txt")
		if err = writePrivately(path, s.page.ControlURL()+"\n"); err == nil {
			s.keyFile = path
			log := s.log.Level(zerolog.InfoLevel) // the controls are useless without this line, however quiet the log
			log.Info().Str("file", path).Msg("the address of the web controls is in this file")
			return nil
		}
	}
	return fmt.Errorf("cannot save the address of the web controls: %w", err)
}

// writePrivately makes a new file, so that it takes no mode or link over from an old one.
func writePrivately(path, text string) error {
	_ = os.Remove(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return cmp.Or(err, file.Close())
}
