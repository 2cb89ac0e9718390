package os2l

import (
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/dns/dnsmessage"
)

const (
	service = "_os2l._tcp.local."
	// RFC 6762, section 5.2: the time between questions doubles from a second up to an hour, and a record
	// is asked for again at 80% of its life, and at each further 5%.
	firstInterval, longestInterval = time.Second, time.Hour
	firstRefresh, nextRefresh      = 0.8, 0.05
	// maxRecords is far more than any venue has, and keeps a faulty responder from using up the machine.
	maxRecords = 512
)

// An advertisement is one address of a desk, as DNS-SD gives it.
type advertisement struct {
	name, host string
	address    netip.AddrPort
}

type question struct {
	name string // in lower case
	kind dnsmessage.Type
}

// A record answers a question with a name (PTR), a host and port (SRV), or an address (A, AAAA).
type record struct {
	question
	target  string
	port    uint16
	address netip.Addr
}

type lifetime struct {
	heard     time.Time
	ttl       time.Duration
	refreshAt float64 // as a share of ttl
}

// A backOff is when a question was last asked, and when it is next due.
type backOff struct{ last, next time.Time }

// A cache holds the records that lead from the service to its desks' addresses, and decides what to ask.
type cache struct {
	records map[record]*lifetime
	asking  map[question]backOff
}

func newCache() *cache { return &cache{records: map[record]*lifetime{}} }

func (c *cache) askAfresh() { c.asking = nil }

// add reports whether a response had anything to do with desks.
func (c *cache) add(r response, now time.Time) (relevant bool) {
	// Each kind of record makes the next one wanted.
	for _, kind := range []dnsmessage.Type{dnsmessage.TypePTR, dnsmessage.TypeSRV, dnsmessage.TypeA, dnsmessage.TypeAAAA} {
		wanted := c.wanted()
		for _, resource := range r.records {
			if found := recordOf(resource, r.zone); found.kind == kind && wanted[found.question] {
				c.store(found, time.Duration(resource.Header.TTL)*time.Second, now)
				relevant = true
			}
		}
	}
	return relevant
}

func recordOf(resource dnsmessage.Resource, zone string) record {
	r := record{question: question{strings.ToLower(resource.Header.Name.String()), resource.Header.Type}}
	switch body := resource.Body.(type) {
	case *dnsmessage.PTRResource:
		r.target = body.PTR.String()
	case *dnsmessage.SRVResource:
		r.target, r.port = strings.ToLower(body.Target.String()), body.Port
	case *dnsmessage.AResource:
		r.address = netip.AddrFrom4(body.A)
	case *dnsmessage.AAAAResource:
		if r.address = netip.AddrFrom16(body.AAAA); r.address.IsLinkLocalUnicast() {
			r.address = r.address.WithZone(zone)
		}
	}
	return r
}

// store takes a time to live of 0 as a goodbye. A desk has one host and port, so a new one replaces the old.
func (c *cache) store(r record, ttl time.Duration, now time.Time) {
	maps.DeleteFunc(c.records, func(old record, _ *lifetime) bool {
		return old == r || ttl > 0 && r.kind == dnsmessage.TypeSRV && old.question == r.question
	})
	if ttl > 0 && len(c.records) < maxRecords {
		c.records[r] = &lifetime{heard: now, ttl: ttl, refreshAt: firstRefresh}
	}
}

// answers returns the records of some kinds under a name, the newest last.
func (c *cache) answers(name string, kinds ...dnsmessage.Type) (found []record) {
	name = strings.ToLower(name)
	for r := range c.records {
		if r.name == name && slices.Contains(kinds, r.kind) {
			found = append(found, r)
		}
	}
	slices.SortFunc(found, func(a, b record) int { return c.records[a].heard.Compare(c.records[b].heard) })
	return found
}

// wanted returns the questions whose answers lead to a desk.
func (c *cache) wanted() map[question]bool {
	wanted := map[question]bool{{service, dnsmessage.TypePTR}: true}
	for _, instance := range c.answers(service, dnsmessage.TypePTR) {
		wanted[question{strings.ToLower(instance.target), dnsmessage.TypeSRV}] = true
		for _, server := range c.answers(instance.target, dnsmessage.TypeSRV) {
			wanted[question{server.target, dnsmessage.TypeA}], wanted[question{server.target, dnsmessage.TypeAAAA}] = true, true
		}
	}
	return wanted
}

// advertisements has the newest last.
func (c *cache) advertisements() (all []advertisement) {
	for _, instance := range c.answers(service, dnsmessage.TypePTR) {
		name, _, _ := strings.Cut(instance.target, ".")
		for _, server := range c.answers(instance.target, dnsmessage.TypeSRV) {
			for _, host := range c.answers(server.target, dnsmessage.TypeA, dnsmessage.TypeAAAA) {
				all = append(all, advertisement{name, server.target, netip.AddrPortFrom(host.address, server.port)})
			}
		}
	}
	return all
}

// queries forgets what has expired, and returns a packet for each question that is due: for more desks,
// for a record that an answer has left out, or for one that is about to expire.
func (c *cache) queries(now time.Time) (packets [][]byte) {
	wanted, due := c.wanted(), map[question]bool{}
	for r, life := range c.records {
		if age := float64(now.Sub(life.heard)) / float64(life.ttl); age >= 1 || !wanted[r.question] {
			delete(c.records, r)
		} else if age >= life.refreshAt {
			due[r.question], life.refreshAt = true, age+nextRefresh
		}
	}
	asking := map[question]backOff{}
	for q := range wanted {
		// Either kind of address will do, and there may always be another PTR.
		if len(c.answers(q.name, dnsmessage.TypeSRV, dnsmessage.TypeA, dnsmessage.TypeAAAA)) > 0 {
			continue
		}
		b, asked := c.asking[q]
		if !asked {
			due[q], b = true, backOff{now, now.Add(firstInterval)}
		} else if !now.Before(b.next) {
			due[q], b = true, backOff{now, now.Add(min(2*now.Sub(b.last), longestInterval))}
		}
		asking[q] = b
	}
	c.asking = asking
	for q := range due {
		if packet, err := c.query(q, now); err == nil {
			packets = append(packets, packet)
		}
	}
	return packets
}

// query lists the desks that we know and that are not near their expiry, so that they need not answer.
func (c *cache) query(q question, now time.Time) ([]byte, error) {
	name, err := dnsmessage.NewName(q.name)
	if err != nil {
		return nil, err
	}
	m := dnsmessage.Message{Questions: []dnsmessage.Question{{Name: name, Type: q.kind, Class: dnsmessage.ClassINET}}}
	for _, known := range c.answers(q.name, dnsmessage.TypePTR) {
		life := c.records[known]
		if target, err := dnsmessage.NewName(known.target); err == nil && now.Sub(life.heard) < life.ttl/2 {
			header := dnsmessage.ResourceHeader{Name: name, Class: dnsmessage.ClassINET, TTL: uint32((life.ttl - now.Sub(life.heard)).Seconds())}
			m.Answers = append(m.Answers, dnsmessage.Resource{Header: header, Body: &dnsmessage.PTRResource{PTR: target}})
		}
	}
	return m.Pack()
}
