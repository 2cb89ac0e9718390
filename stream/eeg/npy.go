package eeg

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The NPY header is parsed here because npyio allocates whatever length it claims, and panics on
// a damaged one.
const (
	npyMagic          = "\x93NUMPY"
	maxNPYHeaderBytes = 1 << 16
)

var (
	npyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=])(f[48]|[iu][1248])['"]`)
	npyOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	// Python 2 ends a long number with L.
	npyLengths = strings.NewReplacer(",", " ", "L", " ")
)

// An array is an NPY file whose header has been read and checked against its size.
type array struct {
	r          io.Reader
	shape      []int // less any axis of length one
	count      int
	firstFast  bool // Fortran order
	bigEndian  bool
	kind       byte // 'f', 'i' or 'u'
	valueBytes []byte
}

func openArray(r io.Reader, size int64) (*array, error) {
	header, dataBytes, err := readNPYHeader(r, size)
	if err != nil {
		return nil, err
	}
	valueType, order, shape := npyType.FindStringSubmatch(header), npyOrder.FindStringSubmatch(header), npyShape.FindStringSubmatch(header)
	switch {
	case order == nil || shape == nil:
		return nil, errors.New("the NPY header is damaged")
	case valueType == nil:
		return nil, errors.New("the array is not of plain numbers; save it as float32 or float64")
	}
	a := &array{
		r: r, firstFast: order[1] == "True", bigEndian: valueType[1] == ">",
		kind: valueType[2][0], valueBytes: make([]byte, valueType[2][1]-'0'),
	}
	claimed := 1.0 // a float, as the product may overflow
	for field := range strings.FieldsSeq(npyLengths.Replace(shape[1])) {
		length, err := strconv.Atoi(field)
		if err != nil || length < 1 {
			return nil, fmt.Errorf("the array's shape (%.40s) is empty or damaged", shape[1])
		}
		if claimed *= float64(length); length > 1 {
			a.shape = append(a.shape, length)
		}
	}
	if held := dataBytes / int64(len(a.valueBytes)); claimed > float64(held) {
		return nil, fmt.Errorf("the header claims %.0f values, but the file holds %d; it is cut off or damaged", claimed, held)
	}
	a.count = int(claimed)
	return a, nil
}

// readNPYHeader returns the header's text, whose length takes two bytes in version 1 and four in later ones.
func readNPYHeader(r io.Reader, size int64) (header string, dataBytes int64, err error) {
	lead := make([]byte, len(npyMagic)+2+4) // in version 1, the last two are already text
	_, err = io.ReadFull(r, lead)
	major, length := lead[len(npyMagic)], lead[len(npyMagic)+2:]
	rest := int64(binary.LittleEndian.Uint32(length))
	if major == 1 {
		rest, header = int64(binary.LittleEndian.Uint16(length))-2, string(length[2:])
	}
	switch dataBytes = size - int64(len(lead)) - rest; {
	case err != nil, rest < 0, rest > maxNPYHeaderBytes, dataBytes < 0:
		return "", 0, errors.New("the NPY header claims more than the file holds; it is cut off or damaged")
	case major < 1 || major > 3:
		return "", 0, fmt.Errorf("NPY version %d is unknown", major)
	}
	typed := make([]byte, rest)
	_, err = io.ReadFull(r, typed)
	return header + string(typed), dataBytes, err
}

// next returns the next value, in the file's order.
func (a *array) next() (float64, error) {
	if _, err := io.ReadFull(a.r, a.valueBytes); err != nil {
		return 0, err
	}
	var bits uint64
	for i, b := range a.valueBytes {
		if a.bigEndian {
			bits = bits<<8 | uint64(b)
		} else {
			bits |= uint64(b) << (8 * i)
		}
	}
	switch unused := 64 - 8*len(a.valueBytes); {
	case a.kind == 'u':
		return float64(bits), nil
	case a.kind == 'i':
		return float64(int64(bits<<unused) >> unused), nil
	case unused > 0:
		return float64(math.Float32frombits(uint32(bits))), nil
	}
	return math.Float64frombits(bits), nil
}

// readArray reads a recording of one or two axes, the longer being time.
func readArray(r io.Reader, size int64, opts Options) (Recording, error) {
	a, err := openArray(r, size)
	switch {
	case err != nil:
		return Recording{}, err
	case len(a.shape) > 2:
		return Recording{}, fmt.Errorf("the array's shape is %v; save it with two axes, channels and time", a.shape)
	case opts.Rate == 0:
		return Recording{}, fmt.Errorf("%w: an NPY file does not hold it", ErrNeedRate)
	}
	channels, timeFast := 1, true
	if len(a.shape) == 2 {
		channels, timeFast = min(a.shape[0], a.shape[1]), (a.shape[0] > a.shape[1]) == a.firstFast
	}
	samples, names := a.count/channels, make([]string, channels)
	for i := range names {
		names[i] = fmt.Sprint("channel ", i+1)
	}
	m, err := planMix(names, opts)
	if err == nil {
		err = checkSize(float64(samples)*float64(len(m.trials)), opts.Rate)
	}
	if err != nil {
		return Recording{}, err
	}
	inputs := make([][]input, channels)
	for _, in := range m.inputs {
		inputs[in.channel] = append(inputs[in.channel], in)
	}
	trials := m.emptyTrials(samples)
	for i := range a.count {
		channel, n := i%channels, i/channels
		if timeFast {
			channel, n = i/samples, i%samples
		}
		x, err := a.next()
		if err != nil {
			return Recording{}, err
		}
		for _, in := range inputs[channel] {
			if !isUsable(x) {
				return Recording{}, fmt.Errorf("sample %d of channel %d is %g", n+1, channel+1, x)
			}
			trials[in.trial].Curve[n] += in.weight * x
		}
	}
	return Recording{Rate: opts.Rate, Trials: trials, Channels: m.channels, Warnings: m.warnings}, nil
}
