package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/record"
	"github.com/entrain/entrain/stream/ring"
	"github.com/entrain/entrain/tracker"
)

const (
	diskStall = 20 * time.Second       // a disk may stall this long before a live recording gets a gap
	slowClose = 700 * time.Millisecond // a longer wait at the end is explained
)

type saver struct {
	flag, path string
	file       blockFile
	clicker    *clicker // nil for a plain recording
	log        *zerolog.Logger

	// On a live input the disk has a goroutine of its own, behind a ring.
	queue        *ring.Ring
	finished     chan struct{}
	missed       time.Duration          // what the ring had no room for
	frames, lost int64                  // given to the ring, and the gaps among them
	problem      atomic.Pointer[string] // why the file has stopped
}

type blockFile interface {
	Write(stream.Block) error
	Close() error
}

// Savers are the audio files that a run writes. Their failure never stops the tracking.
type Savers []*saver

// Files are the audio files to write. Either path may be empty.
type Files struct {
	Record string // exactly what the tracker hears
	Click  string // a copy with a click on each beat
	Live   bool   // the input cannot wait for the disk
	// Repeatable says that the input is a file, so a later click track may simply replace this one. That
	// of a sound card or a pipe may be the only copy of the sound.
	Repeatable bool
}

// Save starts the files. What was at their paths is kept under other names.
func Save(files Files, format stream.Format, log *zerolog.Logger) (all Savers, err error) {
	if err := cmp.Or(checkWritable("--record", files.Record), checkWritable("--click", files.Click)); err != nil {
		return nil, err
	}
	add := func(s *saver, replace bool, create func(string, stream.Format) (*record.File, error)) (err error) {
		if s.path == "" {
			return nil
		}
		if !replace {
			if err := cli.SetAside(log, s.flag, s.path); err != nil {
				return err
			}
		}
		if s.file, err = create(s.path, format); err != nil {
			return fmt.Errorf("%s: %w", s.flag, err)
		}
		all = append(all, s.start(format, files.Live))
		return nil
	}
	if err := add(&saver{flag: "--record", path: files.Record, log: log}, false, record.Create); err != nil {
		return nil, err
	}
	createClicks := record.Create16
	if files.Repeatable {
		createClicks = record.CreateClickTrack
	}
	clicks := &saver{flag: "--click", path: files.Click, clicker: newClicker(format), log: log}
	if err := add(clicks, record.IsClickTrack(files.Click), createClicks); err != nil {
		return nil, cmp.Or(err, all.Close())
	}
	return all, nil
}

// checkWritable tries a path without harm, so that a mistake in one does not disturb the other.
func checkWritable(flag, path string) error {
	info, err := os.Stat(path)
	if path == "" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil // to open a named pipe is already to use it
	}
	isNew := err != nil
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return fmt.Errorf("%s: %w", flag, err)
	}
	if made, err := filepath.EvalSymlinks(path); isNew && err == nil {
		_ = os.Remove(made) // it is empty
	}
	return f.Close()
}

// Observe is an Observer.
func (all Savers) Observe(block stream.Block, events []tracker.Event) {
	for _, s := range all {
		s.observe(block, events)
	}
}

// Snapshot returns the health of a live run's first file, or of a later one that has failed.
func (all Savers) Snapshot() (health stream.RecordingHealth) {
	for i, s := range all {
		problem := s.problem.Load()
		if s.queue == nil || i > 0 && (problem == nil || health.Problem != "") {
			continue
		}
		format := s.queue.Format()
		health = stream.RecordingHealth{Path: s.path, Length: format.Duration(s.frames), Lost: format.Duration(s.lost) + s.missed}
		if problem != nil {
			health.Problem = *problem
		}
	}
	return health
}

// Close finishes the files, however long the disk takes.
func (all Savers) Close() (err error) {
	for _, s := range all {
		if s.queue != nil {
			s.queue.End() // all at once, so that a file on a stuck disk does not hold up the other
		}
	}
	for _, s := range all {
		err = cmp.Or(err, s.close())
	}
	return err
}

func (s *saver) start(format stream.Format, live bool) *saver {
	if live {
		// The ring outlasts an interrupt, since all that was heard must reach the file.
		s.queue, s.finished = ring.New(context.Background(), format, diskStall), make(chan struct{})
		go s.drain()
	}
	return s
}

func (s *saver) drain() {
	defer close(s.finished)
	if err := cmp.Or(stream.Each(s.queue, s.file.Write), s.file.Close()); err != nil {
		problem := err.Error()
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			problem = pathErr.Err.Error() // the monitors show the path beside it
		}
		s.problem.Store(&problem)
		s.log.Error().Msgf("%s: %v; the file keeps what it has, and tracking goes on", s.flag, err)
		_ = stream.Each(s.queue, func(stream.Block) error { return nil }) // ends only with the ring
	}
}

func (s *saver) observe(block stream.Block, events []tracker.Event) {
	if s.clicker != nil {
		block = s.clicker.mix(block, events)
	}
	if s.queue == nil {
		_ = s.file.Write(block) // Close returns the same error
		return
	}
	if s.problem.Load() != nil {
		return
	}
	format := s.queue.Format()
	frames := int64(len(block.Samples) / format.Channels)
	s.frames, s.lost = s.frames+block.Lost+frames, s.lost+block.Lost
	if !isIdle(block) && !s.queue.Write(block) {
		s.missed += format.Duration(frames)
	}
}

// close finishes the file, and returns an error if it has stopped early.
func (s *saver) close() error {
	if s.queue == nil {
		if err := s.file.Close(); err != nil {
			return fmt.Errorf("%s: %w; the file keeps what it has", s.flag, err)
		}
		return nil
	}
	if s.missed > 0 {
		s.log.Warn().Msgf("%s: the disk was too slow, so %.1f s of the file is silence", s.flag, s.missed.Seconds())
	}
	select {
	case <-s.finished:
	case <-time.After(slowClose):
		s.log.Warn().Msgf("%s: waiting for the disk; if entrain is interrupted, the file lacks its end", s.flag)
		<-s.finished
	}
	if problem := s.problem.Load(); problem != nil {
		return fmt.Errorf("%s: %s is incomplete: %s", s.flag, s.path, *problem)
	}
	return nil
}
