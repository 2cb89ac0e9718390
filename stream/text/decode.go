// Package text is the one place that decodes the text that users bring, as editors and
// spreadsheets really save it.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const sniffBytes = 256

var errBinary = errors.New("not a text file; save it as plain text or CSV")

// ReadFile returns a file's text as UTF-8 with "\n" line ends, or refuses a file of more than
// maxBytes. It reads UTF-8, UTF-16 and UTF-32. A legacy code page cannot be told from its bytes,
// so its ASCII is kept and the rest becomes U+FFFD, for the caller to refuse where it matters.
func ReadFile(path string, maxBytes int64) (string, error) {
	content, err := readWithin(path, maxBytes)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return string(content), nil
}

func readWithin(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	// Counted as it is read, since a pipe has no size to ask for.
	limited := &io.LimitedReader{R: file, N: maxBytes + 1}
	content, err := io.ReadAll(NewReader(limited))
	if limited.N == 0 {
		return nil, fmt.Errorf("larger than the limit of %g MiB", float64(maxBytes)/(1<<20))
	}
	return content, err
}

// NewReader decodes a stream of any length as ReadFile does a file. It reads the stream's start at once.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return failingReader{err}
	}
	if err := otherFormat(start); err != nil {
		return failingReader{err}
	}
	return transform.NewReader(buffered, transform.Chain(detect(start).NewDecoder(), &lineEnds{}))
}

// failingReader returns an error that was found at the start of the stream.
type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

func detect(start []byte) encoding.Encoding {
	marked := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case marked("\xff\xfe"), marked("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	}
	// UTF-16 without a mark shows in the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(start) / 4; {
	case zeros[1] > most && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > most && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return unicode.UTF8BOM
}

// lineEnds turns "\r\n" and "\r" into "\n", and stops at the first sign of a binary file.
type lineEnds struct{ afterReturn bool }

func (l *lineEnds) Reset() { l.afterReturn = false }

func (l *lineEnds) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		b := src[read]
		secondHalf := l.afterReturn && b == '\n'
		l.afterReturn = b == '\r'
		switch {
		case b == 0:
			return written, read, errBinary
		case secondHalf:
			continue
		case b == '\r':
			b = '\n'
		}
		dst[written] = b
		written++
	}
	return written, read, nil
}
