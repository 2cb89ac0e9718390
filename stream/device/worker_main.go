package device

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/internal/child"
)

// firstAudioLimit is generous, since PulseAudio may first play out two seconds that it has buffered.
const firstAudioLimit = 5 * time.Second

// served says that a copy of this program would act as a worker, and not start over.
var served atomic.Bool

// ServeIfWorker must be the first call in main, or in TestMain. It returns at once, unless this
// process was started as a worker: then it does that job, and exits.
func ServeIfWorker() {
	served.Store(true)
	argument, answers := child.AsWorker(workerName)
	if answers == nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // until the parent closes it, or dies
		cancel()
		time.Sleep(stopLimit) // a driver may hang
		os.Exit(0)
	}()
	if err := serve(ctx, argument, answers); err != nil {
		_ = json.NewEncoder(answers).Encode(greeting{Problem: err.Error()}) // the parent may be gone
	}
	closePortAudio()
	os.Exit(0)
}

// serve returns an error only in place of the greeting.
func serve(ctx context.Context, argument string, answers io.Writer) error {
	var req request
	if err := json.Unmarshal([]byte(argument), &req); err != nil {
		return err
	}
	inputs, err := openCatalog(ctx)
	if err != nil {
		return err
	}
	hello := greeting{Inputs: inputs.inputs}
	if req.List {
		return json.NewEncoder(answers).Encode(hello)
	}
	chosen, err := req.resolve(inputs)
	if err != nil {
		return err
	}
	hello.Chosen, hello.Heard, hello.Format, hello.Warning = chosen.input, chosen.input, chosen.format, chosen.warning
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	var watch serverWatch
	if chosen.route != nil {
		hello.Source = chosen.route.source.name
		hello.Heard = inputs.heard(chosen.input, hello.Source)
		if err := watch.enter(*chosen.route); err != nil {
			return err
		}
	}
	c, err := startCapture(ctx, chosen)
	if err != nil {
		return err
	}
	defer c.stop()

	overdue := time.AfterFunc(firstAudioLimit, giveUp)
	p, err := c.next()
	if !overdue.Stop() || err != nil {
		return fmt.Errorf("the device %q opens but delivers no audio; check that it is on and has a clock", hello.Chosen.Name)
	}
	err = json.NewEncoder(answers).Encode(hello)
	unmapStartupPages()
	for encoded := []byte(nil); err == nil; {
		if reopen := watch.check(); reopen != "" {
			_, _ = answers.Write(packet{reopen: reopen}.append(nil)) // the parent may be gone
			<-ctx.Done()
			break
		}
		encoded = p.append(encoded[:0])
		if _, err = answers.Write(encoded); err == nil {
			p, err = c.next()
		}
	}
	return nil
}

func openCatalog(ctx context.Context) (catalog, error) {
	devices, count, err := openPortAudio()
	if err != nil {
		return catalog{}, err
	}
	servers := findServers(ctx, func(plugin string) bool { return alsaDevice(devices, plugin) >= 0 })
	return newCatalog(devices, count, servers), nil
}
