// Package record saves audio as WAV that can be played at every moment: while it grows, after a crash
// or a full disk, and past 4 GB, where it becomes RF64.
package record

import (
	"os"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// A File is a recording in progress.
type File struct{ writer *wav.Writer }

// Create starts an exact recording at path, replacing any file there. It holds 32-bit floats. Other
// programs play its gaps as silence, while package file gives them back as gaps, so a tracker makes
// the same of the recording as of the original.
func Create(path string, format stream.Format) (*File, error) {
	return create(path, format, func(f *os.File) *wav.Writer { return wav.NewWriter(f, format, wav.Float32) })
}

// Create16 is Create for a file that is only to be listened to. It holds 16-bit samples, clipped at
// full scale, and plain silence for gaps.
func Create16(path string, format stream.Format) (*File, error) {
	return create(path, format, func(f *os.File) *wav.Writer { return wav.NewWriter(f, format, wav.Int16) })
}

// CreateClickTrack is Create16 for a file that can be made again from its source. IsClickTrack knows it.
func CreateClickTrack(path string, format stream.Format) (*File, error) {
	return create(path, format, func(f *os.File) *wav.Writer { return wav.NewClickTrackWriter(f, format) })
}

// IsClickTrack reports whether CreateClickTrack made the file at path.
func IsClickTrack(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // to open a named pipe is already to use it
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	header, err := wav.ReadHeader(f)
	return err == nil && header.ClickTrack
}

func create(path string, format stream.Format, newWriter func(*os.File) *wav.Writer) (*File, error) {
	if err := format.Validate(); err != nil {
		return nil, err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{newWriter(f)}, nil
}

// Write adds a block, which is in the file before a quarter of a second more has been written. It may
// wait for the disk. After an error, the file keeps what it has and takes no more.
func (f *File) Write(block stream.Block) error { return f.writer.Write(block) }

// Close finishes the file. It returns the error of any Write that failed.
func (f *File) Close() error { return f.writer.Close() }
