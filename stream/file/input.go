package file

import (
	"bytes"
	"errors"
	"io"
)

// bufferBytes is more than any MPEG frame or Ogg page.
const bufferBytes = 128 << 10

// A buffered file serves the many small reads of a decoder or a scan.
type buffered struct {
	from     io.ReaderAt
	err      error // the first failure to read, which a decoder takes for the end of the file
	buffer   []byte
	bufferAt int64
}

func (b *buffered) readAt(dst []byte, at int64) int {
	n, err := b.from.ReadAt(dst, at)
	if b.err == nil && !errors.Is(err, io.EOF) {
		b.err = err
	}
	return n
}

func (b *buffered) view(at int64, n int) []byte {
	if at < b.bufferAt || at+int64(n) > b.bufferAt+int64(len(b.buffer)) {
		if length := max(bufferBytes, n); cap(b.buffer) < length {
			b.buffer = make([]byte, length)
		}
		b.buffer, b.bufferAt = b.buffer[:b.readAt(b.buffer[:cap(b.buffer)], at)], at
	}
	rest := b.buffer[at-b.bufferAt:]
	return rest[:min(n, len(rest))]
}

// An input is a stretch of a file, which libsndfile can read as if it were the whole.
type input struct {
	file         *buffered
	header       []byte // comes before the stretch
	offset, size int64  // size counts the header
	hidesEnd     bool   // a seek from the end fails, as it does on a pipe
	position     int64
}

func newInput(from io.ReaderAt, size int64) *input {
	return &input{file: &buffered{from: from}, size: size}
}

// section returns a part of an input that has no header.
func (in *input) section(from, to int64) *input {
	return &input{file: in.file, offset: in.offset + from, size: max(0, min(to, in.size)-from)}
}

// endsAt makes a member's end of an offset in the input.
func (in *input) endsAt(at int64) func() int64 { return func() int64 { return in.offset + at } }

// after returns the input with a header before it.
func (in *input) after(header []byte) *input {
	length := int64(len(header))
	return &input{file: in.file, header: header, offset: in.offset - length, size: in.size + length}
}

// view returns n bytes at an offset, or fewer at the end of the header or the input. They are valid until
// the file is next read.
func (in *input) view(at int64, n int) []byte {
	switch {
	case at < 0 || at >= in.size:
		return nil
	case at < int64(len(in.header)):
		return in.header[at:min(int(at)+n, len(in.header))]
	}
	return in.file.view(in.offset+at, int(min(int64(n), in.size-at)))
}

// peek returns a copy of n bytes at an offset, with zeros for those that cannot be read.
func peek(in *input, at int64, n int) []byte {
	data := make([]byte, n)
	copy(data, in.view(at, n))
	return data
}

func (in *input) holds(at int64, mark string) bool { return string(in.view(at, len(mark))) == mark }

// find returns the first offset in [from, to) that holds mark and passes accept, which may be nil, or -1.
func (in *input) find(from, to int64, mark string, accept func(at int64) bool) int64 {
	const step = 4096
	for from < min(to, in.size) {
		i := bytes.Index(in.view(from, int(min(step, to-from))+len(mark)-1), []byte(mark))
		switch {
		case i < 0:
			from += step
		case accept == nil || accept(from+int64(i)):
			return from + int64(i)
		default:
			from += int64(i) + 1
		}
	}
	return -1
}

// skipZeros returns the offset of the next byte that is not zero.
func (in *input) skipZeros(at int64) int64 {
	for {
		data := in.view(at, 4096)
		rest := bytes.TrimLeft(data, "\x00")
		if at += int64(len(data) - len(rest)); len(rest) > 0 || len(data) == 0 {
			return at
		}
	}
}

func (in *input) read(dst []byte) (n int) {
	dst = dst[:max(0, min(int64(len(dst)), in.size-in.position))]
	if in.position < int64(len(in.header)) {
		n = copy(dst, in.header[in.position:])
	}
	if rest, at := dst[n:], in.position+int64(n); len(rest) >= bufferBytes/4 { // too long to gain by the buffer
		n += in.file.readAt(rest, in.offset+at)
	} else {
		n += copy(rest, in.view(at, len(rest)))
	}
	in.position += int64(n)
	return n
}

// seek returns the new position, or -1.
func (in *input) seek(offset int64, whence int) int64 {
	switch whence {
	case io.SeekCurrent:
		offset += in.position
	case io.SeekEnd:
		offset += in.size
	}
	if offset < 0 || whence == io.SeekEnd && in.hidesEnd {
		return -1
	}
	in.position = offset
	return offset
}
