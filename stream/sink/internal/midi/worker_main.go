package midi

import (
	"encoding/json"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
)

const (
	// checkEvery is how soon a port that has vanished is noticed.
	checkEvery = 200 * time.Millisecond
	// linger keeps the port open until Stop has reached the far end, which can take JACK two periods.
	linger = 100 * time.Millisecond
)

// init takes the process over if it was started as a worker, so that any program or test that
// imports this package can serve as one.
func init() {
	if len(os.Args) == 2 && os.Args[0] == workerName {
		runWorker(os.Args[1])
		os.Exit(0)
	}
}

func tell(r report) { _ = json.NewEncoder(os.Stdout).Encode(r) } // nobody may be left to hear

func runWorker(name string) {
	// Ctrl-C reaches the whole process group. The worker ends when its input does, after Stop.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)

	c := &connection{outputs: workingOutputs()}
	defer c.close()
	if name == "" {
		tell(report{Ports: c.ports()})
		return
	}
	err := c.open(name)
	if err == nil {
		tell(report{})
		err = play(c, follow())
	}
	if err != nil {
		tell(report{Problem: err.Error()})
	}
}

// follow holds the newest view that standard input has brought, and nil once that has ended.
func follow() *atomic.Pointer[hub.View] {
	var newest atomic.Pointer[hub.View]
	newest.Store(&hub.View{})
	go func() {
		defer newest.Store(nil)
		for input := json.NewDecoder(os.Stdin); ; {
			var view hub.View
			if input.Decode(&view.Snapshot) != nil {
				return
			}
			now := time.Now()
			view.Heard = now.Add(view.Heard.Sub(now)) // onto this process's monotonic clock
			newest.Store(&view)
		}
	}()
	return &newest
}

// play runs the clock until the views end or the port fails.
func play(c *connection, newest *atomic.Pointer[hub.View]) error {
	claimPriority()
	var (
		ticks    clock
		messages []byte
		checked  time.Time
		stalled  bool
	)
	for view := newest.Load(); view != nil; view = newest.Load() {
		now := time.Now()
		if c.stalled(now) != stalled {
			stalled = !stalled
			tell(stallReport(stalled))
		}
		next := now.Add(idleEvery)
		if !stalled {
			messages, next = ticks.step(messages[:0], now, *view)
			if err := c.send(messages...); err != nil {
				return err
			}
		}
		if now.Sub(checked) > checkEvery {
			checked = now
			if err := c.check(); err != nil {
				return err
			}
		}
		sleepUntil(next)
	}
	defer time.Sleep(linger)
	return c.send(stop)
}

func stallReport(stalled bool) report {
	if stalled {
		return report{Problem: "the JACK server has stalled"}
	}
	return report{}
}
