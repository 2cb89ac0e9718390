package midi

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

// checkEvery is how soon a port that has vanished is noticed.
const checkEvery = 200 * time.Millisecond

// init takes the process over if it was started as a worker, so that any program or test that
// imports this package can serve as one.
func init() {
	if len(os.Args) == 2 && os.Args[0] == workerName {
		runWorker(os.Args[1])
		os.Exit(0)
	}
}

func runWorker(name string) {
	// Ctrl-C reaches the whole process group. The worker ends when its input does, after Stop.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	tell := func(r report) { _ = json.NewEncoder(os.Stdout).Encode(r) }

	c := &connection{outputs: workingOutputs()}
	defer c.close()
	if name == "" {
		tell(report{Ports: c.ports()})
		return
	}
	if err := c.open(name); err != nil {
		tell(report{Problem: err.Error()})
		return
	}
	tell(report{})

	ended := make(chan error, 2)
	go func() { ended <- c.relay() }()
	go func() { ended <- c.watch() }()
	if err := <-ended; err != nil {
		tell(report{Problem: err.Error()})
	}
}

// A connection is the worker's open port: one device, or a virtual port on every back end.
type connection struct {
	mu      sync.Mutex
	outputs []*output
	device  string // the name of the port that is connected to, if any
}

func (c *connection) ports() []Port {
	var ports []Port
	for _, o := range c.outputs {
		for _, name := range o.ports() {
			ports = append(ports, Port{Name: name, API: o.api})
		}
	}
	return ports
}

func (c *connection) open(name string) error {
	if !strings.EqualFold(name, Virtual) {
		return c.openDevice(name)
	}
	c.keep(func(o *output) bool { return o.open(-1) == nil })
	if len(c.outputs) == 0 {
		return errNoBackEnd
	}
	return nil
}

func (c *connection) openDevice(name string) error {
	if len(c.outputs) == 0 {
		return fmt.Errorf("no MIDI output matches %q, as %w", name, errNoBackEnd)
	}
	port, err := choose(c.ports(), name)
	if err != nil {
		return err
	}
	c.device = port.Name
	c.keep(func(o *output) bool { return o.api == port.API })
	number := slices.Index(c.outputs[0].ports(), port.Name)
	if number < 0 {
		return errPortGone
	}
	return c.outputs[0].open(number)
}

// keep closes the outputs that are not wanted.
func (c *connection) keep(wanted func(*output) bool) {
	c.outputs = slices.DeleteFunc(c.outputs, func(o *output) bool {
		if wanted(o) {
			return false
		}
		o.close()
		return true
	})
}

func (c *connection) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.keep(func(*output) bool { return false })
}

// relay sends each byte of standard input as a message, and Stop after the last.
func (c *connection) relay() error {
	var status [1]byte
	for {
		if _, err := os.Stdin.Read(status[:]); err != nil {
			return c.send(stop)
		}
		if err := c.send(status[0]); err != nil {
			return err
		}
	}
}

func (c *connection) send(status byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, o := range c.outputs {
		if err := o.send(status); err != nil {
			return err
		}
	}
	return nil
}

// watch returns when the port or its server is gone.
func (c *connection) watch() error {
	for {
		time.Sleep(checkEvery)
		if err := c.check(); err != nil {
			return err
		}
	}
}

func (c *connection) check() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, o := range c.outputs {
		if o.serverGone() {
			return errors.New("the JACK server is gone")
		}
		if c.device != "" && !slices.Contains(o.ports(), c.device) {
			return errPortGone
		}
	}
	return nil
}
