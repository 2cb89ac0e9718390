package file

import (
	"cmp"
	"errors"
	"io"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/internal/wav"
)

// A decoder is a source whose errors do not yet name the file, and which leaves the file open.
type decoder = stream.Source

// A member is one of the files that were joined into a file: nearly always the only one.
type member struct {
	decoder
	Info
	end    func() int64 // its offset in the whole file, which some know only once they are decoded
	cutOff bool         // it ends too soon, although its decoder will not say so
}

// openMember chooses the decoder for what in begins with.
func (s *source) openMember(in *input) (m member, err error) {
	// libsndfile refuses a file that has a second header.
	if end, _ := statedEnd(in); end > 0 && isSignature(in, end) {
		in = in.section(0, end)
	}
	bytes := io.NewSectionReader(s.file, in.offset, in.size)
	switch header, headerErr := wav.ReadHeader(bytes); {
	case errors.Is(headerErr, wav.ErrEmpty), errors.As(headerErr, new(*wav.LimitError)):
		return m, headerErr
	case headerErr == nil:
		m, err = openWAV(in, header, bytes, s.warn)
	case errors.Is(headerErr, wav.ErrCompressed):
		m, err = openCompressedWAV(in, header)
	default:
		m, err = openNative(in)
	}
	if refusal, ok := errors.AsType[*refusedError](err); ok && in.file.err == nil {
		return s.openFFmpeg(in, refusal)
	} else if err != nil {
		return m, cmp.Or(in.file.err, err)
	}
	if err = s.checkTrack(1); err != nil {
		_ = m.Close() // it was only opened
	}
	return m, err
}

// openNative opens whatever libsndfile decodes.
func openNative(in *input) (member, error) {
	if start := afterID3v2(in, 0); in.matches(start, flacSignature) {
		return openFLAC(in.section(start, in.size))
	}
	if in.holds(0, "OggS") {
		return openOgg(in)
	}
	if m := findMP3(in); m != nil {
		return m.open()
	}
	return openPlain(in)
}

// openPlain leaves all to libsndfile.
func openPlain(in *input) (member, error) {
	d, err := openSndfile(in)
	if err != nil {
		return member{}, err
	}
	stated, _ := statedEnd(in)
	end := func() int64 { return in.offset + max(stated, afterChunks(in, in.position)) }
	return member{decoder: d, Info: Info{Length: d.length()}, end: end}, nil
}

// openWAV uses our own reader, on samples, where libsndfile would miss something: the length, the padding,
// the gaps that are marked, how much is gone, or a WAV that follows one of unknown length.
func openWAV(in *input, h wav.Header, samples io.Reader, warn func(error)) (member, error) {
	held := in.size - h.DataOffset
	if h.DataBytes != wav.UnknownLength && h.DataBytes <= held && h.Encoding != wav.Int24In32 && !h.MarksGaps {
		return openPlain(in.section(0, afterChunks(in, h.DataOffset+h.DataBytes)))
	}
	if h.DataBytes != wav.UnknownLength {
		held = min(held, h.DataBytes)
	}
	length := h.Format.Duration(held / int64(h.Encoding.Bytes()*h.Format.Channels))
	return member{decoder: wav.NewSequence(samples, h, warn), Info: Info{Length: length}, end: in.endsAt(in.size)}, nil
}

// openCompressedWAV treats MPEG audio in a WAV as it does an MP3.
func openCompressedWAV(in *input, header wav.Header) (member, error) {
	end := header.DataOffset + header.DataBytes
	if header.DataBytes == wav.UnknownLength {
		end = in.size
	}
	frames := findMP3(in.section(header.DataOffset, end))
	if frames == nil {
		return openPlain(in)
	}
	m, err := frames.open()
	m.end, m.cutOff = in.endsAt(max(end, header.FileBytes)), end > in.size
	return m, err
}
