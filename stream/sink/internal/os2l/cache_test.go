package os2l

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"
)

var epoch = time.Unix(1e9, 0)

func resource(name string, kind dnsmessage.Type, ttl uint32, body dnsmessage.ResourceBody) dnsmessage.Resource {
	return dnsmessage.Resource{Header: dnsmessage.ResourceHeader{Name: dnsmessage.MustNewName(name), Type: kind, TTL: ttl}, Body: body}
}

var (
	pointer = resource(service, dnsmessage.TypePTR, 4500, &dnsmessage.PTRResource{PTR: dnsmessage.MustNewName("Lights." + service)})
	server  = resource("Lights."+service, dnsmessage.TypeSRV, 120, &dnsmessage.SRVResource{Target: dnsmessage.MustNewName("Booth.local."), Port: 80})
	address = resource("booth.local.", dnsmessage.TypeA, 120, &dnsmessage.AResource{A: [4]byte{127, 0, 0, 9}})
	lights  = []advertisement{{"Lights", "booth.local.", netip.MustParseAddrPort("127.0.0.9:80")}}
)

// converse runs a cache against a responder that answers just what it is asked, and returns when each kind was asked for.
func converse(t *testing.T, c *cache, from, until int, held ...dnsmessage.Resource) map[dnsmessage.Type][]int {
	t.Helper()
	asked := map[dnsmessage.Type][]int{}
	for second := from; second < until; second++ {
		now := epoch.Add(time.Duration(second) * time.Second)
		for _, packet := range c.queries(now) {
			var query dnsmessage.Message
			if err := query.Unpack(packet); err != nil {
				t.Fatal(err)
			}
			kind := query.Questions[0].Type
			asked[kind] = append(asked[kind], second)
			if i := slices.IndexFunc(held, func(r dnsmessage.Resource) bool { return r.Header.Type == kind }); i >= 0 && len(query.Answers) == 0 {
				c.add(response{records: held[i : i+1]}, now)
			}
		}
	}
	return asked
}

func TestQuestionsBackOffToAnHour(t *testing.T) {
	got := converse(t, newCache(), 0, 4*3600)
	if want := "map[TypePTR:[0 1 3 7 15 31 63 127 255 511 1023 2047 4095 7695 11295]]"; fmt.Sprint(got) != want {
		t.Errorf("asked at %v", got)
	}
}

func TestOmittedRecordsAreAskedForRenewedAndForgotten(t *testing.T) {
	c := newCache()
	asked := converse(t, c, 0, 200, pointer, server, address)
	if !slices.Equal(c.advertisements(), lights) || !slices.Equal(asked[dnsmessage.TypeSRV], []int{1, 97, 193}) {
		t.Fatalf("found %v after asking at %v", c.advertisements(), asked)
	}
	if converse(t, c, 200, 320); len(c.advertisements()) > 0 {
		t.Errorf("%v has outlived its records", c.advertisements())
	}
}

func TestAnAnnouncementNeedsNoQuestionAndAGoodbyeEndsIt(t *testing.T) {
	c := newCache()
	if c.add(response{records: []dnsmessage.Resource{address, server}}, epoch) {
		t.Error("records that lead from no desk were kept")
	}
	c.add(response{records: []dnsmessage.Resource{address, server, pointer}}, epoch)
	if asked := converse(t, c, 0, 60); !slices.Equal(c.advertisements(), lights) || len(asked) != 1 {
		t.Errorf("found %v, and asked at %v", c.advertisements(), asked)
	}
	goodbye := pointer
	goodbye.Header.TTL = 0
	if c.add(response{records: []dnsmessage.Resource{goodbye}}, epoch); len(c.advertisements()) > 0 {
		t.Errorf("%v is left", c.advertisements())
	}
}
