package os2l

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"github.com/entrain/entrain/stream/sink/internal/hub"
	"github.com/entrain/entrain/stream/sink/internal/plain"
)

const (
	// maxDesks is far more than any venue has, and keeps a faulty responder from using up the machine.
	maxDesks = 64
	// localKey is that of the desk at localDesk.
	localKey = "this machine"
)

// localDesk is where QLC+ listens. It never advertises.
var localDesk = netip.MustParseAddrPort("127.0.0.1:9996")

// A desk is one that is advertised, or the local one. It is known by its host's name and its port, so that it gets each
// beat once, whatever it is called and however many addresses it has.
type desk struct {
	connection
	name      string
	addresses []netip.AddrPort
	connected netip.AddrPort // or zero
	problem   string
}

// A directory keeps a connection to each desk on the network.
type directory struct {
	link    *hub.Link
	client  *client
	dialing sync.WaitGroup

	mu      sync.Mutex // also for the desks' fields
	desks   map[string]*desk
	problem string // to show while no desk is known
}

// Discover returns a sink that connects to QLC+ on this machine, and to every desk that DNS-SD advertises, now or later.
func Discover(link *hub.Link) hub.Sink {
	d := &directory{link: link, desks: map[string]*desk{}}
	link.Describe("searching")
	d.client = newClient(link, d.connections)
	d.client.connecting = hub.Background(d.search)
	return d.client
}

func (d *directory) search(ctx context.Context) {
	defer d.dialing.Wait()
	d.update(func() { d.set(ctx, nil) })
	found := func(all []advertisement) {
		d.update(func() {
			if d.set(ctx, all); len(all) == 0 {
				d.problem = "no desk found; turn its OS2L on, or give its HOST:PORT"
			}
		})
	}
	for known, again := newCache(), true; again; again = awaitRedial(ctx) {
		if err := browse(ctx, known, found); err != nil {
			d.update(func() { d.problem = "cannot search the network: " + plain.Cause(err) })
		}
	}
}

// set gives each desk its addresses, and starts to connect to the new ones.
func (d *directory) set(ctx context.Context, all []advertisement) {
	for _, k := range d.desks {
		k.addresses = nil
	}
	own := append(ownAddresses(), localDesk.Addr())
	for _, a := range slices.Insert(all, 0, advertisement{name: localKey, address: localDesk}) {
		key := fmt.Sprint(a.host, ":", a.address.Port())
		if a.address.Port() == localDesk.Port() && slices.Contains(own, a.address.Addr().WithZone("")) {
			key = localKey
		}
		if d.desks[key] == nil && len(d.desks) < maxDesks {
			found := &desk{}
			d.desks[key] = found
			d.dialing.Go(func() { d.keepConnected(ctx, key, found) })
		}
		if k := d.desks[key]; k != nil {
			k.name, k.addresses = plain.Text(a.name), append(k.addresses, a.address)
		}
	}
}

// keepConnected tries a desk's addresses in turn, until it is neither connected nor advertised.
func (d *directory) keepConnected(ctx context.Context, key string, k *desk) {
	for addresses := d.addressesOf(key); len(addresses) > 0; addresses = d.addressesOf(key) {
		for i, address := range addresses {
			err := k.hold(ctx, address.String(), func() {
				d.update(func() { k.connected, k.problem = address, "" })
				d.link.Log().Info().Stringer("address", address).Msg("connected to an OS2L desk")
				d.client.cues.Repeat()
			})
			if ctx.Err() != nil {
				return
			}
			d.update(func() {
				// Most machines run no desk, and the other addresses' failures say less.
				if k.connected.IsValid() || i == 0 && k.name != localKey {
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
		addresses = slices.Compact(slices.SortedFunc(slices.Values(d.desks[key].addresses), netip.AddrPort.Compare))
		if len(addresses) == 0 {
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

func (d *directory) connections() (all []*connection) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, k := range d.desks {
		all = append(all, &k.connection)
	}
	return all
}
