package device_test

import (
	"context"
	"fmt"
	"time"

	"github.com/entrain/entrain/stream"
	"github.com/entrain/entrain/stream/device"
)

// This needs a sound card, so it has no output to check.
func Example() {
	device.ServeIfWorker() // the first thing in main

	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	in, err := device.Open(ctx, device.Options{Device: "usb"})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer func() { _ = in.Close() }()
	fmt.Println(stream.Each(in, func(block stream.Block) error {
		fmt.Println(len(block.Samples), "samples, heard at", block.Heard)
		return nil
	}))
}
