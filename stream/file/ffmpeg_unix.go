//go:build unix

package file

import (
	"io"
	"os"
)

// ffmpegInput returns the URL by which ffmpeg reads f, and the files that it must inherit. It never sees
// the real name, so that cannot pass for an option or a URL, nor its extension for a format.
func ffmpegInput(f *os.File) (url string, inherited []*os.File, err error) {
	_, err = f.Seek(0, io.SeekStart) // on macOS, opening /dev/fd/3 shares the position
	return "file:/dev/fd/3", []*os.File{f}, err
}
