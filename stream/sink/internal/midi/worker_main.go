package midi

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/entrain/entrain/stream/internal/child"
)

// receiveEvery is how soon a pedal is obeyed. A tap's time does not depend on it.
const receiveEvery = 10 * time.Millisecond

// answers is a worker's pipe to the program.
var answers *os.File

// init takes the process over if it was started as a worker, so that any program or test that
// imports this package can serve as one.
func init() {
	var argument string
	if argument, answers = child.AsWorker(workerName); answers != nil {
		var r request
		_ = json.Unmarshal([]byte(argument), &r) // this same build wrote it
		runWorker(r)
		os.Exit(0)
	}
}

func tell(r report) { _ = json.NewEncoder(answers).Encode(r) } // nobody may be left to hear

func runWorker(r request) {
	drivers := workingDrivers(r.Direction)
	defer func() { keepOnly(drivers, nil) }()
	if r.Port == "" {
		tell(report{Ports: portsOf(drivers)})
		return
	}
	opened, chosen, err := openPort(drivers, r)
	if err == nil {
		drivers = keepOnly(drivers, opened)
		tell(report{Opened: chosen})
		err = runAll(opened, chosen.Name, r)
	}
	if err != nil {
		tell(report{Problem: err.Error()})
	}
}

// keepOnly closes the drivers that are not among those to keep, and returns those.
func keepOnly(drivers, kept []driver) []driver {
	for _, d := range drivers {
		if !slices.Contains(kept, d) {
			d.close()
		}
	}
	return kept
}

// runAll plays or listens on each driver, until standard input ends or one fails.
func runAll(opened []driver, device string, r request) error {
	ctx, inputEnded := context.WithCancel(context.Background())
	running, ctx := errgroup.WithContext(ctx)
	var players []*player
	for _, d := range opened {
		c := connection{driver: d, device: device}
		if r.Direction == incoming {
			running.Go(func() error { return listen(ctx, c) })
			continue
		}
		p := newPlayer(c, r)
		players = append(players, p)
		running.Go(func() error { return p.play(ctx) })
	}
	go func() {
		defer inputEnded()
		for input, u := json.NewDecoder(os.Stdin), new(update); input.Decode(u) == nil; u = new(update) {
			u.Heard = monotonic(u.Heard)
			for _, p := range players {
				p.take(u)
			}
		}
	}()
	return running.Wait()
}

// listen reports each message that a player's hand or foot has caused.
func listen(ctx context.Context, c connection) error {
	var messages []received
	for ; ctx.Err() == nil; time.Sleep(receiveEvery) {
		if err := c.check(); err != nil {
			return err
		}
		messages = c.receive(messages[:0])
		for _, m := range messages {
			if _, _, pressed := m.source(); pressed {
				tell(report{Received: &m})
			}
		}
	}
	return nil
}

// monotonic moves a time that another process has sent onto this one's monotonic clock.
func monotonic(wall time.Time) time.Time {
	now := time.Now()
	return now.Add(wall.Sub(now))
}
