package device

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/jfreymuth/pulse/proto"
)

// A pulseClient asks a PulseAudio server, or PipeWire's, about its sources. Each request has a time limit.
type pulseClient struct {
	client *proto.Client
	conn   io.Closer
	events chan struct{} // holds a token when something has changed
}

func dialPulse() (*pulseClient, error) {
	address := os.Getenv("PULSE_SERVER")
	if address == "" { // the user's own server, or else the system's
		runtimeDir := cmp.Or(os.Getenv("XDG_RUNTIME_DIR"), fmt.Sprintf("/run/user/%d", os.Getuid()))
		address = cmp.Or(os.Getenv("PULSE_RUNTIME_PATH"), runtimeDir+"/pulse") + "/native /var/run/pulse/native"
	}
	client, conn, err := proto.Connect(address)
	if err != nil {
		return nil, err
	}
	c := &pulseClient{client: client, conn: conn, events: make(chan struct{}, 1)}
	client.Callback = func(any) {
		select {
		case c.events <- struct{}{}:
		default:
		}
	}
	name := proto.PropList{"application.name": proto.PropListString("entrain")}
	if err := client.Request(&proto.SetClientName{Props: name}, &proto.SetClientNameReply{}); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *pulseClient) close() { _ = c.conn.Close() } // nothing was written that could be lost

// subscribe asks for events, and returns the state that they start from.
func (c *pulseClient) subscribe() (*server, error) {
	const mask = proto.SubscriptionMaskSource | proto.SubscriptionMaskSourceInput | proto.SubscriptionMaskServer
	if err := c.client.Request(&proto.Subscribe{Mask: mask}, nil); err != nil {
		return nil, err
	}
	return c.describe()
}

func (c *pulseClient) describe() (*server, error) {
	var info proto.GetServerInfoReply
	var sources proto.GetSourceInfoListReply
	var streams proto.GetSourceOutputInfoListReply
	// The streams come first, so that the cause of a move is seen no later than the move.
	if err := cmp.Or(c.client.Request(&proto.GetSourceOutputInfoList{}, &streams), c.client.Request(&proto.GetServerInfo{}, &info),
		c.client.Request(&proto.GetSourceInfoList{}, &sources)); err != nil {
		return nil, err
	}
	s := &server{api: pulseAudio, plugin: "pulse", defaultSource: cmp.Or(os.Getenv("PULSE_SOURCE"), info.DefaultSourceName)}
	s.ownDefault = info.DefaultSourceName
	if strings.Contains(info.PackageName, pipeWire) {
		s.api = pipeWire
	}
	for _, reply := range sources {
		// For a source, the library's MonitorSource fields hold the sink that it monitors.
		src := source{
			name: reply.SourceName, description: cmp.Or(reply.Device, reply.SourceName), rate: int(reply.Rate),
			serial: reply.SourceIndex, monitor: reply.MonitorSourceIndex != proto.Undefined,
		}
		properties := textOf(reply.Properties)
		src.card, src.priority = properties.text("device.id"), properties.number("priority.session") // PipeWire has these
		if reply.CardIndex != proto.Undefined {
			src.card = fmt.Sprint(reply.CardIndex)
		}
		for _, position := range reply.ChannelMap {
			src.positions = append(src.positions, positionName(position))
		}
		if src.monitor && reply.MonitorSourceName == info.DefaultSinkName {
			s.defaultMonitor = src.name
		}
		if slices.ContainsFunc(streams, func(stream *proto.GetSourceOutputInfoReply) bool {
			return stream.SourceIndex == reply.SourceIndex && textOf(stream.Properties).text(streamKey) == streamTag
		}) {
			s.heard = src.name
		}
		s.sources = append(s.sources, src)
	}
	return s, nil
}

func textOf(list proto.PropList) properties {
	all := properties{}
	for key, value := range list {
		all[key] = strings.TrimSuffix(string(value), "\x00")
	}
	return all
}

func positionName(position byte) string {
	switch {
	case position < proto.ChannelAux0:
		return []string{"MONO", "FL", "FR", "FC", "RC", "RL", "RR", "LFE", "FLC", "FRC", "SL", "SR"}[position]
	case position <= proto.ChannelAux31:
		return fmt.Sprint("AUX", position-proto.ChannelAux0)
	}
	return "TOP"
}
