package file

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// afterID3v2 returns where the ID3v2 tags at an offset end.
func afterID3v2(in *input, at int64) int64 {
	const headerBytes, hasFooter = 10, 0x10
	for head := peek(in, at, headerBytes); bytes.HasPrefix(head, []byte("ID3")); head = peek(in, at, headerBytes) {
		at += headerBytes + int64(head[6]&0x7F)<<21 + int64(head[7]&0x7F)<<14 + int64(head[8]&0x7F)<<7 + int64(head[9]&0x7F)
		if head[5]&hasFooter != 0 {
			at += headerBytes
		}
	}
	return at
}

const id3v1Bytes = 128

// beforeEndTags returns where the ID3v1 and APE tags at the end of a file begin.
func beforeEndTags(in *input) int64 {
	const apeFooterBytes, apeHasHeader = 32, 1 << 31
	end := in.size
	if in.holds(end-id3v1Bytes, "TAG") {
		end -= id3v1Bytes
	}
	if footer := peek(in, end-apeFooterBytes, apeFooterBytes); bytes.HasPrefix(footer, []byte("APETAGEX")) {
		end -= int64(binary.LittleEndian.Uint32(footer[12:]))
		if binary.LittleEndian.Uint32(footer[20:])&apeHasHeader != 0 {
			end -= apeFooterBytes
		}
	}
	return max(end, 0)
}

// holdsTag reports whether a tag lies between two offsets, as it does where files were joined.
func holdsTag(in *input, from, to int64) bool {
	marks := []string{"ID3\x02\x00", "ID3\x03\x00", "ID3\x04\x00", "APETAGEX", "LYRICSBEGIN"}
	return in.holds(to-id3v1Bytes, "TAG") || slices.ContainsFunc(marks, func(mark string) bool { return in.find(from, to, mark, nil) >= 0 })
}
