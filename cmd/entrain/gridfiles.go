package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/recording"
)

// longestExportName, in bytes, leaves room for a number and an extension within the 255 that a file's name may have.
const longestExportName = 235

// exportNames names each recording's export after it. Where two would be alike, in any letter case, they take on the names
// of their folders, or else keep the recording's extension. What is still alike, writeNewFile numbers.
func exportNames(entries []recording.Entry) map[string]string {
	forms := []func(folder, stem, extension string) string{
		func(_, stem, _ string) string { return stem },
		func(folder, stem, _ string) string { return folder + " - " + stem },
		func(_, stem, extension string) string { return stem + extension },
		func(folder, stem, extension string) string { return folder + " - " + stem + extension },
	}
	names := map[string]string{recording.Stdin: "stdin"}
	for i, form := range forms {
		alike := map[string]map[string]string{}
		for _, entry := range entries {
			path, _ := filepath.Abs(entry.Path) // on failure, all are alike
			extension := filepath.Ext(path)
			name := form(strings.Trim(filepath.Base(filepath.Dir(path)), `/\`), strings.TrimSuffix(filepath.Base(path), extension), extension)
			if len(name) > longestExportName {
				name = strings.ToValidUTF8(name[:longestExportName], "")
			}
			key := strings.ToLower(name)
			if alike[key] == nil {
				alike[key] = map[string]string{}
			}
			alike[key][entry.Path] = name
		}
		for _, group := range alike {
			for path, name := range group {
				if names[path] == "" && (len(group) == 1 || i == len(forms)-1) {
					names[path] = name
				}
			}
		}
	}
	return names
}

// writeNewFile never replaces a file, and never leaves half of one. If the name is taken by other content, it adds a number.
func writeNewFile(log *zerolog.Logger, stem, extension string, content []byte) error {
	for count, path := 1, stem+extension; ; count, path = count+1, fmt.Sprintf("%s-%d%s", stem, count+1, extension) {
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			_, err = f.Write(content)
			if err = cmp.Or(err, f.Close()); err != nil {
				_ = os.Remove(path) // it is ours, and the failure to write says more
			}
		}
		switch {
		case errors.Is(err, fs.ErrExist) && !fileHolds(path, content):
			continue
		case err != nil && !errors.Is(err, fs.ErrExist):
			return fmt.Errorf("--out: %w", err)
		case count > 1:
			log.Warn().Msgf("%s is left as it was, and this grid is in %s", stem+extension, path)
		}
		return nil
	}
}

func fileHolds(path string, content []byte) bool {
	if info, err := os.Stat(path); err != nil || info.Size() != int64(len(content)) {
		return false
	}
	held, err := os.ReadFile(path)
	return err == nil && bytes.Equal(held, content)
}
