package file_test

import (
	"context"
	"fmt"

	"github.com/entrain/entrain/stream/file"
)

func ExampleOpen() {
	src, err := file.Open(context.Background(), "missing.flac")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = src.Close() }()
	fmt.Println(src.Format().Rate, "Hz")
	// Output: missing.flac: no such file or directory
}
