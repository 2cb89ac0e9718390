package file

import (
	"bytes"
	"strings"
	"testing"
)

func TestTagsAreLeftOutOfAnMP3(t *testing.T) {
	id3v2, frames := "ID3\x04\x00\x00\x00\x00\x01\x00"+strings.Repeat("t", 128), "\xff\xfb\x90\x00"+strings.Repeat("\x00", 400)
	ape := "APETAGEX\xd0\x07\x00\x00\x20\x00\x00\x00" + strings.Repeat("\x00", 16)
	data := id3v2 + id3v2 + frames + ape + "TAG" + strings.Repeat(" ", 125)
	m, ok := findMP3(strings.NewReader(data), int64(len(data)))
	if !ok || data[m.start:m.end] != frames || m.measured || m.frameSize != 1152 {
		t.Errorf("got %+v, %v", m, ok)
	}
}

func FuzzContainers(f *testing.F) {
	f.Add([]byte("ID3\x04\x00\x00\x00\x00\x00\x00\xff\xfb\x90\x00Xing\x00\x00\x00\x03\x00\x00\x00\x01\x00\x00\x00\x01"))
	f.Add([]byte("caff\x00\x01\x00\x00data\x00\x00\x00\x00\x00\x00\x00\x09x"))
	f.Add([]byte("OggS\x00\x02........1111....OggS\x00\x04........2222...."))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, size := bytes.NewReader(data), int64(len(data))
		m, isMP3 := findMP3(r, size)
		if isMP3 && (m.start < 0 || m.end > size || m.start >= m.end) {
			t.Errorf("frames from %d to %d of %d bytes", m.start, m.end, size)
		}
		if chain, caf := isOggChain(r, size), isCutOffCAF(r, size); chain && caf || isMP3 && (chain || caf) {
			t.Error("it is taken for two kinds of file")
		}
	})
}
