package device

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

const dumpLimit = 3 * time.Second

// A pipeWireObject is what matters here of a node, a port or a table of metadata, as pw-dump prints it.
type pipeWireObject struct {
	Type     string
	Info     struct{ Props properties }
	Metadata []struct {
		Key   string
		Value any
	}
}

// Properties are all text to PipeWire, but pw-dump prints those that look like numbers as numbers.
type properties map[string]any

func (p properties) text(key string) string {
	if p[key] == nil {
		return ""
	}
	return fmt.Sprint(p[key])
}

func (p properties) number(key string) int {
	n, _ := strconv.Atoi(p.text(key)) // 0 if it is missing
	return n
}

// describePipeWire runs pw-dump, which comes with the server.
func describePipeWire(ctx context.Context) (*server, error) {
	ctx, cancel := context.WithTimeout(ctx, dumpLimit)
	defer cancel()
	dump, err := exec.CommandContext(ctx, "pw-dump").Output()
	if err != nil {
		return nil, err
	}
	return parsePipeWire(dump, os.Getenv("PIPEWIRE_NODE"))
}

// parsePipeWire reads pw-dump's output. The target, if not empty, is the name or serial number of a
// node that stands in for the default source.
func parsePipeWire(dump []byte, target string) (*server, error) {
	var objects []pipeWireObject
	decoder := json.NewDecoder(bytes.NewReader(dump)) // further arrays may follow, of what has changed since
	decoder.UseNumber()
	if err := decoder.Decode(&objects); err != nil {
		return nil, err
	}
	metadata, positions := metadataOf(objects), outputPositions(objects)
	s := &server{api: pipeWire, plugin: "pipewire"}
	target = cmp.Or(target, metadata.text("default.audio.source"))
	for _, object := range objects {
		node := object.Info.Props
		class, name := node.text("media.class"), node.text("node.name")
		src := source{
			name: name, description: cmp.Or(node.text("node.description"), node.text("node.nick"), name),
			rate: cmp.Or(node.number("audio.rate"), metadata.number("clock.rate"), 48000), positions: positions[node.number("object.id")],
			monitor: class == "Audio/Sink", wholeCard: class == "Audio/Source/Internal",
			card: node.text("device.id"), priority: node.number("priority.session"),
		}
		if len(src.positions) == 0 || !src.monitor && class != "Audio/Duplex" && !strings.HasPrefix(class, "Audio/Source") {
			continue
		}
		if src.monitor {
			src.name, src.description = name+monitorSuffix, "Monitor of "+src.description
		}
		if name == target || node.text("object.serial") == target {
			s.defaultSource = src.name
		}
		if src.monitor && name == metadata.text("default.audio.sink") {
			s.defaultMonitor = src.name
		}
		s.sources = append(s.sources, src)
	}
	return s, nil
}

// metadataOf merges the tables, whose keys differ. A value that names a node becomes that name.
func metadataOf(objects []pipeWireObject) properties {
	all := properties{}
	for _, object := range objects {
		for _, entry := range object.Metadata {
			all[entry.Key] = entry.Value
			if node, ok := entry.Value.(map[string]any); ok {
				all[entry.Key] = node["name"]
			}
		}
	}
	return all
}

// outputPositions returns the positions of each node's output ports, in order, by the node's id.
func outputPositions(objects []pipeWireObject) map[int][]string {
	var ports []properties
	for _, object := range objects {
		if port := object.Info.Props; object.Type == "PipeWire:Interface:Port" && port.text("port.direction") == "out" {
			ports = append(ports, port)
		}
	}
	slices.SortFunc(ports, func(a, b properties) int { return cmp.Compare(a.number("port.id"), b.number("port.id")) })
	positions := map[int][]string{}
	for _, port := range ports {
		node := port.number("node.id")
		positions[node] = append(positions[node], port.text("audio.channel"))
	}
	return positions
}
