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
	messages, err := parse(data)
	if err != nil {
		return "error"
	}
	var words []string
	for _, m := range messages {
		if words = append(words, m.address); m.value != nil {
			words = append(words, fmt.Sprint(*m.value))
		}
	}
	return strings.Join(words, " ")
}

func packets() map[string]string {
	tap, nudge := newPacket("/tap", ""), newPacket("/nudge", "f").float(-0.25)
	return map[string]string{
		string(tap):                                  "/tap",
		string(packet(nil).string("/tap")):           "/tap",
		string(nudge):                                "/nudge -0.25",
		string(newPacket("/hold", "F")):              "/hold 0",
		string(newPacket("/x", "ii").int(-3).int(7)): "/x -3",
		string(bundle(tap, bundle(nudge))):           "/tap /nudge -0.25",
		string(bundle()):                             "",

		"":                                   "error",
		"/tap":                               "error",
		"GET / HTTP/1.1\r\n":                 "error",
		bundleHead:                           "error",
		string(newPacket("tap", "")):         "error",
		string(newPacket("/nudge", "f")):     "error",
		string(newPacket("/tap", "").int(1)): "error",
		string(newPacket("/hold", "s").string("on")):                   "error",
		string(bundle(tap, nudge[:len(nudge)-4])):                      "error",
		string(bundle(tap).int(-4)):                                    "error",
		string(bundle(tap).int(0)):                                     "error",
		string(bundle(tap).int(math.MaxInt32)):                         "error",
		string(newPacket("/"+strings.Repeat("x", maxPacketBytes), "")): "error",
	}
}

func TestAPacketIsReadWholeOrNotAtAll(t *testing.T) {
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
		messages, err := parse(data)
		if err != nil && messages != nil || err == nil && len(data)%4 != 0 {
			t.Fatalf("%d bytes gave %v and %v", len(data), messages, err)
		}
		for _, m := range messages {
			if again := describe(newPacket(m.address, "")); len(m.address) < maxPacketBytes-8 && again != m.address {
				t.Errorf("%q is read back as %q", m.address, again)
			}
		}
	})
}
