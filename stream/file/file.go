// Package file opens audio files by what they hold, whatever they are called. It reads WAV, RF64,
// AIFF, CAF, FLAC, Ogg, Opus and MP3 through libsndfile, and the rest, such as M4A, through ffmpeg
// if that is on the PATH.
//
// A damaged file is read to its end, with its holes as lost samples or silence, and then gives an error
// that wraps stream.ErrCutOff. A file whose rate or channels change is converted to one format.
package file

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rs/zerolog"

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
	src := &source{ctx: ctx, name: name, file: f}
	if err == nil && info.IsDir() {
		err = errors.New("is a folder; name an audio file in it")
	} else if err == nil {
		src.input = newInput(f, info.Size())
		src.decoder, err = chooseDecoder(ctx, name, f, src.input)
	}
	if err != nil {
		_ = f.Close() // it was only read
		return nil, named(name, err)
	}
	return src, nil
}

// A decoder is a source whose errors do not yet name the file, and which leaves the file open.
type decoder = stream.Source

func chooseDecoder(ctx context.Context, name string, f *os.File, in *input) (decoder, error) {
	header, err := wav.ReadHeader(f)
	switch {
	case errors.Is(err, wav.ErrEmpty), errors.As(err, new(*wav.LimitError)):
		return nil, err
	case err == nil && needsOwnReader(header, in):
		return wav.NewSequence(f, header, func(problem error) { zerolog.Ctx(ctx).Warn().Msg(named(name, problem).Error()) }), nil
	}
	var d decoder
	if errors.Is(err, wav.ErrCompressed) {
		d, err = openCompressedWAV(in, header)
	} else {
		d, err = openNative(in)
	}
	if in.file.err != nil && err != nil {
		return nil, in.file.err
	}
	if refusal, ok := errors.AsType[*refusedError](err); ok {
		d, err = openFFmpeg(ctx, f, in, refusal)
	}
	if err == nil && isCutOffCAF(in) {
		d = &cutOff{decoder: d}
	}
	return d, err
}

// openNative opens whatever libsndfile decodes.
func openNative(in *input) (decoder, error) {
	if start := afterID3v2(in, 0); isFLAC(in, start) {
		return openFLAC(in, start)
	}
	if in.holds(0, "OggS") {
		return openOgg(in)
	}
	if m := findMP3(in); m != nil {
		return m.open()
	}
	return openSndfile(in)
}

// openCompressedWAV treats MPEG audio in a WAV as it does an MP3.
func openCompressedWAV(in *input, header wav.Header) (decoder, error) {
	end := header.DataOffset + header.DataBytes
	if header.DataBytes == wav.UnknownLength {
		end = in.size
	}
	m := findMP3(in.section(header.DataOffset, end))
	if m == nil {
		return openSndfile(in)
	}
	d, err := m.open()
	if err == nil && end > in.size {
		d = &cutOff{decoder: d}
	}
	return d, err
}

// needsOwnReader reports whether libsndfile would miss something in this WAV: its length, its
// padding, the gaps marked in it, how much of it is gone, or what follows it.
func needsOwnReader(h wav.Header, in *input) bool {
	end := h.DataOffset + h.DataBytes
	endsSignature := func(at int64) bool { return wav.IsSignature(in.view(at-8, wav.SignatureBytes)) }
	return h.DataBytes == wav.UnknownLength || h.Encoding == wav.Int24In32 || h.MarksGaps || end > in.size ||
		in.size >= max(end, h.FileBytes)+wav.PaddingBytes || in.find(end, in.size, "WAVE", endsSignature) >= 0
}

type source struct {
	decoder
	ctx   context.Context
	name  string
	file  *os.File
	input *input
}

func (s *source) Read() (stream.Block, error) {
	if err := s.ctx.Err(); err != nil {
		return stream.Block{}, err
	}
	block, err := s.decoder.Read()
	if err != nil && s.input.file.err != nil {
		err = s.input.file.err
	}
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
