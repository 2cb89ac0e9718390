package os2l

import (
	"context"
	"io"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/pion/logging"
	"github.com/pion/mdns/v2"
	"golang.org/x/net/dns/dnsmessage"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

const (
	serviceType = "_os2l._tcp"
	mdnsPort    = 5353
	// browseTime is the time between queries.
	browseTime = 4 * time.Second
)

var group4 = &net.UDPAddr{IP: net.IPv4(224, 0, 0, 251), Port: mdnsPort}

// An advertisement is one address of a desk, as DNS-SD gives it.
type advertisement struct {
	name, host string
	address    netip.AddrPort
}

// browse queries every interface once, and reports what it hears until browseTime is up. Each call has
// sockets of its own, so that it reaches a network that has just come up, and hears known desks again.
// The library cannot read an answer in which an instance's name has a dot.
func browse(ctx context.Context, heard func(advertisement)) error {
	ctx, cancel := context.WithTimeout(ctx, browseTime)
	defer cancel()
	// Given a group's address, Go shares the port with the system's own responder.
	socket, err := net.ListenUDP("udp4", group4)
	if err != nil {
		return err
	}
	defer func() { _ = socket.Close() }()
	over4 := ipv4.NewPacketConn(socket)
	var over6 *ipv6.PacketConn
	if socket, err := net.ListenUDP("udp6", &net.UDPAddr{IP: net.ParseIP("ff02::fb"), Port: mdnsPort}); err == nil {
		defer func() { _ = socket.Close() }()
		over6 = ipv6.NewPacketConn(socket)
	}
	conn, err := mdns.NewServer(over4, over6, mdns.WithIncludeLoopback(true), mdns.WithQueryInterval(2*browseTime),
		mdns.WithCacheRefresh(false), mdns.WithLoggerFactory(&logging.DefaultLoggerFactory{Writer: io.Discard}))
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	conn.OnServiceDiscovered(func(e mdns.ServiceEvent) {
		// The library also reports services of other types that it overhears.
		if found := e.Instance; strings.EqualFold(found.Service, serviceType) {
			heard(advertisement{found.Instance, strings.ToLower(found.Host), netip.AddrPortFrom(e.Addr, found.Port)})
		}
	})
	if err := conn.Browse(ctx, serviceType); err != nil {
		return err
	}
	askForMulticast(over4)
	<-ctx.Done()
	return nil
}

// askForMulticast repeats the query from mDNS's own port, which has the answers multicast. Those to the
// library's query are unicast, and a firewall may drop them. On Linux's loopback they cannot even be sent,
// since that query has no source address there.
func askForMulticast(conn *ipv4.PacketConn) {
	question := dnsmessage.Question{Name: dnsmessage.MustNewName(serviceType + ".local."), Type: dnsmessage.TypePTR, Class: dnsmessage.ClassINET}
	query, _ := (&dnsmessage.Message{Questions: []dnsmessage.Question{question}}).Pack() // it is well formed
	interfaces, _ := net.Interfaces()                                                    // the library has listed them too
	for _, in := range interfaces {
		var from *ipv4.ControlMessage
		if in.Flags&net.FlagLoopback != 0 {
			from = &ipv4.ControlMessage{Src: net.IPv4(127, 0, 0, 1), IfIndex: in.Index}
		}
		if in.Flags&net.FlagUp != 0 && conn.SetMulticastInterface(&in) == nil {
			_, _ = conn.WriteTo(query, from, group4) // an interface without IPv4 refuses
		}
	}
}
