package plots

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"os"
	"slices"
)

// A signature at the very end of a file tells a plot, which may be replaced, from a user's own picture.
// An editor that saves the plot again does not keep it there.
const (
	svgSignature = "<!-- plotted by entrain -->\n"
	pngText      = "tEXtSoftware\x00entrain"
	pngEnd       = "\x00\x00\x00\x00IEND\xae\x42\x60\x82"
)

// pngSignature is a text chunk, and the chunk that ends every PNG.
func pngSignature() []byte {
	const typeBytes = 4
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(pngText)-typeBytes)), pngText...)
	return append(binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE([]byte(pngText))), pngEnd...)
}

// signed returns a PNG or an SVG with its signature.
func signed(picture []byte) []byte {
	if body, isPNG := bytes.CutSuffix(picture, []byte(pngEnd)); isPNG {
		return slices.Concat(body, pngSignature())
	}
	return slices.Concat(picture, []byte(svgSignature))
}

// IsPlot reports whether the file at path is as Save wrote it.
func IsPlot(path string) bool {
	end := make([]byte, max(len(svgSignature), len(pngSignature())))
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	_, err = io.ReadFull(io.NewSectionReader(f, max(0, info.Size()-int64(len(end))), int64(len(end))), end)
	return err == nil && (bytes.HasSuffix(end, []byte(svgSignature)) || bytes.HasSuffix(end, pngSignature()))
}
