// Package file opens audio files by what they hold, whatever they are called. It reads WAV, RF64,
// AIFF, CAF, FLAC, Ogg, Opus and MP3 through libsndfile, and the rest, such as M4A, through ffmpeg
// if that is on the PATH.
//
// A damaged file is read to its end, with its holes as lost samples or silence, and then gives an error
// that wraps stream.ErrCutOff. Files that were joined are read in turn, and converted to one format.
// What is left unread is told to the context's zerolog logger, if it has one.
package file

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/convert"
	"github.com/entrain/entrain/stream/internal/fullscale"
	"github.com/entrain/entrain/stream/internal/wav"
	"github.com/entrain/entrain/stream/pipe"
)

// Options says how to open a file.
type Options struct {
	// AudioTrack chooses among a video's audio tracks, from 1. With 0 it is the first, and any others get a warning.
	AudioTrack int
}

// Info is what a file shows of itself before it is read.
type Info struct {
	Length     time.Duration // 0 if the file does not state it; of joined files, the first one's
	KeepsDelay bool          // an encoder's delay could not be removed, so the times are 10 to 50 ms off
}

// InfoOf describes a source that Open or From returned. It is zero for a pipe.
func InfoOf(src stream.Source) Info {
	if s, ok := src.(*source); ok {
		return s.info
	}
	return Info{}
}

// Open opens the audio at path. A named pipe is read as package pipe reads it. Every error, from
// the source too, starts with path.
func Open(ctx context.Context, path string) (stream.Source, error) { return Options{}.Open(ctx, path) }

// Open is the function Open, with options.
func (o Options) Open(ctx context.Context, path string) (stream.Source, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, named(path, err)
	}
	return o.From(ctx, path, f)
}

// From is Open for a file that is already open, such as standard input, and takes it over.
func (o Options) From(ctx context.Context, name string, f *os.File) (stream.Source, error) {
	s := &source{Options: o, ctx: ctx, name: name, file: f}
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = errors.New("is a folder; name an audio file in it")
	case info.Mode().IsRegular():
		s.whole = newInput(f, info.Size())
		if s.current, err = s.openMember(s.whole); err == nil {
			s.format, s.info = s.current.Format(), s.current.Info
			return s, nil
		}
	default:
		if err = o.checkTrack(1); err == nil {
			return pipe.Open(ctx, name, f)
		}
	}
	_ = f.Close() // it was only read
	return nil, named(name, err)
}

func (o Options) checkTrack(tracks int) error {
	if o.AudioTrack < 0 || o.AudioTrack > tracks {
		return fmt.Errorf("has no audio track %d: it has %d", o.AudioTrack, tracks)
	}
	return nil
}

// A source reads the members of a file in turn, in the format of the first.
type source struct {
	Options
	ctx    context.Context
	name   string
	file   *os.File
	whole  *input
	format stream.Format
	info   Info

	current member
	scale   fullscale.Check
	frames  int64 // given so far, lost ones too
	err     error // the end
}

func (s *source) Format() stream.Format { return s.format }

func (s *source) Read() (stream.Block, error) {
	for s.err == nil && s.ctx.Err() == nil {
		block, err := s.current.Read()
		if err == nil {
			if s.scale.Unscaled(block.Samples) {
				s.warn(errors.New(fullscale.Advice))
			}
			s.frames += block.Lost + int64(len(block.Samples)/s.format.Channels)
			return block, nil
		}
		if s.err = s.advance(err); s.whole.file.err != nil {
			s.err = s.whole.file.err
		}
	}
	switch {
	case s.ctx.Err() != nil:
		return stream.Block{}, s.ctx.Err()
	case errors.Is(s.err, io.EOF):
		return stream.Block{}, io.EOF
	}
	return stream.Block{}, named(s.name, s.err)
}

// advance takes the error that ended a member, and opens the next one or returns the end of them all.
func (s *source) advance(ending error) error {
	if errors.Is(ending, io.EOF) && s.current.cutOff {
		ending = wav.CutOff(s.format, s.frames, 0)
	}
	cutOff, seconds := errors.Is(ending, stream.ErrCutOff), s.format.Duration(s.frames).Seconds()
	if !cutOff && !errors.Is(ending, io.EOF) {
		return ending
	}
	end := s.current.end()
	start := findStart(s.whole, end, sureFrames)
	if !cutOff && !isPadding(s.whole, end, start) {
		s.warn(fmt.Errorf("skipping %d kB after %.1f s, which are not the start of an audio file", (start-end)/1000, seconds))
	}
	if start >= s.whole.size {
		return ending
	}
	next, err := s.openMember(s.whole.section(start, s.whole.size))
	if err != nil {
		s.warn(fmt.Errorf("another file follows after %.1f s, but is not read: it %w", seconds, err))
		return ending
	} else if cutOff {
		s.warn(ending)
	}
	err = s.current.Close()
	next.decoder = convert.To(next.decoder, s.format)
	s.current, s.info.KeepsDelay = next, s.info.KeepsDelay || next.KeepsDelay
	return err
}

func (s *source) warn(problem error) { zerolog.Ctx(s.ctx).Warn().Msg(named(s.name, problem).Error()) }

func (s *source) Close() error { return errors.Join(s.current.Close(), s.file.Close()) }

// named puts path in front of err, once.
func named(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
