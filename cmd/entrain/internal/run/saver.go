package run

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/rs/zerolog"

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
	flag    string
	file    blockFile
	clicker *clicker // nil for a plain recording
	log     *zerolog.Logger

	// On a live input the disk has a goroutine of its own, behind a ring.
	queue    *ring.Ring
	finished chan struct{}
	missed   time.Duration // what the ring had no room for
}

type blockFile interface {
	Write(stream.Block) error
	Close() error
}

// Savers are the audio files that a run writes. Their failure never stops the tracking.
type Savers []*saver

// Save starts a recording of exactly what the tracker hears, and a copy with a click on each beat.
// Either path may be empty.
func Save(recordPath, clickPath string, format stream.Format, live bool, log *zerolog.Logger) (Savers, error) {
	if err := cmp.Or(checkWritable("--record", recordPath), checkWritable("--click", clickPath)); err != nil {
		return nil, err
	}
	var all Savers
	if recordPath != "" {
		file, err := record.Create(recordPath, format)
		if err != nil {
			return nil, fmt.Errorf("--record: %w", err)
		}
		all = append(all, (&saver{flag: "--record", file: file, log: log}).start(format, live))
	}
	if clickPath != "" {
		file, err := record.Create16(clickPath, format)
		if err != nil {
			return nil, cmp.Or(fmt.Errorf("--click: %w", err), all.Close())
		}
		all = append(all, (&saver{flag: "--click", file: file, clicker: newClicker(format), log: log}).start(format, live))
	}
	return all, nil
}

// checkWritable tries a path without harm, so that a mistake in one does not empty the other.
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
	} else if !s.queue.Write(block) {
		format := s.queue.Format()
		s.missed += format.Duration(int64(len(block.Samples) / format.Channels))
	}
}

// close finishes the file. A live run has logged its failures as they came, and they are not its
// result: a supervisor that restarted it would overwrite the recording.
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
	return nil
}
