// Package osc sends events as Open Sound Control messages over UDP.
package osc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
	"github.com/entrain/entrain/tracker"
)

const (
	phaseEvery  = time.Second / 60
	lookupLimit = 5 * time.Second
	// backAfter is how long messages must go unrefused before the receiver counts as back. UDP has no
	// acknowledgement, and a remote host refuses only about once a second.
	backAfter = 1200 * time.Millisecond
)

// Config sets up one target.
type Config struct {
	Target    string // HOST:PORT
	Addresses Addresses
	Resolume  bool // also drive Resolume's tempo controller
}

type sender struct {
	config  Config
	link    *hub.Link
	target  *net.UDPAddr
	closing chan struct{}
	phases  sync.WaitGroup

	mu           sync.Mutex
	conn         *net.UDPConn // nil while there is no route
	refused      bool
	refusedAt    time.Time
	state, tempo []packet // the newest, for a receiver that starts late
}

// Open returns a sink that sends to one target, which need not be listening yet.
func Open(link *hub.Link, config Config) (hub.Sink, error) {
	target, err := resolve(config.Target)
	if err != nil {
		return nil, fmt.Errorf("cannot find the OSC target %s: %s", config.Target, plain.Cause(err))
	}
	s := &sender{config: config, link: link, target: target, closing: make(chan struct{})}
	if config.Addresses.Phase != "" {
		s.phases.Go(s.sendPhases)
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

func (*sender) Wants(t tracker.EventType) bool { return t != tracker.OnsetEvent }

func (s *sender) Send(m hub.Message) {
	packets := s.config.Addresses.packets(m)
	if s.config.Resolume {
		packets = append(packets, resolumePackets(m)...)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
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

func (s *sender) sendPhases() {
	ticker := time.NewTicker(phaseEvery)
	defer ticker.Stop()
	for {
		select {
		case <-s.closing:
			return
		case <-ticker.C:
		}
		if view := s.link.View(); view.Beating() {
			beat := view.BeatAt(time.Now().Add(s.link.Lead()))
			s.mu.Lock()
			s.deliver(newPacket(s.config.Addresses.Phase, "f").float(beat - math.Floor(beat)))
			s.mu.Unlock()
		}
	}
}

// deliver sends a packet, and judges the receiver's health by what the system says.
func (s *sender) deliver(p packet) {
	if err := s.write(p); err != nil {
		// A refusal answers an earlier packet, and costs this one its turn.
		_ = s.write(p)
		s.refused, s.refusedAt = true, time.Now()
		s.link.Down(plain.Cause(err))
		return
	}
	if s.refused && time.Since(s.refusedAt) > backAfter {
		s.refused = false
		s.link.Up()
		for _, missed := range slices.Concat(s.state, s.tempo) {
			s.deliver(missed)
		}
	}
}

func (s *sender) write(p packet) error {
	if s.conn == nil {
		conn, err := net.DialUDP("udp", nil, s.target)
		if err != nil {
			return err
		}
		s.conn = conn
	}
	_, err := s.conn.Write(p)
	if err != nil && !errors.Is(err, syscall.ECONNREFUSED) {
		// The socket is tied to our own address, which may have changed with the network.
		_ = s.conn.Close()
		s.conn = nil
	}
	return err
}

func (s *sender) Close() {
	close(s.closing)
	s.phases.Wait()
	if s.conn != nil {
		_ = s.conn.Close()
	}
}
