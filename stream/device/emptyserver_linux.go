package device

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jfreymuth/pulse/proto"
)

// PortAudio after 19.7 has a host API for PulseAudio. If that finds no server, the whole library
// fails to start, ALSA and JACK with it, and there is no way to leave a host API out. So it is
// shown a server that has no devices.

// withEmptyPulseServer calls start while libpulse's clients, apart from ALSA, find a server that has no devices.
func withEmptyPulseServer(start func() error) error {
	dir, err := os.MkdirTemp("", "entrain")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	socket := filepath.Join(dir, "pulse")
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // PortAudio keeps its connection
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				answerAsEmptyServer(conn, conn)
				_ = conn.Close()
			}()
		}
	}()

	const variable = "PULSE_SERVER"
	if was, set := os.LookupEnv(variable); set {
		defer func() { _ = os.Setenv(variable, was) }() // the name is valid
	} else {
		defer func() { _ = os.Unsetenv(variable) }()
	}
	if err := os.Setenv(variable, "unix:"+socket); err != nil {
		return err
	}
	return start()
}

// PulseAudio's native protocol has a header of five numbers, the first a length. A request opens
// with its command and a tag for the reply, each after the letter L.
const (
	pulseHeaderBytes  = 20
	pulseOpeningBytes = 10
	pulseVersion      = 13 // with no flags for shared memory
)

func answerAsEmptyServer(requests io.Reader, replies io.Writer) {
	order := binary.BigEndian
	for {
		var start [pulseHeaderBytes + pulseOpeningBytes]byte
		if _, err := io.ReadFull(requests, start[:]); err != nil {
			return
		}
		var arguments bytes.Buffer
		if _, err := io.CopyN(&arguments, requests, int64(order.Uint32(start[:]))-pulseOpeningBytes); err != nil {
			return
		}
		command, tag := order.Uint32(start[pulseHeaderBytes+1:]), order.Uint32(start[pulseHeaderBytes+6:])
		fields := []uint32{proto.OpError, tag, uint32(proto.ErrNotSupported)}
		switch command {
		case proto.OpAuth:
			fields = []uint32{proto.OpReply, tag, pulseVersion}
		case proto.OpSetClientName:
			// ALSA must go on finding no server, or it would list one and make that its default.
			if name := arguments.String(); !strings.Contains(name, "ALSA plug-in") && !strings.Contains(name, "Alsa hook") {
				fields = []uint32{proto.OpReply, tag, 0} // the client's index
			}
		case proto.OpGetSinkInfoList, proto.OpGetSourceInfoList:
			fields = []uint32{proto.OpReply, tag}
		}
		var body []byte
		for _, field := range fields {
			body = order.AppendUint32(append(body, 'L'), field)
		}
		if _, err := replies.Write(slices.Concat(order.AppendUint32(nil, uint32(len(body))), start[4:pulseHeaderBytes], body)); err != nil {
			return
		}
	}
}
