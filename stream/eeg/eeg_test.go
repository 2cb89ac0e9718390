package eeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
)

type testSignal struct {
	label, unit string
	low, high   string // the physical range, over the digital one of -1000 to 1000
	records     [][]int32
}

func plain(label string, records ...[]int32) testSignal {
	return testSignal{label, "uV", "-1000", "1000", records}
}

// recordTimes is an EDF+ annotation signal of 16-bit samples.
func recordTimes(seconds ...float64) testSignal {
	signal := plain("EDF Annotations")
	for _, t := range seconds {
		typed, samples := make([]byte, 16), make([]int32, 8)
		copy(typed, fmt.Sprintf("+%g\x14\x14", t))
		for i := range samples {
			samples[i] = int32(binary.LittleEndian.Uint16(typed[2*i:]))
		}
		signal.records = append(signal.records, samples)
	}
	return signal
}

// edfFile has records of 0.1 s, and claims as many as it is told to.
func edfFile(version, kind string, claimed int, signals ...testSignal) []byte {
	file := fmt.Appendf([]byte(version), "%-160s01.01.2400.00.00%-8d%-44s%-8d%-8s%-4d", "X", 256*(1+len(signals)), kind, claimed, "0.1", len(signals))
	for field, width := range []int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32} {
		for _, s := range signals {
			values := []string{s.label, "", s.unit, s.low, s.high, "-1000", "1000", "", fmt.Sprint(len(s.records[0])), ""}
			file = fmt.Appendf(file, "%-*s", width, values[field])
		}
	}
	sampleBytes := map[string]int{edfVersion: 2, bdfVersion: 3}[version]
	for n := range signals[0].records {
		for _, s := range signals {
			for _, sample := range s.records[n] {
				file = append(file, binary.LittleEndian.AppendUint32(nil, uint32(sample))[:sampleBytes]...)
			}
		}
	}
	return file
}

func npyFile(descr, fortran, shape string, order binary.ByteOrder, values any) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	file := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header)))
	file, err := binary.Append(append(file, header...), order, values)
	if err != nil {
		panic(err)
	}
	return file
}

// table has a row for each of 300 samples.
func csvFile(header string, row func(n float64) string) []byte {
	file := []byte(header)
	for n := range 300 {
		file = append(file, row(float64(n))+"\n"...)
	}
	return file
}

func readBytes(file []byte, opts Options) (Recording, error) {
	return read(bytes.NewReader(file), int64(len(file)), opts)
}

func TestRecordingsGiveTheirCurves(t *testing.T) {
	a, b := plain("Cz", []int32{1, -2}, []int32{3, 4}), plain("Pz", []int32{10, 20}, []int32{-30, 40})
	status := plain("Status", []int32{255, 255}, []int32{0, 0})
	weights := Options{Weights: []float64{2, -1}, Rate: 20}
	weighted := [][]float64{{-8, -24, 36, -32}}
	for name, c := range map[string]struct {
		file []byte
		opts Options
		want [][]float64
	}{
		"EDF, the mean":     {edfFile(edfVersion, "", 2, a, b), Options{}, [][]float64{{5.5, 9, -13.5, 22}}},
		"EDF+, weights":     {edfFile(edfVersion, "EDF+C", 2, a, recordTimes(0, 0.1), b), weights, weighted},
		"BDF, a status":     {edfFile(bdfVersion, "24BIT", 2, a, b, status), weights, weighted},
		"BDF, all 24 bits":  {edfFile(bdfVersion, "", 1, plain("Cz", []int32{-8388608, 8388607})), Options{}, [][]float64{{-8388608, 8388607}}},
		"EDF, not closed":   {edfFile(edfVersion, "", -1, a, b), weights, weighted},
		"EDF, one channel":  {edfFile(edfVersion, "", 2, status, a, b), Options{Channels: []int{2}}, [][]float64{{10, 20, -30, 40}}},
		"EDF, trials":       {edfFile(edfVersion, "", 2, a, b), Options{Trials: true}, [][]float64{{1, -2, 3, 4}, {10, 20, -30, 40}}},
		"EDF+, a break":     {edfFile(edfVersion, "EDF+D", 2, a, recordTimes(0.5, 7)), Options{}, [][]float64{{1, -2}, {3, 4}}},
		"EDF+, no break":    {edfFile(edfVersion, "EDF+D", 2, a, recordTimes(0.5, 0.6)), Options{}, [][]float64{{1, -2, 3, 4}}},
		"EDF, two rates":    {edfFile(edfVersion, "", 2, a, plain("Oz", []int32{10}, []int32{20})), weights, [][]float64{{-8, -19, -14, -12}}},
		"EDF, inverted, mV": {edfFile(edfVersion, "", 2, testSignal{"Cz", "mV", "3", "-1", a.records}), Options{}, [][]float64{{998, 1004, 994, 992}}},

		"CSV":                  {[]byte("Cz,Pz\n1,10\n-2,20\n3,-30\n4,40\n"), weights, weighted},
		"CSV, a time column":   {[]byte("Cz;Time (ms);Pz;Marker\n1;0;10\n-2;50;20;7\n3;100;-30\n4;150;40\n"), Options{Weights: weights.Weights}, weighted},
		"CSV, uneven trials":   {[]byte("a,b\n1.5,2\n-3,4\n5,\n"), Options{Trials: true, Rate: 20}, [][]float64{{1.5, -3, 5}, {2, 4}}},
		"CSV, padded like EDF": {[]byte("0       0\n-2      20\n"), weights, [][]float64{{0, -24}}},

		"NPY, channels first": {npyFile("<f4", "False", "(2, 4)", binary.LittleEndian, []float32{1, -2, 3, 4, 10, 20, -30, 40}), weights, weighted},
		"NPY, time first":     {npyFile(">i2", "False", "(4, 2)", binary.BigEndian, []int16{1, 10, -2, 20, 3, -30, 4, 40}), weights, weighted},
		"NPY, Fortran order":  {npyFile("<f8", "True", "(4, 2)", binary.LittleEndian, []float64{1, -2, 3, 4, 10, 20, -30, 40}), weights, weighted},
	} {
		rec, err := readBytes(c.file, c.opts)
		same := func(got Trial, want []float64) bool { return floats.EqualApprox(got.Curve, want, 1e-9) }
		if err != nil || math.Abs(rec.Rate-20) > 1e-9 || !slices.EqualFunc(rec.Trials, c.want, same) {
			t.Errorf("%s: got %+v, %v; want %v at 20 Hz", name, rec, err, c.want)
		}
	}
}

func TestAClockGivesTheRateAndIsNoChannel(t *testing.T) {
	for header, time := range map[string]func(n float64) string{
		"time,T7\n":       func(n float64) string { return fmt.Sprintf("%.3f", n/256) },
		"Timestamp,T7\n":  func(n float64) string { return fmt.Sprintf("%.4f", 1.7e9+n/256) },
		"t,T7\nms,uV\n":   func(n float64) string { return fmt.Sprint(1000 * n / 256) },
		"n,time_s,T7\n":   func(n float64) string { return fmt.Sprint(n, ",", n/256) },
		"":                func(n float64) string { return fmt.Sprint(n / 256) },
		"Aika,Kanava 1\n": func(n float64) string { return fmt.Sprint(n / 256) },
	} {
		rec, err := readBytes(csvFile(header, func(n float64) string { return time(n) + ",2.5" }), Options{})
		if err != nil || math.Abs(rec.Rate-256) > 0.1 || len(rec.Trials[0].Curve) != 300 || rec.Trials[0].Curve[299] != 2.5 {
			t.Errorf("%q: got %v Hz from %q, %v", header, rec.Rate, rec.Channels, err)
		}
	}
}

func TestTimesOfDayGiveTheRate(t *testing.T) {
	for _, start := range []time.Time{time.Date(2026, 1, 5, 10, 0, 0, 3e6, time.UTC), time.Date(2026, 12, 31, 23, 59, 59, 5e8, time.UTC)} {
		for _, layout := range []string{
			"2006-01-02 15:04:05.000", time.RFC3339Nano, "2006-01-02 15:04:05.999999-07:00", "15:04:05.000", "04:05.000",
			"02.01.2006 15:04:05,000", "1/2/2006 3:04:05.000 PM", "2006-01-02;15:04:05.000",
		} {
			rec, err := readBytes(csvFile("", func(n float64) string {
				return start.Add(time.Duration(n*1e9/256)).Format(layout) + ";2,5"
			}), Options{})
			if err != nil || math.Abs(rec.Rate-256) > 0.3 || len(rec.Trials[0].Curve) != 300 || rec.Trials[0].Curve[299] != 2.5 {
				t.Errorf("%s: got %v Hz from %q, %v", start.Format(layout), rec.Rate, rec.Channels, err)
			}
		}
	}
}

func TestAnEDFThatIsCutOffGivesItsWholeRecords(t *testing.T) {
	file := edfFile(edfVersion, "", 3, plain("Cz", []int32{1, 2}, []int32{3, 4}, []int32{5, 6}))
	rec, err := readBytes(file[:len(file)-1], Options{})
	if err != nil || !slices.Equal(rec.Trials[0].Curve, []float64{1, 2, 3, 4}) || !strings.Contains(fmt.Sprint(rec.Warnings), "cut off; using the 2 whole") {
		t.Errorf("got %+v, %v", rec, err)
	}
}

func TestARateThatCannotBeToldIsAskedFor(t *testing.T) {
	for want, file := range map[string][]byte{
		"no time column": csvFile("", func(n float64) string { return fmt.Sprint(n, ",", math.Sin(n)) }),
		"milliseconds":   csvFile("time,Cz\n", func(n float64) string { return fmt.Sprint(4*n, ",0.5") }),
		"at line 202":    csvFile("time,Cz\n", func(n float64) string { return fmt.Sprint(n/256+math.Floor(n/200), ",0.5") }),
		"at line 102":    csvFile("time,Cz\n", func(n float64) string { return fmt.Sprintf("10:00:%06.3f,0.5", n/256+min(1, math.Floor(n/100))) }),
		"NPY":            npyFile("<f4", "False", "(2,)", binary.LittleEndian, []float32{1, 2}),
	} {
		if _, err := readBytes(file, Options{}); !errors.Is(err, ErrNeedRate) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if rec, err := readBytes(file, Options{Rate: 256}); err != nil || rec.Rate != 256 || len(rec.Channels) != 1 {
			t.Errorf("%s, with a rate: got %v Hz from %q, %v", want, rec.Rate, rec.Channels, err)
		}
	}
}

func TestBadRecordingsAreRefusedCheaply(t *testing.T) {
	a := plain("Cz", []int32{1, 2})
	good := edfFile(edfVersion, "", 1, a)
	patched := func(at int, field string) []byte {
		return slices.Concat(good[:at], []byte(field), good[at+len(field):])
	}
	for _, c := range []struct {
		file []byte
		opts Options
		want string
	}{
		{[]byte("PK\x03\x04\x14\x00" + strings.Repeat("\x00", 24) + "arr_0.npy"), Options{}, ".npz archive"},
		{[]byte("PK\x03\x04\x14\x00[Content_Types].xml"), Options{}, "workbook"},
		{[]byte("Fz" + strings.Repeat(",0.5,-1", 50) + "\nCz" + strings.Repeat(",2,0.25", 50)), Options{}, "channels are in rows"},
		{[]byte(strings.Repeat(strings.Repeat("0.5 -1 ", 50)+"\n", 3)), Options{Rate: 20, Trials: true}, "channels are in rows"},
		{patched(252, "9999"), Options{}, "claims 9999 signals"},
		{patched(256+216, "99999999"), Options{}, "records of 199999998 bytes, but the file holds 0"},
		{patched(244, "0       "), Options{}, "outside the limits"},
		{patched(256+128, "-1000   "), Options{}, "damaged"},
		{good[:100], Options{}, "cut off"},
		{edfFile(edfVersion, "EDF+C", 1, recordTimes(0)), Options{}, "no channel holds a signal"},
		{good, Options{Weights: make([]float64, 64)}, "weights is 64, but the count of channels is 1"},
		{good, Options{Channels: []int{2}}, "no channel 2"},
		{npyFile("<f8", "False", "(64, 9999999999)", binary.LittleEndian, 1.0), Options{Rate: 20}, "claims 639999999936 values, but the file holds 1"},
		{[]byte(npyMagic + "\x02\x00\xff\xff\xff\xff{"), Options{Rate: 20}, "claims more than the file holds"},
		{npyFile("|O", "False", "(1,)", binary.LittleEndian, 1.0), Options{Rate: 20}, "not of plain numbers"},
		{npyFile("<f8", "False", "(1,)", binary.LittleEndian, math.NaN()), Options{Rate: 20}, "sample 1 of channel 1 is NaN"},
		{[]byte("a,b\n1.5,2\n-3,\n5,6\n"), Options{Rate: 20}, `line 3: column 2 ("b") is empty`},
		{[]byte("a,b\n1.5,2\n-3,\n5,6\n"), Options{Rate: 20, Trials: true}, `line 3: column 2 ("b") is empty`},
		{[]byte("1.5\n"), Options{Rate: 2}, "outside the limits"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := readBytes(c.file, c.opts)
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
			t.Errorf("%s: %d bytes were allocated", c.want, used)
		}
	}
}

func TestWeightsInEveryForm(t *testing.T) {
	want := []float64{0.5, -0.25, 2}
	for _, file := range []string{
		"0.5\n-0.25\n2\n",
		"0.5,-0.25,2",
		"\ufeffMy filter\r\n\r\n0,5\r\n-0,25\r\n2\r\n",
		"channel;weight\nFp1;0,5\nAF7;-0,25\nAF3;2\n",
		"Weights for S1\n2026-01-05\n05.01.2026\n0.5\n-0.25\n2\n",
		"Subject,S01\nchannel,weight\n-,a.u.\nE1,0.5\nE2,-0.25\nE3,2\n",
		"subject,Fz,Cz,Pz\nS01,0.5,-0.25,2\n",
		",0\n0,0.5\n1,-0.25\n2,2.0\n",
		string(npyFile("<f4", "False", "(1L, 3L, 1L, 1L)", binary.LittleEndian, []float32{0.5, -0.25, 2})),
		string(npyFile(">f8", "True", "(3,)", binary.BigEndian, want)),
	} {
		if got, err := parseFilter([]byte(file)); err != nil || !slices.Equal(got.weights, want) {
			t.Errorf("%q gave %v, %v", file, got, err)
		}
	}
	for file, want := range map[string]string{
		"0.5,1\n0.25,2\n":                      "2 rows of 2 numbers",
		"channel,weight\nFz,7.5x\nCz,0.25\n":   `line 2: column 2 ("weight") holds "7.5x"`,
		"channel,weight\nleft,\nright,0.25\n":  `line 2: "left" has no weight`,
		"channel;weight\nleft;high\nright;1\n": `line 2: the weight of "left" is "high"`,
		"Fz,\nCz,0.25\n":                       `line 1: "Fz" has no weight`,
		"Fz\tone\nCz\t?\nPz\t0.25\n":           `line 1: the weight of "Fz" is "one"`,
		"EEG 001,\nEEG 002,0.25\n":             `line 1: "EEG 001" has no weight`,
		"left O.5\nright 0.25\n":               `line 1: column 2 holds "O.5"`,
		"0..5\n0.25\n":                         `line 1: column 1 holds "0..5"`,
		"Fz,Cz,Pz\n7.5x,0.25,1\n":              `line 2: the weight of "Fz" is "7.5x"`,
		"Fz,Cz\n,0.25\n":                       `line 2: "Fz" has no weight`,
		"a,b,c\n0.5,0.25,\n":                   `line 2: "c" has no weight`,
		"0\n0\n":                               "every weight is zero",
		string(npyFile("<f8", "False", "(2, 2)", binary.LittleEndian, make([]float64, 4))): "shape is [2 2]",
		string(npyFile("<f8", "False", "(1,)", binary.LittleEndian, math.Inf(1))):          "weight 1 is +Inf",
	} {
		if _, err := parseFilter([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", file, err, want)
		}
	}
}

func TestNamedWeightsFindTheirChannels(t *testing.T) {
	const recording = "EEG Fz-REF,Cz..,EOG\n1.0,10,100\n"
	for weights, want := range map[string]string{
		"name,weight\ncz,2\nfz,3\n": "[23]}] [leaving out the channels that the weights do not name (1 of 3): EOG]",
		"EOG,Fz,Cz\n0.5,2,3\n":      "[82]",
		"A1;2\nA2;3\nA3;4\n":        "[432]",
		"Fz;2\nCz;3\nHEOG;4\n":      "[432]",
		"Cz;2\nFz;3\nHEOG;4\n":      `neither by order, as "Fz" is in another place, nor by name, as "HEOG"`,
		"Fz;2\nCz;3\nEOG;4\nPz;5\n": "weights is 4, but the count of channels is 3",
	} {
		f, err := parseFilter([]byte(weights))
		if err != nil {
			t.Fatal(err)
		}
		rec, err := readBytes([]byte(recording), Options{Rate: 20, Weights: f.weights, WeightNames: f.names})
		if got := fmt.Sprint(rec.Trials, rec.Warnings, err); !strings.Contains(got, want) {
			t.Errorf("%q gave %s, want %s", weights, got, want)
		}
	}
}

func TestAMeanThatCancelsEarnsAWarning(t *testing.T) {
	for reference, warnings := range map[float64]int{0: 0, 1: 1} {
		rec, err := readBytes(csvFile("Fz,Cz,Pz\n", func(n float64) string {
			a, b, c := math.Sin(n), math.Sin(2*n), math.Sin(n/2)
			average := reference * (a + b + c) / 3
			return fmt.Sprintf("%.3f,%.3f,%.3f", a-average, b-average, c-average)
		}), Options{Rate: 20})
		if err != nil || len(rec.Trials) != 1 || len(rec.Warnings) != warnings {
			t.Errorf("got %d trials, %q, %v; want %d warnings", len(rec.Trials), rec.Warnings, err, warnings)
		}
	}
}

// fuzzReaders checks that whatever is accepted, as a recording or as weights, is fit for use.
func fuzzReaders(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed, 0.0, false)
		f.Add(seed, 20.0, true)
	}
	f.Fuzz(func(t *testing.T, file []byte, rate float64, trials bool) {
		if got, err := parseFilter(file); err == nil && (len(got.weights) == 0 || floats.HasNaN(got.weights)) {
			t.Errorf("accepted the weights %v", got.weights)
		}
		rec, err := readBytes(file, Options{Rate: rate, Trials: trials})
		if err != nil {
			return
		}
		if !(rec.Rate >= MinRate && rec.Rate <= MaxRate) || len(rec.Trials) == 0 {
			t.Errorf("accepted %d trials at %g Hz", len(rec.Trials), rec.Rate)
		}
		for _, trial := range rec.Trials {
			if sum := floats.Sum(trial.Curve); math.IsNaN(sum-sum) || len(trial.Curve) > len(file) {
				t.Errorf("%d bytes gave %d samples that sum to %g", len(file), len(trial.Curve), sum)
			}
		}
	})
}

func FuzzEDF(f *testing.F) {
	a, b := plain("Cz", []int32{1, 2}, []int32{3, 4}), plain("Pz", []int32{1}, []int32{2})
	fuzzReaders(f, edfFile(edfVersion, "EDF+D", 2, a, b, recordTimes(0, 5)), edfFile(bdfVersion, "", -1, a))
}

func FuzzNPY(f *testing.F) {
	fuzzReaders(f, npyFile("<f4", "False", "(2, 3)", binary.LittleEndian, make([]float32, 6)),
		npyFile(">i2", "True", "(3L,)", binary.BigEndian, []int16{1, 2, 3}))
}

func FuzzCSV(f *testing.F) {
	fuzzReaders(f, []byte("time,Cz,Marker\n0,1.5\n0.01,2,x\n"), []byte("0,01;1\n0,02;\n"),
		[]byte("2026-01-05 23:59:59.99,1.5\n2026-01-06 00:00:00.00,2\n"), []byte("name,weight\nFz,7.5x\nCz,1\n"))
}
