package file

/*
#cgo pkg-config: sndfile
#cgo CFLAGS: -O3
#include <stdint.h>
#include <sndfile.h>

SNDFILE *open_virtual(uintptr_t input, SF_INFO *info);

// libsndfile's own conversion reads a few kilobytes a system call, and is not vectorised.
static sf_count_t read_through_shorts(SNDFILE *file, float *restrict dst, short *restrict shorts, sf_count_t samples) {
	sf_count_t n = sf_read_short(file, shorts, samples);
	for (sf_count_t i = 0; i < n; i++) dst[i] = shorts[i] * (1.0f / 32768);
	return n;
}
*/
import "C"

import (
	"fmt"
	"io"
	"math"
	"runtime/cgo"
	"slices"
	"strings"
	"sync"
	"time"
	"unsafe"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// usualBlock is how many samples are decoded at once: enough to hide the cost of the call, and few
// enough to stay in the processor's cache.
const usualBlock = 32 << 10

// opening guards the global in which libsndfile keeps the reason for a failed open.
var opening sync.Mutex

// A refusedError is libsndfile's reason for not opening a file, which ffmpeg may yet read.
type refusedError struct{ reason string }

func (e *refusedError) Error() string { return e.reason }

type sndfile struct {
	handle   *C.SNDFILE
	input    cgo.Handle
	format   stream.Format
	promised int64 // frames, or 0 if the header does not say
	frames   int64 // read so far
	failure  string
	samples  []float32
	shorts   []int16 // only for 16-bit files
}

func openSndfile(in *input) (*sndfile, error) {
	opening.Lock()
	defer opening.Unlock()
	var info C.SF_INFO
	s := &sndfile{input: cgo.NewHandle(in)}
	if s.handle = C.open_virtual(C.uintptr_t(s.input), &info); s.handle == nil {
		s.input.Delete()
		return nil, &refusedError{lastError(nil)}
	}
	s.format = stream.Format{Rate: int(info.samplerate), Channels: int(info.channels)}
	if err := s.format.Validate(); err != nil {
		_ = s.Close() // the format's fault is the one to report
		return nil, err
	}
	// The length of MPEG audio is libsndfile's guess; mp3.go counts the frames.
	isMPEG := info.format&C.SF_FORMAT_SUBMASK >= C.SF_FORMAT_MPEG_LAYER_I && info.format&C.SF_FORMAT_SUBMASK <= C.SF_FORMAT_MPEG_LAYER_III
	if info.frames != C.SF_COUNT_MAX && !isMPEG {
		s.promised = int64(info.frames)
	}
	s.samples = make([]float32, usualBlock-usualBlock%s.format.Channels)
	if info.format&C.SF_FORMAT_SUBMASK == C.SF_FORMAT_PCM_16 {
		s.shorts = make([]int16, len(s.samples))
	}
	return s, nil
}

func lastError(handle *C.SNDFILE) string {
	return strings.TrimRight(strings.TrimPrefix(C.GoString(C.sf_strerror(handle)), "Error : "), ". ")
}

func (s *sndfile) Format() stream.Format { return s.format }

// length is 0 unless the header states it.
func (s *sndfile) length() time.Duration {
	const century = 100 * 365 * 24 * time.Hour // a Duration holds little more
	return s.format.Duration(min(s.promised, s.format.Frames(century)))
}

func (s *sndfile) Read() (stream.Block, error) {
	if s.failure != "" { // what it would decode after an error is no longer at its true time
		return stream.Block{}, s.ending()
	}
	dst, want := (*C.float)(&s.samples[0]), C.sf_count_t(len(s.samples))
	if left := s.promised - s.frames; left > 0 { // a decoder that is asked for more runs on into what follows
		want = min(want, C.sf_count_t(min(left, usualBlock)*int64(s.format.Channels)))
	}
	var n C.sf_count_t
	if s.shorts != nil {
		n = C.read_through_shorts(s.handle, dst, (*C.short)(&s.shorts[0]), want)
	} else {
		n = C.sf_read_float(s.handle, dst, want)
	}
	if n < want && C.sf_error(s.handle) != C.SF_ERR_NO_ERROR {
		s.failure = lastError(s.handle)
	}
	frames := int(n) / s.format.Channels
	if frames <= 0 {
		return stream.Block{}, s.ending()
	}
	s.frames += int64(frames)
	return stream.Block{Samples: s.samples[:frames*s.format.Channels]}, nil
}

// shortened reports whether libsndfile has logged that it trimmed the file's length to what is there.
func (s *sndfile) shortened() bool {
	log := s.log()
	for line := range strings.Lines(log) {
		chunk, sizes, _ := strings.Cut(line, ":")
		var claimed, found int64
		if _, err := fmt.Sscanf(sizes, "%d (should be %d)", &claimed, &found); err != nil {
			continue
		}
		// AIFF, WAV and CAF, Wave64, AU. A program that wrote to a pipe claims nothing, or nearly 2 GB.
		if slices.Contains([]string{"SSND", "data", "riff", "Data Size"}, strings.TrimSpace(chunk)) {
			const placeholder = 0x7F000000
			if claimed > found && (claimed < placeholder || claimed > placeholder+1<<24) && claimed != math.MaxUint32 {
				return true
			}
		}
	}
	log = strings.ToLower(log)
	return strings.Contains(log, "end-of-stream") || strings.Contains(log, "truncated")
}

func (s *sndfile) ending() error {
	switch {
	case s.frames == 0 && s.failure != "":
		return fmt.Errorf("cannot be decoded: %s", s.failure)
	case s.frames == 0:
		return wav.ErrEmpty
	case s.frames < s.promised, s.promised == 0 && s.failure != "", s.shortened():
		return wav.CutOff(s.format, s.frames, s.promised)
	}
	return io.EOF
}

func (s *sndfile) log() string {
	text := make([]byte, 16<<10)
	n := C.sf_command(s.handle, C.SFC_GET_LOG_INFO, unsafe.Pointer(&text[0]), C.int(len(text)))
	return string(text[:n])
}

func (s *sndfile) Close() error {
	if s.handle == nil {
		return nil
	}
	code := C.sf_close(s.handle)
	s.handle = nil
	s.input.Delete()
	if code != 0 {
		return fmt.Errorf("closing: %s", C.GoString(C.sf_error_number(code)))
	}
	return nil
}
