package file

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/convert"
	"github.com/entrain/entrain/stream/internal/wav"
)

// libsndfile stops at a change of format and at most damage, or skips the damage and so shifts all that
// follows. An MP3, FLAC or Ogg file is therefore split into parts that are each intact and of one format.

const (
	// shortestGap, in seconds, is more than the rounding of a part's length.
	shortestGap = 0.002
	// longestGap, in seconds, keeps a wrong count in a header from becoming days of lost samples.
	longestGap = 3600
)

// A part is a stretch of a file that libsndfile can decode from end to end.
type part struct {
	open        func() (decoder, error)
	start       float64 // seconds into the whole
	afterDamage bool
}

// A nextPart function is given the time, in seconds, at which the previous part ended, and its error.
type nextPart func(end float64, ending error) (part, bool)

func inOrder(parts []part) nextPart {
	return func(float64, error) (next part, ok bool) {
		if ok = len(parts) > 0; ok {
			next, parts = parts[0], parts[1:]
		}
		return next, ok
	}
}

// joined decodes parts in turn, in one format. What is missing between them is given as lost samples.
type joined struct {
	format   stream.Format
	next     nextPart
	promised float64 // seconds, or 0 if the file does not say
	cutOff   bool    // the file is known to end too soon

	current decoder
	ending  error   // of the last part
	frames  int64   // given so far, lost ones too
	decoded bool    // some samples were
	skipped float64 // seconds of gaps that were too long to be true
	damage  damageError
}

func (j *joined) Format() stream.Format { return j.format }

func (j *joined) seconds() float64 { return float64(j.frames) / float64(j.format.Rate) }

func (j *joined) Read() (stream.Block, error) {
	for {
		if j.current == nil {
			lost, err := j.openNext()
			if lost > 0 || err != nil {
				return stream.Block{Lost: lost}, err
			}
			continue
		}
		block, err := j.current.Read()
		if err == nil {
			j.frames += int64(len(block.Samples) / j.format.Channels)
			j.decoded = true
			return block, nil
		}
		j.ending = err
		if err := j.Close(); err != nil {
			return stream.Block{}, err
		}
	}
}

// openNext returns the frames that are missing before the next part. A part that cannot be opened leaves
// current nil, and becomes a gap before the one after it.
func (j *joined) openNext() (lost int64, err error) {
	next, ok := j.next(j.seconds()+j.skipped, j.ending)
	if !ok {
		return 0, j.end()
	}
	gap := next.start - j.skipped - j.seconds()
	if gap > longestGap {
		j.skipped, gap = j.skipped+gap, 0
	}
	if gap < shortestGap {
		gap = 0
	}
	if next.afterDamage || gap > 0 && j.ending != nil && !errors.Is(j.ending, io.EOF) {
		j.damage.add(j.seconds(), gap)
	}
	lost = int64(math.Round(gap * float64(j.format.Rate)))
	j.frames += lost
	if d, err := next.open(); err != nil {
		j.ending = err
	} else {
		j.current = convert.To(d, j.format)
	}
	return lost, nil
}

func (j *joined) end() error {
	switch {
	case !j.decoded && j.ending != nil && !errors.Is(j.ending, io.EOF):
		return j.ending
	case !j.decoded:
		return wav.ErrEmpty
	}
	var cutOff error
	if j.cutOff || !errors.Is(j.ending, io.EOF) {
		cutOff = wav.CutOff(j.format, j.frames, int64(j.promised*float64(j.format.Rate)))
	}
	switch {
	case j.damage.places > 0 && cutOff != nil:
		return fmt.Errorf("%w, and %w", j.damage, cutOff)
	case j.damage.places > 0:
		return fmt.Errorf("%w; the rest was read", j.damage)
	case cutOff != nil:
		return cutOff
	}
	return io.EOF
}

func (j *joined) Close() (err error) {
	if j.current != nil {
		err, j.current = j.current.Close(), nil
	}
	return err
}

// commonFormat returns the rate that lasts longest and the most channels, so that little is resampled
// and no channel is lost.
func commonFormat(seconds map[stream.Format]float64) (common stream.Format) {
	atRate := map[int]float64{}
	for format, length := range seconds {
		atRate[format.Rate] += length
		common.Channels = max(common.Channels, format.Channels)
	}
	for rate, length := range atRate {
		if longest := atRate[common.Rate]; length > longest || length == longest && rate > common.Rate {
			common.Rate = rate
		}
	}
	return common
}

// A damageError ends a file that had holes in it. It counts as stream.ErrCutOff, since all that was read
// is sound and it deserves the same warning.
type damageError struct {
	places      int     // 0 if ffmpeg read the file, since it does not say where
	first, lost float64 // seconds
	lastEnd     float64
}

func (e *damageError) add(at, lost float64) {
	if e.places == 0 {
		e.first = at
	}
	if e.places == 0 || at > e.lastEnd {
		e.places++
	}
	e.lost, e.lastEnd = e.lost+lost, at+lost+shortestGap
}

func (e damageError) Is(target error) bool { return target == stream.ErrCutOff }

func (e damageError) Error() string {
	text := "the audio is damaged"
	if e.places == 1 {
		text += fmt.Sprintf(" at %.1f s", e.first)
	} else if e.places > 1 {
		text += fmt.Sprintf(" in %d places, the first at %.1f s", e.places, e.first)
	}
	if e.lost >= 0.005 {
		text += fmt.Sprintf(" (%.2f s lost)", e.lost)
	}
	return text
}
