package record_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/file"
	"github.com/entrain/entrain/stream/record"
)

func Example() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "set.wav")

	recording, err := record.Create(path, stream.Format{Rate: 48000, Channels: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(recording.Write(stream.Block{Lost: 480, Samples: []float32{0.1, 0.2}}), recording.Close())

	src, err := file.Open(context.Background(), path)
	if err != nil {
		panic(err)
	}
	block, err := src.Read()
	fmt.Println(block.Lost, block.Samples, err, src.Close())
	// Output:
	// <nil> <nil>
	// 480 [0.1 0.2] <nil> <nil>
}
