package device

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream"
)

// firstAudioLimit is generous, since PulseAudio may first play out two seconds that it has buffered.
const firstAudioLimit = 5 * time.Second

// served says that a copy of this program would act as a worker, and not start over.
var served atomic.Bool

// ServeIfWorker must be the first call in main, or in TestMain. It returns at once, unless this
// process was started as a worker: then it does that job, and exits.
func ServeIfWorker() {
	served.Store(true)
	if len(os.Args) != 2 || os.Args[0] != workerName {
		return
	}
	answers := becomeWorker()
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // until the parent closes it, or dies
		cancel()
		time.Sleep(stopLimit) // a driver may hang
		os.Exit(0)
	}()
	if err := serve(ctx, os.Args[1], answers); err != nil {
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
	inputs, err := openPortAudio()
	if err != nil {
		return err
	}
	hello := greeting{Inputs: inputs}
	if req.List {
		return json.NewEncoder(answers).Encode(hello)
	}
	if hello.Chosen, hello.Format, err = req.resolve(inputs); err != nil {
		return err
	}
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	c, err := startCapture(ctx, hello.Chosen, hello.Format)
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
	for encoded := []byte(nil); err == nil; {
		encoded = p.append(encoded[:0])
		if _, err = answers.Write(encoded); err == nil {
			p, err = c.next()
		}
	}
	return nil
}

// resolve picks the device, and what to ask of it.
func (r request) resolve(inputs []Info) (chosen Info, format stream.Format, err error) {
	if r.Again != nil {
		chosen, err = findAgain(inputs, *r.Again, r.Others)
	} else {
		chosen, err = choose(inputs, r.Device)
	}
	if err != nil {
		return chosen, format, err
	}
	format = stream.Format{Rate: r.Rate, Channels: r.Channels}
	if r.Rate == 0 {
		format.Rate = chosen.Rate
	}
	if r.Again == nil {
		// Asked for one channel, a sound server would mix two into it.
		format.Channels = max(r.Channels, min(2, chosen.Channels))
	}
	if format.Channels > chosen.Channels {
		return chosen, format, fmt.Errorf("the device %q has no channel %d, only %d", chosen.Name, format.Channels, chosen.Channels)
	}
	return chosen, format, format.Validate()
}
