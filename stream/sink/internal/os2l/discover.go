package os2l

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
)

const (
	// forgetAfter is how long an address is tried after it was last advertised. It allows for a lost answer.
	forgetAfter = 2*browseTime + time.Second
	// These are far more than any venue has, and keep a faulty responder from using up the machine.
	maxDesks     = 64
	maxAddresses = 32
)

// A desk is one that was advertised. It is known by its host's name and its port, so that it gets each
// beat once, whatever it is called and however many addresses it has.
type desk struct {
	connection
	name      string
	addresses map[netip.AddrPort]time.Time // with when each was last advertised
	connected netip.AddrPort               // or zero
	problem   string
}

// A directory keeps a connection to each desk on the network.
type directory struct {
	link    *hub.Link
	dialing sync.WaitGroup

	mu      sync.Mutex // also for the desks' fields
	desks   map[string]*desk
	problem string // to show while no desk is known
}

// Discover returns a sink that connects to every desk that DNS-SD advertises, now or later.
func Discover(link *hub.Link) hub.Sink {
	d := &directory{link: link, desks: map[string]*desk{}}
	link.Describe("searching")
	return &client{link: link, deliver: d.send, Sink: hub.Background(d.search)}
}

func (d *directory) search(ctx context.Context) {
	defer d.dialing.Wait()
	for {
		problem := "no desk found; turn its OS2L on, or give its HOST:PORT"
		if err := browse(ctx, func(a advertisement) { d.add(ctx, a) }); err != nil {
			problem = "cannot search the network: " + plain.Cause(err)
		}
		if ctx.Err() != nil {
			return
		}
		d.update(func() { d.problem = problem })
		if !awaitRedial(ctx) {
			return
		}
	}
}

func (d *directory) add(ctx context.Context, a advertisement) {
	d.mu.Lock()
	defer d.mu.Unlock()
	key := fmt.Sprint(a.host, ":", a.address.Port())
	found := d.desks[key]
	if found == nil {
		if len(d.desks) == maxDesks {
			return
		}
		found = &desk{addresses: map[netip.AddrPort]time.Time{}}
		d.desks[key] = found
		d.dialing.Go(func() { d.keepConnected(ctx, key, found) })
	}
	if _, known := found.addresses[a.address]; known || len(found.addresses) < maxAddresses {
		found.name, found.addresses[a.address] = plain.Text(a.name), time.Now()
	}
}

// keepConnected tries a desk's addresses in turn, until it is neither connected nor advertised.
func (d *directory) keepConnected(ctx context.Context, key string, k *desk) {
	for addresses := d.addressesOf(key); len(addresses) > 0; addresses = d.addressesOf(key) {
		for i, address := range addresses {
			err := k.hold(ctx, address.String(), func() {
				d.update(func() { k.connected, k.problem = address, "" })
				d.link.Log().Info().Stringer("address", address).Msg("connected to an OS2L desk")
			})
			if ctx.Err() != nil {
				return
			}
			d.update(func() {
				if i == 0 || k.connected.IsValid() { // the other addresses' failures say less
					k.connected, k.problem = netip.AddrPort{}, plain.Cause(err)
				}
			})
		}
		if !awaitRedial(ctx) {
			return
		}
	}
}

// addressesOf puts IPv4 first, since many desks listen on nothing else. A desk that has none left is forgotten.
func (d *directory) addressesOf(key string) (addresses []netip.AddrPort) {
	d.update(func() {
		heard := d.desks[key].addresses
		maps.DeleteFunc(heard, func(_ netip.AddrPort, at time.Time) bool { return time.Since(at) > forgetAfter })
		if addresses = slices.SortedFunc(maps.Keys(heard), netip.AddrPort.Compare); len(addresses) == 0 {
			delete(d.desks, key)
		}
	})
	return addresses
}

// update makes a change, and shows it in the row of health. That is down only while no desk is connected.
func (d *directory) update(change func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change()
	var connected, failing []string
	for _, k := range d.desks {
		if k.connected.IsValid() {
			connected = append(connected, fmt.Sprintf("%s at %s", k.name, k.connected))
		} else if k.problem != "" {
			failing = append(failing, k.name+": "+k.problem)
		}
	}
	slices.Sort(connected)
	slices.Sort(failing)
	if len(connected) > 0 {
		d.link.Describe(strings.Join(append(connected, failing...), "; "))
		d.link.Up()
	} else if problem := cmp.Or(strings.Join(failing, "; "), d.problem); problem != "" {
		d.link.Describe("")
		d.link.Down(problem)
	}
}

// send writes to all the desks at once, so that one that is stuck delays no other.
func (d *directory) send(b beat) bool {
	d.mu.Lock()
	desks := slices.Collect(maps.Values(d.desks))
	d.mu.Unlock()
	var sending sync.WaitGroup
	var taken atomic.Bool
	for _, k := range desks {
		sending.Go(func() {
			if k.send(b) {
				taken.Store(true)
			}
		})
	}
	sending.Wait()
	return taken.Load()
}
