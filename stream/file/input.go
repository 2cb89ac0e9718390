package file

import (
	"errors"
	"io"
)

// bufferBytes is more than any MPEG frame or Ogg page.
const bufferBytes = 128 << 10

// An input is buffered, seekable bytes, for libsndfile and for the scans of frames and pages.
type input struct {
	from io.ReaderAt
	size int64
	err  error // the first failure to read, which libsndfile takes for the end
	// hidesEnd makes a seek from the end fail, as it does on a pipe.
	hidesEnd bool

	position int64
	buffer   []byte
	bufferAt int64
}

func newInput(from io.ReaderAt, size int64) *input { return &input{from: from, size: size} }

// view returns n bytes at an offset, or fewer at the end. They are valid until the next call.
func (in *input) view(at int64, n int) []byte {
	if at < 0 || at >= in.size {
		return nil
	}
	end := min(at+int64(n), in.size)
	if at < in.bufferAt || end > in.bufferAt+int64(len(in.buffer)) {
		length := int(min(max(bufferBytes, int64(n)), in.size-at))
		if cap(in.buffer) < length {
			in.buffer = make([]byte, length)
		}
		in.buffer, in.bufferAt = in.buffer[:in.readAt(in.buffer[:length], at)], at
	}
	return in.buffer[at-in.bufferAt : min(end-in.bufferAt, int64(len(in.buffer)))]
}

func (in *input) readAt(dst []byte, at int64) int {
	n, err := in.from.ReadAt(dst, at)
	if in.err == nil && !errors.Is(err, io.EOF) {
		in.err = err
	}
	return n
}

func (in *input) read(dst []byte) (n int) {
	if len(dst) >= bufferBytes/4 && in.position < in.size { // too long to gain by the buffer
		n = in.readAt(dst[:min(int64(len(dst)), in.size-in.position)], in.position)
	} else {
		n = copy(dst, in.view(in.position, len(dst)))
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
