// Package file opens audio files by what they hold, whatever they are called. It reads WAV, RF64,
// AIFF, CAF, FLAC, Ogg, Opus and MP3 through libsndfile, and the rest, such as M4A, through ffmpeg
// if that is on the PATH.
package file

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
	"github.com/entrain/entrain/stream/pipe"
)

// Open opens the audio at path. A named pipe is read as package pipe reads it. Every error, from
// the source too, starts with path.
func Open(ctx context.Context, path string) (stream.Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, named(path, err)
	}
	return From(ctx, path, f)
}

// From is Open for a file that is already open, such as standard input, and takes it over.
func From(ctx context.Context, name string, f *os.File) (stream.Source, error) {
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return pipe.Open(ctx, name, f)
	}
	var d decoder
	if err == nil {
		d, err = chooseDecoder(ctx, f, info)
	}
	if err != nil {
		_ = f.Close() // it was only read
		return nil, named(name, err)
	}
	return &source{decoder: d, ctx: ctx, name: name, file: f}, nil
}

// A decoder is a source whose errors do not yet name the file, and which leaves the file open.
type decoder = stream.Source

func chooseDecoder(ctx context.Context, f *os.File, info fs.FileInfo) (decoder, error) {
	if info.IsDir() {
		return nil, errors.New("is a folder; name an audio file in it")
	}
	header, err := wav.ReadHeader(f)
	switch {
	case errors.Is(err, wav.ErrEmpty), errors.As(err, new(*wav.LimitError)):
		return nil, err
	case err == nil && needsOwnReader(header, info.Size()):
		return wavDecoder{wav.NewReader(f, header)}, nil
	}
	if _, err := f.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	var d decoder
	if m, isMP3 := findMP3(f, info.Size()); isMP3 && !m.measured {
		d, err = m.openPiped(f)
	} else if isOggChain(f, info.Size()) {
		err = &refusedError{"it holds several Ogg streams"}
	} else {
		d, err = openSndfile(newInput(f, info.Size()), usualBlock)
	}
	if refusal, ok := errors.AsType[*refusedError](err); ok {
		d, err = openFFmpeg(ctx, f, refusal)
	}
	if err == nil && isCutOffCAF(f, info.Size()) {
		d = &cutOff{decoder: d}
	}
	return d, err
}

// needsOwnReader reports whether libsndfile would miss something in this WAV: its length, its
// padding, the gaps marked in it, or how much of it is gone.
func needsOwnReader(h wav.Header, fileBytes int64) bool {
	return h.DataBytes == wav.UnknownLength || h.Encoding == wav.Int24In32 || h.MarksGaps ||
		h.DataOffset+h.DataBytes > fileBytes
}

type wavDecoder struct{ *wav.Reader }

func (wavDecoder) Close() error { return nil }

type source struct {
	decoder
	ctx  context.Context
	name string
	file *os.File
}

func (s *source) Read() (stream.Block, error) {
	if err := s.ctx.Err(); err != nil {
		return stream.Block{}, err
	}
	block, err := s.decoder.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		err = named(s.name, err)
	}
	return block, err
}

func (s *source) Close() error {
	return errors.Join(s.decoder.Close(), s.file.Close())
}

// named puts path in front of err, once.
func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
