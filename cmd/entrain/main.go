// Entrain is a real-time beat tracker. It listens to a sound card, a file or a pipe, and announces
// each beat as it sounds. Run "entrain help" for its commands.
package main

import (
	"context"
	"os"

	"github.com/entrain/entrain/cmd/entrain/internal/cli"
	"github.com/entrain/entrain/stream/device"
)

func main() {
	device.ServeIfWorker()
	cli.Main(func(ctx context.Context) error {
		return execute(ctx, newRootCommand(), os.Args[1:])
	})
}
