//go:build !linux

package printer

import "io"

// A reader is the far end of a pipe. Here it shows itself only when a write blocks or fails.
type reader struct{}

func readerOf(io.Writer) reader { return reader{} }
func (reader) behind() bool     { return false }
func (reader) gone() bool       { return false }
