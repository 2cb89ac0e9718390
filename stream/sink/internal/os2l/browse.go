package os2l

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"golang.org/x/net/dns/dnsmessage"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

const (
	mdnsPort       = 5353
	maxPacketBytes = 9000
	// lookEvery is how often questions fall due, and interfacesEvery how soon a new network is noticed.
	lookEvery       = 250 * time.Millisecond
	interfacesEvery = 4 * time.Second
)

var (
	group4 = &net.UDPAddr{IP: net.IPv4(224, 0, 0, 251), Port: mdnsPort}
	group6 = &net.UDPAddr{IP: net.ParseIP("ff02::fb"), Port: mdnsPort}
)

// A response is the records of one packet, with the zone of an IPv6 sender.
type response struct {
	records []dnsmessage.Resource
	zone    string
}

// browse listens and asks on every interface, and reports all that is advertised whenever that may have
// changed. It returns when the machine's addresses do, since a new network needs new questions.
func browse(ctx context.Context, known *cache, found func([]advertisement)) error {
	var receiving sync.WaitGroup
	defer receiving.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	responses := make(chan response)
	listen := func(network string, group *net.UDPAddr) (*net.UDPConn, error) {
		// Given a group's address, Go shares the port with the system's own responder. Questions from this
		// port get their answers by multicast, which a firewall that allows mDNS lets in.
		socket, err := net.ListenUDP(network, group)
		if err == nil {
			context.AfterFunc(ctx, func() { _ = socket.Close() })
			receiving.Go(func() { receive(ctx, socket, responses) })
		}
		return socket, err
	}
	addresses := ownAddresses()
	socket, err := listen("udp4", group4)
	if err != nil {
		return err
	}
	over4 := ipv4.NewPacketConn(socket)
	senders := joinAll(over4, group4, func(query []byte, in *net.Interface) {
		var from *ipv4.ControlMessage
		if in.Flags&net.FlagLoopback != 0 { // where Linux would give the packet no source address
			from = &ipv4.ControlMessage{Src: net.IPv4(127, 0, 0, 1), IfIndex: in.Index}
		}
		_, _ = over4.WriteTo(query, from, group4)
	})
	if socket, err := listen("udp6", group6); err == nil {
		write := func(query []byte, _ *net.Interface) { _, _ = socket.WriteTo(query, group6) }
		senders = append(senders, joinAll(ipv6.NewPacketConn(socket), group6, write)...)
	}

	known.askAfresh()
	look, lookAtInterfaces := time.NewTicker(lookEvery), time.NewTicker(interfacesEvery)
	defer look.Stop()
	defer lookAtInterfaces.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case r := <-responses:
			if known.add(r, time.Now()) {
				found(known.advertisements())
			}
		case now := <-look.C:
			for _, query := range known.queries(now) {
				for _, send := range senders {
					send(query)
				}
			}
		case <-lookAtInterfaces.C:
			if found(known.advertisements()); !slices.Equal(addresses, ownAddresses()) {
				return nil
			}
		}
	}
}

// receive cannot read a packet in which a service's name has a dot, since dnsmessage refuses that.
func receive(ctx context.Context, socket *net.UDPConn, responses chan<- response) {
	for packet := make([]byte, maxPacketBytes); ctx.Err() == nil; {
		var m dnsmessage.Message
		n, from, err := socket.ReadFromUDPAddrPort(packet)
		if err != nil {
			time.Sleep(lookEvery / 10) // an error that lasts must not tie up the processor
		} else if from.Port() == mdnsPort && m.Unpack(packet[:n]) == nil && m.Response {
			select {
			case responses <- response{append(m.Answers, m.Additionals...), from.Addr().Zone()}:
			case <-ctx.Done():
			}
		}
	}
}

// A multicaster is a socket of either version of IP.
type multicaster interface {
	JoinGroup(*net.Interface, net.Addr) error
	SetMulticastInterface(*net.Interface) error
}

// joinAll returns a function that sends on each interface. One that is down refuses, which is no matter.
func joinAll(conn multicaster, group net.Addr, write func([]byte, *net.Interface)) (senders []func([]byte)) {
	interfaces, _ := net.Interfaces() // without them, no desk is found
	for _, in := range interfaces {
		if conn.JoinGroup(&in, group) != nil {
			continue
		}
		senders = append(senders, func(query []byte) {
			if conn.SetMulticastInterface(&in) == nil {
				write(query, &in)
			}
		})
	}
	return senders
}

func ownAddresses() (addresses []netip.Addr) {
	all, _ := net.InterfaceAddrs() // none, then
	for _, a := range all {
		if prefix, err := netip.ParsePrefix(a.String()); err == nil {
			addresses = append(addresses, prefix.Addr())
		}
	}
	return addresses
}
