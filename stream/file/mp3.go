package file

import (
	"math"
	"slices"
	"time"

	"github.com/entrain/entrain/stream"
)

const (
	// syncFrames in a row are taken for audio. Chance gives one frame header in every few kilobytes.
	syncFrames = 4
	// sureFrames in a row are needed in a file that does not begin with them.
	sureFrames = 32
)

// An mpegRun is whole frames of one kind, with nothing between them.
type mpegRun struct {
	kind     mpegKind
	from, to int64
	frames   int64
	hole     int64 // bytes before it that are neither frames nor tags
}

// An mp3 is the layout of a file of MPEG audio in any layer.
type mp3 struct {
	in       *input // from the first frame
	header   vbrHeader
	runs     []mpegRun
	frames   int64
	partial  bool // it ends inside a frame
	trailing bool // something other than a frame follows the last one
}

// findMP3 returns nil unless in holds MPEG audio, apart from its tags.
func findMP3(in *input) *mp3 {
	start := afterID3v2(in, 0)
	in = in.section(start, max(start, beforeEndTags(in)))
	_, length := mpegFrameAt(in, 0)
	if _, described := vbrHeaderAt(in, 0); length > 0 && described || mpegFramesFollow(in, 0, syncFrames) {
		return scanMP3(in)
	}
	// A tag may be followed by padding, and a saved stream may begin inside a frame.
	if hasOtherSignature(in) {
		return nil
	}
	const longestLead = 8 << 10
	start = in.skipZeros(0)
	if start = in.find(start, start+longestLead, "\xFF", func(at int64) bool { return mpegFramesFollow(in, at, sureFrames) }); start < 0 {
		return nil
	}
	return scanMP3(in.section(start, in.size))
}

// hasOtherSignature reports whether in begins as a container that can hold MPEG frames end to end, or as
// one of samples that may look like them.
func hasOtherSignature(in *input) bool {
	others := []string{"????moov", "????mdat", "????wide", "????free", "????skip", "RIFF", "riff", "FORM", ".snd", "\x00\x00\x01\xBA"}
	return isSignature(in, 0) || slices.ContainsFunc(others, func(pattern string) bool { return in.matches(0, pattern) })
}

func scanMP3(in *input) *mp3 {
	m := &mp3{in: in}
	for at := int64(0); at < in.size && !isSignature(in, at); at = findStart(in, at, syncFrames) {
		run := mpegRun{from: at}
		run.kind, _ = mpegFrameAt(in, at)
		header, described := vbrHeaderAt(in, at)
		if described {
			_, length := mpegFrameAt(in, at)
			run.from += length
		}
		if at == 0 {
			m.header = header
		} else if last := m.runs[len(m.runs)-1]; !described && last.kind == run.kind && !holdsTag(in, max(last.from, last.to-longestMPEGFrame), at) {
			run.hole = at - last.to
		}
		m.partial = run.extend(in)
		m.runs, m.frames = append(m.runs, run), m.frames+run.frames
		at, m.trailing = run.to, run.to < in.size
		if m.partial {
			break
		}
	}
	return m
}

const longestMPEGFrame = 2881

// extend takes in all the frames that follow, and reports whether the input ends inside one.
func (r *mpegRun) extend(in *input) (partial bool) {
	for r.to = r.from; ; r.frames++ {
		kind, length := mpegFrameAt(in, r.to)
		if length == 0 || kind != r.kind {
			return r.to > in.size || in.size-r.to < 4 && in.holds(r.to, "\xFF")
		}
		if r.to+length > in.size {
			return true
		}
		r.to += length
	}
}

// lostFrames returns how many frames each run's hole has cost, and whether the end is missing too.
func (m *mp3) lostFrames() (lost []float64, cutOff bool) {
	const slack = 1 // encoders disagree on whether the header's own frame counts
	var holeBytes, frameBytes int64
	for _, run := range m.runs {
		holeBytes, frameBytes = holeBytes+run.hole, frameBytes+run.to-run.from
	}
	missing := m.header.frames - m.frames
	endIsThere := !m.trailing || m.header.bytes > 0 && m.runs[len(m.runs)-1].to >= m.header.bytes
	framesPerByte := float64(m.frames) / float64(max(frameBytes, 1))
	if m.header.frames > 0 && missing >= 0 && holeBytes > 0 && endIsThere {
		framesPerByte, missing = float64(missing)/float64(holeBytes), 0
	}
	for _, run := range m.runs {
		frames := math.Round(float64(run.hole) * framesPerByte)
		lost, missing = append(lost, frames), missing-int64(frames)
	}
	return lost, missing > slack || m.partial && m.frames != m.header.frames
}

func (m *mp3) open() (member, error) {
	lost, cutOff := m.lostFrames()
	first := m.runs[0]
	length := time.Duration(first.kind.seconds(float64(first.frames)) * float64(time.Second))
	whole := member{Info: Info{Length: length}, end: m.in.endsAt(m.runs[len(m.runs)-1].to)}
	if len(m.runs) == 1 && m.header.isXing && m.header.frames == m.frames {
		d, err := openMPEG(m.in.section(0, first.to), 0)
		whole.decoder = d
		return whole, err
	}
	var parts []part
	seconds := map[stream.Format]float64{}
	start := -float64(first.kind.codecDelay()) / float64(first.kind.Rate)
	for i, run := range m.runs {
		start += run.kind.seconds(lost[i])
		delay := int(math.Round(max(0, -start) * float64(run.kind.Rate)))
		parts = append(parts, part{start: start, afterDamage: run.hole > 0, open: func() (decoder, error) {
			return openMPEG(m.in.section(run.from, run.to), delay)
		}})
		start += run.kind.seconds(float64(run.frames))
		seconds[run.kind.Format] += run.kind.seconds(float64(run.frames))
	}
	whole.decoder = &joined{format: commonFormat(seconds), next: inOrder(parts), cutOff: cutOff, promised: first.kind.seconds(float64(m.header.frames))}
	return whole, nil
}

// openMPEG decodes whole frames, less the first delay sample frames.
func openMPEG(in *input, delay int) (decoder, error) {
	// Knowing the size, libsndfile would guess the length from the first frame's bit rate, and stop there.
	in.hidesEnd = true
	d, err := openSndfile(in)
	if err != nil {
		return nil, err
	}
	return &shifted{decoder: d, early: int64(delay)}, nil
}
