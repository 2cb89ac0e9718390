# shellcheck shell=bash
# Sourced by the checks of the packages.

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# write_drums FILE synthesises 64 beats at 125 BPM. The pattern is plain, so that no decision of the
# tracker hangs on rounding, which differs between processors.
write_drums() {
	local source='|sox -R -V1 -n -r 44100 -c 1 -p synth 0.16'
	local kick="$source sine 120-45 fade 0 0.16 0.15 pad 0 0.08" snare="$source pinknoise fade 0 0.16 0.16 pad 0 0.08"
	local hat="$source whitenoise gain -15 highpass 6000 fade 0 0.04 0.04 pad 0 0.2"
	local downbeat="$source square 110-55 lowpass 2000 fade 0 0.16 0.15 pad 0 0.08"
	sox -R -V1 "$downbeat" "$hat" "$snare" "$hat" "$kick" "$hat" "$snare" "$hat" -p repeat 15 |
		sox -R -V1 -m -t sox - '|sox -R -n -r 44100 -c 1 -p synth 30.72 triangle 220 gain -24' -b 16 -c 2 "$1"
}

# as_floats FILE prints its samples as bindings/c/examples/beats.c takes them.
as_floats() {
	sox "$1" -t f32 -
}

# beats_agree WHAT EXPECTED FOUND compares two files of beat times.
beats_agree() {
	local verdict
	verdict=$(paste "$2" "$3" | awk -F '\t' '
		$1 == "" || $2 == "" { unpaired++; next }
		{ gap = 1000 * ($1 > $2 ? $1 - $2 : $2 - $1); if (gap > worst) worst = gap }
		END {
			printf "%d beats, %d without a partner, at most %.1f ms apart", NR, unpaired, worst
			exit NR < 8 || unpaired || worst > 1.0001
		}') || fail "$1: $verdict"
	echo "ok: $1: $verdict"
}
