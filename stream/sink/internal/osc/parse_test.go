package osc

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func bundle(elements ...packet) packet {
	p := packet(bundleHead).int(0).int(1)
	for _, element := range elements {
		p = append(p.int(int64(len(element))), element...)
	}
	return p
}

func describe(data []byte) string {
	var words []string
	for _, m := range parse(nil, data) {
		if m.problem != nil {
			words = append(words, "error")
		} else if words = append(words, m.address); m.value != nil {
			words = append(words, fmt.Sprint(*m.value))
		}
	}
	return strings.Join(words, " ")
}

func packets() map[string]string {
	tap, nudge := newPacket("/tap", ""), newPacket("/nudge", "f").float(-0.25)
	text, blob := newPacket("/scene", "s").string("chorus"), newPacket("/image", "b").int(3).string("abc")
	labelled := newPacket("/hold", "is[bc]t").int(1).string("deck").int(5).string("bytes").int('x').int(0).int(1)
	return map[string]string{
		string(tap):                                  "/tap",
		string(packet(nil).string("/tap")):           "/tap",
		string(nudge):                                "/nudge -0.25",
		string(newPacket("/hold", "F")):              "/hold 0",
		string(newPacket("/x", "ii").int(-3).int(7)): "/x -3",
		string(labelled):                             "/hold 1",
		string(bundle(tap, bundle(nudge))):           "/tap /nudge -0.25",
		string(bundle()):                             "",

		string(bundle(text, tap)):                                   "error /tap",
		string(bundle(bundle(blob, tap), nudge)):                    "error /tap /nudge -0.25",
		string(bundle(newPacket("/x", "i?").int(1), tap)):           "error /tap",
		string(bundle(nudge[:len(nudge)-4], tap)):                   "error /tap",
		string(bundle(text.string(strings.Repeat("x", 9000)), tap)): "error /tap",
		string(bundle(tap).int(-4)):                                 "/tap error",
		string(bundle(tap).int(0)):                                  "/tap error",
		string(bundle(tap).int(math.MaxInt32)):                      "/tap error",

		"":                                   "error",
		"/tap":                               "error",
		"GET / HTTP/1.1\r\n":                 "error",
		bundleHead:                           "error",
		string(newPacket("tap", "")):         "error",
		string(newPacket("/nudge", "f")):     "error",
		string(newPacket("/tap", "").int(1)): "error",
		string(newPacket("/hold", "s").string("on")):    "error",
		string(newPacket("/hold", "ib").int(1).int(-1)): "error",
	}
}

func TestEachMessageOfAPacketStandsAlone(t *testing.T) {
	for data, want := range packets() {
		if got := describe([]byte(data)); got != want {
			t.Errorf("%.60q gave %q, want %q", data, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for data := range packets() {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, m := range parse(nil, data) {
			if again := describe(newPacket(m.address, "")); m.problem == nil && again != m.address {
				t.Errorf("%q is read back as %q", m.address, again)
			}
		}
		if got := describe(bundle(data, newPacket("/tap", ""))); !strings.HasSuffix(got, "/tap") {
			t.Errorf("its neighbour in a bundle is lost: %q", got)
		}
	})
}
