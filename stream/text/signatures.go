package text

import (
	"bytes"
	"errors"
)

// otherFormat names the file that users most often bring in place of text, by its first bytes, or returns nil.
func otherFormat(start []byte) error {
	begins := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch isZip := begins("PK\x03\x04"); {
	case isZip && bytes.Contains(start, []byte(".npy")):
		return errors.New("is a NumPy .npz archive, which may hold several arrays; save the one that you want with numpy.save, or as CSV")
	case isZip, begins("\xd0\xcf\x11\xe0"):
		return errors.New("is a workbook, a document or a zip archive, not a text file; save it as plain text or CSV")
	case begins("\x1f\x8b"):
		return errors.New("is compressed with gzip; unpack it first")
	case begins("MATLAB 5.0 MAT"), begins("MATLAB 7.3 MAT"), begins("\x89HDF"):
		return errors.New("is a MATLAB or HDF5 file, not a text file; export the array as CSV")
	case begins(`{\rtf`):
		return errors.New("is rich text (RTF); save it as plain text")
	}
	return nil
}
