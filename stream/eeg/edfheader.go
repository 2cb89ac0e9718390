package eeg

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// An EDF header is one block about the file, then one block's worth for each signal, all in
// fixed-width ASCII fields. BDF differs in its first field, and in having 24-bit samples.
const (
	edfBlockBytes = 256
	edfVersion    = "0       "
	bdfVersion    = "\xffBIOSEMI"
	// unknownRecords is the count that a recorder writes until it stops.
	unknownRecords = -1
	maxRecordBytes = 1 << 28
)

type edfHeader struct {
	sampleBytes    int
	hasBreaks      bool // EDF+D: a record need not follow on from the one before
	records        int64
	recordSeconds  float64
	recordBytes    int64
	missingRecords int64 // that the header counts, and the file lacks
	spareBytes     int64 // after the last record
	signals        []edfSignal
}

type edfSignal struct {
	label, unit            string
	physicalMin            string
	physicalMax            string
	digitalMin, digitalMax string
	samples                int   // in each record
	offset                 int64 // of its bytes in a record
}

// looksLikeEDF allows for a table of padded numbers that starts as EDF does.
func looksLikeEDF(start []byte) bool {
	return bytes.HasPrefix(start, []byte(bdfVersion)) || bytes.HasPrefix(start, []byte(edfVersion)) && !bytes.ContainsAny(start, "\r\n")
}

// fields hands out a header's fields in turn.
type fields []byte

func (f *fields) next(width int) string {
	field := (*f)[:width]
	*f = (*f)[width:]
	return strings.Trim(string(field), " \x00")
}

func headerNumber(what, field string) (float64, error) {
	x, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("the header is damaged: %s is %q, which is not a number", what, field)
	}
	return x, nil
}

func headerCount(what, field string, least int) (int, error) {
	n, err := strconv.Atoi(field)
	if err != nil || n < least {
		return 0, fmt.Errorf("the header is damaged: %s is %q", what, field)
	}
	return n, nil
}

// readEDFHeader reads a header, and checks each of its claims against the file's size.
func readEDFHeader(r io.Reader, size int64) (edfHeader, error) {
	block := make(fields, edfBlockBytes)
	if _, err := io.ReadFull(r, block); err != nil {
		return edfHeader{}, errors.New("the file is cut off within its header")
	}
	h := edfHeader{sampleBytes: 2}
	if block.next(8) == bdfVersion {
		h.sampleBytes = 3
	}
	block.next(80 + 80 + 8 + 8 + 8) // patient, recording, date, time, and the header's size, which follows from the signals
	kind := block.next(44)
	h.hasBreaks = strings.HasPrefix(kind, "EDF+D") || strings.HasPrefix(kind, "BDF+D")
	records, recordsErr := headerCount("the count of records", block.next(8), unknownRecords)
	seconds, secondsErr := headerNumber("a record's duration", block.next(8))
	signals, signalsErr := headerCount("the count of signals", block.next(4), 1)
	if err := cmp.Or(recordsErr, secondsErr, signalsErr); err != nil {
		return edfHeader{}, err
	}
	h.records, h.recordSeconds = int64(records), seconds

	dataBytes := size - int64(1+signals)*edfBlockBytes
	if dataBytes < 0 {
		return edfHeader{}, fmt.Errorf("the header claims %d signals, more than a file of %d bytes can describe", signals, size)
	}
	if err := h.readSignals(r, signals); err != nil {
		return edfHeader{}, err
	}
	held := dataBytes / h.recordBytes
	if h.records == unknownRecords || h.records == 0 { // some recorders write 0 until they stop
		h.records = held
	} else if h.records > held && held > 0 {
		h.records, h.missingRecords = held, h.records-held
	}
	switch {
	case h.records > held:
		return edfHeader{}, fmt.Errorf("the header claims %d records of %d bytes, but the file holds %d; it is cut off or damaged",
			h.records, h.recordBytes, held)
	case h.records == 0:
		return edfHeader{}, errors.New("the header counts no data records, or the file holds none")
	case h.recordBytes > maxRecordBytes:
		return edfHeader{}, fmt.Errorf("a record of %d bytes is more than the limit of %d MiB", h.recordBytes, maxRecordBytes>>20)
	}
	h.spareBytes = dataBytes - h.records*h.recordBytes
	return h, nil
}

func (h *edfHeader) readSignals(r io.Reader, count int) error {
	block := make(fields, count*edfBlockBytes)
	if _, err := io.ReadFull(r, block); err != nil {
		return err
	}
	// Each field is given for every signal before the next field begins.
	column := func(width int) []string {
		values := make([]string, count)
		for i := range values {
			values[i] = block.next(width)
		}
		return values
	}
	labels, _, units := column(16), column(80), column(8)
	physicalMin, physicalMax, digitalMin, digitalMax := column(8), column(8), column(8), column(8)
	_, samples := column(80), column(8)
	for i, label := range labels {
		n, err := headerCount(fmt.Sprintf("the count of samples of %q", label), samples[i], 1)
		if err != nil {
			return err
		}
		h.signals = append(h.signals, edfSignal{
			label: cmp.Or(label, fmt.Sprint("signal ", i+1)), unit: units[i], samples: n, offset: h.recordBytes,
			physicalMin: physicalMin[i], physicalMax: physicalMax[i], digitalMin: digitalMin[i], digitalMax: digitalMax[i],
		})
		h.recordBytes += int64(n) * int64(h.sampleBytes)
	}
	return nil
}

// microvolts gives the size of the units that differ from one. Any other is taken as it stands.
var microvolts = map[string]float64{"v": 1e6, "mv": 1e3, "nv": 1e-3}

// calibration returns what turns a stored sample into microvolts: gain·sample + zero.
func (s edfSignal) calibration() (gain, zero float64, err error) {
	var limits [4]float64
	for i, field := range []string{s.physicalMin, s.physicalMax, s.digitalMin, s.digitalMax} {
		if limits[i], err = headerNumber(fmt.Sprintf("a limit of %q", s.label), field); err != nil {
			return 0, 0, err
		}
	}
	unit := cmp.Or(microvolts[strings.ToLower(s.unit)], 1)
	gain = unit * (limits[1] - limits[0]) / (limits[3] - limits[2])
	zero = unit*limits[0] - gain*limits[2]
	if !(math.Abs(gain)+math.Abs(zero) < maxValue) {
		return 0, 0, fmt.Errorf("the header is damaged: %q runs from %s to %s in samples of %s to %s",
			s.label, s.physicalMin, s.physicalMax, s.digitalMin, s.digitalMax)
	}
	return gain, zero, nil
}

func (s edfSignal) isAnnotations() bool {
	return s.label == "EDF Annotations" || s.label == "BDF Annotations"
}
