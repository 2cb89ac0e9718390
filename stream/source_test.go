package stream_test

import (
	"fmt"
	"time"

	"github.com/entrain/entrain/stream"
)

func ExampleFormat() {
	format := stream.Format{Rate: 192000, Channels: 2}
	year := format.Frames(365 * 24 * time.Hour)
	fmt.Println(year, format.Duration(year+96))
	fmt.Println(stream.Format{Rate: 100, Channels: 2}.Validate())
	// Output:
	// 6054912000000 8760h0m0.0005s
	// a sample rate of 100 Hz is outside the limits of 4000 to 768000 Hz
}
