// Package osc speaks Open Sound Control over UDP: it sends events, and takes a remote's commands.
package osc

import (
	"context"
	"fmt"
	"math"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/stream/sink/output"
	"github.com/entrain/entrain/tracker"
)

const (
	phaseEvery  = time.Second / 60
	lookupLimit = 5 * time.Second
	// UDP has no acknowledgement, and a remote host refuses only about once a second. So the receiver
	// counts as back when a packet sent backAfter the last refusal is not refused within refusalDelay.
	backAfter    = 1200 * time.Millisecond
	refusalDelay = 100 * time.Millisecond
	// Only a packet can be refused, so an empty one goes when there has been no other for probeEvery.
	probeEvery = 500 * time.Millisecond
)

type sender struct {
	config     output.OSC
	link       *hub.Link
	closing    chan struct{}
	background sync.WaitGroup

	refusedAt atomic.Pointer[time.Time] // nil while the receiver counts as up

	mu           sync.Mutex
	socket       socket
	sent         bool      // since the last look for a pause
	probedAt     time.Time // of the packet whose fate shows whether the receiver is back
	resolume     resolume
	state, tempo []packet // the newest, for a receiver that starts late
}

// Open returns a sink that sends to one target, which need not be listening yet.
func Open(link *hub.Link, config output.OSC) (hub.Sink, error) {
	target, err := resolve(config.Target)
	if err != nil {
		return nil, fmt.Errorf("cannot find the OSC target %s: %s", config.Target, plain.Cause(err))
	}
	s := &sender{config: config, link: link, closing: make(chan struct{})}
	s.socket = socket{target: target, onRefusal: s.noteRefusal}
	s.resolume.resyncPhrases = config.ResyncPhrases
	s.background.Go(s.probeInSilence)
	if config.Phase != "" {
		s.background.Go(s.sendPhases)
	}
	return s, nil
}

// resolve prefers IPv4, since many receivers listen on nothing else.
func resolve(target string) (*net.UDPAddr, error) {
	if literal, err := netip.ParseAddrPort(target); err == nil {
		return net.UDPAddrFromAddrPort(literal), nil
	}
	host, port, err := net.SplitHostPort(target)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lookupLimit)
	defer cancel()
	found, err := net.DefaultResolver.LookupIPAddr(ctx, host)
	if err != nil {
		return nil, err
	}
	best := max(0, slices.IndexFunc(found, func(a net.IPAddr) bool { return a.IP.To4() != nil }))
	return net.ResolveUDPAddr("udp", net.JoinHostPort(found[best].String(), port))
}

func (s *sender) Wants(t tracker.EventType) bool {
	return t != tracker.OnsetEvent && (t != tracker.LevelsEvent || s.config.Levels != "")
}

func (s *sender) Send(m hub.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	packets := packetsFor(s.config, m)
	if s.config.Resolume {
		tempo, resync := s.resolume.follow(m, s.link.View().Timeline.Overrides.PhraseMarked)
		if packets = append(packets, tempo...); resync {
			packets = append(packets, newPacket(resolumeResync, "i").int(1))
			s.background.Go(s.releaseResync)
		}
	}
	switch m.Type {
	case tracker.StateEvent:
		s.state = packets
	case tracker.TempoEvent:
		s.tempo = packets
	}
	for _, p := range packets {
		s.deliver(p)
	}
}

// releaseResync ends the press of Resolume's button, even if the run ends meanwhile.
func (s *sender) releaseResync() {
	time.Sleep(resyncPress)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.deliver(newPacket(resolumeResync, "i").int(0))
}

func (s *sender) sendPhases() {
	ticker := time.NewTicker(phaseEvery)
	defer ticker.Stop()
	for {
		ticks := ticker.C
		if view := s.link.View(); view.Beating() {
			beat := view.BeatAt(time.Now().Add(s.link.Lead()))
			s.mu.Lock()
			s.deliver(newPacket(s.config.Phase, "f").float(beat - math.Floor(beat)))
			s.mu.Unlock()
		} else {
			ticks = nil
		}
		select {
		case <-s.closing:
			return
		case <-s.link.BeatingChanged():
		case <-ticks:
		}
	}
}

func (s *sender) probeInSilence() {
	for ticks := time.Tick(probeEvery); ; {
		select {
		case <-s.closing:
			return
		case <-ticks:
		}
		s.mu.Lock()
		if !s.sent {
			s.deliver(emptyBundle)
		}
		s.sent = false
		s.mu.Unlock()
	}
}

// deliver sends a packet, and judges the receiver's health by what the system says.
func (s *sender) deliver(p packet) {
	s.socket.send(p)
	s.sent = true
	switch refusedAt := s.refusedAt.Load(); {
	case refusedAt == nil:
	case s.probedAt.Sub(*refusedAt) < backAfter:
		s.probedAt = time.Now()
	case time.Since(s.probedAt) > refusalDelay && s.refusedAt.CompareAndSwap(refusedAt, nil):
		s.link.Up()
		s.resolume.forget()
		for _, missed := range slices.Concat(s.state, s.tempo) {
			s.socket.send(missed)
		}
	}
}

func (s *sender) noteRefusal(problem string) {
	s.refusedAt.Store(new(time.Now()))
	s.link.Down(problem)
}

func (s *sender) Close() {
	close(s.closing)
	s.background.Wait()
	s.socket.close()
}
