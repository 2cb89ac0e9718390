package wav

import (
	"bytes"
	"io"
)

// SignatureBytes is the length of the start of a header: RIFF, a size, and WAVE.
const SignatureBytes = 12

// IsSignature reports whether data starts as a header does. Eight bytes must match, which audio does not do by chance.
func IsSignature(data []byte) bool { return len(data) >= SignatureBytes && mayBeSignature(data) }

// mayBeSignature is IsSignature for as much of the signature as data holds.
func mayBeSignature(data []byte) bool {
	agrees := func(at int, mark string) bool {
		held := data[min(at, len(data)):min(at+len(mark), len(data))]
		return string(held) == mark[:len(held)]
	}
	return (agrees(0, "RIFF") || agrees(0, "RIFX") || agrees(0, "RF64") || agrees(0, "BW64")) && agrees(8, "WAVE")
}

// beforeSignature returns how many of data's bytes are surely not part of a signature, and whether a whole one follows them.
func beforeSignature(data []byte) (n int, found bool) {
	const markAt = SignatureBytes - len("WAVE")
	for at := 0; at+SignatureBytes <= len(data); at++ {
		skip := bytes.Index(data[at+markAt:], []byte("WAVE"))
		if skip < 0 {
			break
		}
		if at += skip; IsSignature(data[at:]) {
			return at, true
		}
	}
	n = max(0, len(data)-SignatureBytes+1)
	for n < len(data) && !mayBeSignature(data[n:]) {
		n++
	}
	return n, false
}

// A splitter reads its input up to the next header. The header is looked for among the samples, since
// a program that writes to a pipe cannot state a length, and one that is killed does not keep to it.
type splitter struct {
	r      io.Reader
	buffer []byte
	unread []byte // the end of buffer
	err    error  // of r, after unread
}

// Read returns io.EOF at a header, as at the end of the input.
func (s *splitter) Read(dst []byte) (int, error) {
	for {
		n, found := beforeSignature(s.unread)
		if s.err != nil && !found {
			n = len(s.unread)
		}
		switch {
		case n > 0:
			n = copy(dst, s.unread[:n])
			s.unread = s.unread[n:]
			return n, nil
		case found:
			return 0, io.EOF
		case s.err != nil:
			return 0, s.err
		}
		s.fill()
	}
}

func (s *splitter) fill() {
	held := copy(s.buffer, s.unread)
	var n int
	n, s.err = s.r.Read(s.buffer[held:])
	s.unread = s.buffer[:held+n]
}

func (s *splitter) atHeader() bool { return IsSignature(s.unread) }

// headerReader reads a splitter's input with no regard to signatures.
type headerReader struct{ *splitter }

func (h headerReader) Read(dst []byte) (int, error) {
	for len(h.unread) == 0 {
		if h.err != nil {
			return 0, h.err
		}
		h.fill()
	}
	n := copy(dst, h.unread)
	h.unread = h.unread[n:]
	return n, nil
}
