package file

import (
	"fmt"
	"os"

	"golang.org/x/sys/windows"
)

// ffmpegInput returns the URL by which ffmpeg reads f. A Windows process cannot inherit a file by its
// number, so this is the full path, which is also known for redirected standard input.
func ffmpegInput(f *os.File) (url string, inherited []*os.File, err error) {
	path := make([]uint16, windows.MAX_LONG_PATH)
	if _, err := windows.GetFinalPathNameByHandle(windows.Handle(f.Fd()), &path[0], uint32(len(path)), 0); err != nil {
		return "", nil, fmt.Errorf("finding its path for ffmpeg: %w", err)
	}
	return "file:" + windows.UTF16ToString(path), nil, nil
}
