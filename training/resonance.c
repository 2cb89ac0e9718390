// The resonance map of tracker/internal/resonance, with its gradient, so that the model learns the
// evidence that serves the map best. A Go test holds the two to the same numbers.
#include <math.h>
#include <stdlib.h>

enum { TEMPI = 64, PHASES = 32, RANGES = 3, KNOTS = 16 };
// A step's controls, as the model gives them.
enum { PHASE_AT = 0, TEMPO_AT = RANGES * PHASES, DRIFT_AT = TEMPO_AT + KNOTS, SLIP_AT, RESET_AT, CONTROLS };
// A step's target.
enum { TRUE_PHASE, TRUE_ROW, TRUST, WEIGHT, TARGETS };

static const double SLOWEST_BPM = 54, FASTEST_BPM = 220, STEP_RATE = 50;
static const float PHASE_GAIN = 0.5f, TEMPO_GAIN = 0.1f;
static const float MOST[3] = {0.2f, 0.2f, 0.3f}, BIAS[3] = {-2, -3, -8};
static const float LEAST_RESET = 1e-7f;

static const float NEAR_SECONDS = 0.095f, NEAR_ROWS = 4.5f;
static const float LABEL_DOUBT = 0.004f; // caps what a wrong label can cost
static const float ANY_LEVEL_SHARE = 0.35f;

// Plain loops over a row, which the compiler turns into vectors of whatever width the processor has.
#define EACH_CELL _Pragma("omp simd") for (int m = 0; m < PHASES; m++)

typedef float Row[PHASES];
typedef struct { Row row[TEMPI]; } Map;

// A Map whose rows run on past both ends, so that turning one is only reading it from elsewhere.
enum { MARGIN = 8 };
typedef struct { _Alignas(32) float row[TEMPI][MARGIN + PHASES + MARGIN]; } Rings;

typedef struct {
    Row phase[RANGES];
    float tempo[KNOTS];
    float drift, slip, reset;
} Evidence;

static inline float dot(const float *a, const float *b, int count) {
    float total = 0;
    for (int i = 0; i < count; i++) total += a[i] * b[i];
    return total;
}

static inline float dot_maps(const Map *a, const Map *b) { return dot((const float *)a, (const float *)b, TEMPI * PHASES); }

static inline float sum(const Row r) {
    float total = 0;
    for (int m = 0; m < PHASES; m++) total += r[m];
    return total;
}

static void close_rings(Rings *rings, const Map *map) {
    for (int k = 0; k < TEMPI; k++) {
        float *cells = rings->row[k] + MARGIN;
        EACH_CELL cells[m] = map->row[k][m];
        for (int m = 0; m < MARGIN; m++) {
            cells[m - MARGIN] = map->row[k][PHASES - MARGIN + m];
            cells[PHASES + m] = map->row[k][m];
        }
    }
}

static inline int slower(int k) { return k ? k - 1 : 0; }
static inline int faster(int k) { return k < TEMPI - 1 ? k + 1 : k; }

// A positive function with grow(-x) = 1/grow(x), like exp but cheaper and tamer.
static inline float grow(float x) {
    float above = fabsf(x) + sqrtf(1 + x * x);
    return x < 0 ? 1 / above : above;
}

static void read_controls(Evidence *e, const float *c) {
    for (int i = 0; i < TEMPO_AT; i++) ((float *)e->phase)[i] = grow(PHASE_GAIN * c[i]);
    for (int i = 0; i < KNOTS; i++) e->tempo[i] = grow(TEMPO_GAIN * c[TEMPO_AT + i]);
    float *rates[3] = {&e->drift, &e->slip, &e->reset};
    for (int i = 0; i < 3; i++) *rates[i] = MOST[i] / (1 + expf(fminf(-BIAS[i] - c[DRIFT_AT + i], 40)));
    e->reset += LEAST_RESET;
}

// Where a row lies between two of some evenly spaced knots.
typedef struct { int below; float share; } Between;

static inline Between between(int k, int knots) {
    float at = (float)k * (knots - 1) / (TEMPI - 1);
    int below = k == TEMPI - 1 ? knots - 2 : (int)at;
    return (Between){below, at - below};
}

static inline float phase_evidence(const Evidence *e, Between b, int m) {
    return e->phase[b.below][m] + b.share * (e->phase[b.below + 1][m] - e->phase[b.below][m]);
}

static inline float tempo_evidence(const Evidence *e, Between b) {
    return e->tempo[b.below] + b.share * (e->tempo[b.below + 1] - e->tempo[b.below]);
}

// A row turns by whole cells, and remembers the fraction that it owes.
static inline long cells_turned(const double *speed, int k, int steps) { return (long)(speed[k] * steps + 0.5); }

static inline int turn_at(const double *speed, int k, int step) {
    return cells_turned(speed, k, step + 1) - cells_turned(speed, k, step);
}

// Points at each row as the step has turned it.
static void turn(const float *moved[TEMPI], const Rings *rings, const double *speed, int step) {
    for (int k = 0; k < TEMPI; k++) moved[k] = rings->row[k] + MARGIN - turn_at(speed, k, step);
}

static inline float spread(const Evidence *e, float own, float across, float along) {
    return (1 - 2 * e->drift - 2 * e->slip) * own + e->drift * across + e->slip * along;
}

// Returns the sum by which the new map was divided.
static float advance(Map *next, const Map *last, const float *controls, const double *speed, int step) {
    Evidence e;
    Rings rings;
    const float *moved[TEMPI];
    Row total = {0};
    read_controls(&e, controls);
    close_rings(&rings, last);
    turn(moved, &rings, speed, step);
    for (int k = 0; k < TEMPI; k++) {
        const float *own = moved[k], *below = moved[slower(k)], *above = moved[faster(k)];
        Between range = between(k, RANGES);
        float tempo = tempo_evidence(&e, between(k, KNOTS));
        EACH_CELL {
            float kept = spread(&e, own[m], below[m] + above[m], own[m - 1] + own[m + 1]);
            next->row[k][m] = ((1 - e.reset) * kept + e.reset / (TEMPI * PHASES)) * phase_evidence(&e, range, m) * tempo;
            total[m] += next->row[k][m];
        }
    }
    float scale = sum(total);
    for (int k = 0; k < TEMPI; k++) EACH_CELL next->row[k][m] *= 1 / scale;
    return scale;
}

// Adds to window a bump around a tempo and a phase, repeated so many times in a cycle.
static void add_bump(Map *window, float row, float phase, int repeats, const double *speed, int step) {
    for (int k = fmaxf(ceilf(row - NEAR_ROWS), 0); k <= row + NEAR_ROWS && k < TEMPI; k++) {
        float far = (k - row) / NEAR_ROWS, height = (1 - far * far) * (1 - far * far);
        float owed = speed[k] * (step + 1) - cells_turned(speed, k, step + 1);
        float cycle = PHASES / speed[k] / STEP_RATE / repeats, width = fminf(NEAR_SECONDS / cycle, 0.4f);
        EACH_CELL {
            float off = ((m + owed) / PHASES - phase) * repeats;
            off = (off - rintf(off)) / width;
            float near = fmaxf(1 - off * off, 0);
            window->row[k][m] += height * near * near;
        }
    }
}

// Scores the weight that the map has near the truth, and near it at half or double the tempo.
// Adds the gradient to slope, and leaves the first of those weights in *right.
static float judge(Map *slope, float *right, const Map *map, const float *target, const double *speed, int step) {
    const float octave = (TEMPI - 1) / log2(FASTEST_BPM / SLOWEST_BPM);
    float row = target[TRUE_ROW], phase = target[TRUE_PHASE];
    Map exact = {0}, related = {0};
    add_bump(&exact, row, phase, 1, speed, step);
    add_bump(&related, row + octave, 2 * phase, 1, speed, step);
    add_bump(&related, row - octave, phase / 2, 2, speed, step);
    *right = dot_maps(&exact, map);
    float strict = LABEL_DOUBT + *right, loose = strict + dot_maps(&related, map);
    float strictness = target[WEIGHT] * (1 - ANY_LEVEL_SHARE) * target[TRUST], looseness = target[WEIGHT] - strictness;
    float by_related = looseness / loose, by_exact = strictness / strict + by_related;
    for (int k = 0; k < TEMPI; k++) EACH_CELL slope->row[k][m] -= by_exact * exact.row[k][m] + by_related * related.row[k][m];
    return -strictness * logf(strict) - looseness * logf(loose);
}

// Carries slope, the gradient at next, back to last, and writes the gradient of the step's controls.
static void retreat(Map *slope, float *gradient, const Map *next, const Map *last, float scale, const float *controls,
                    const double *speed, int step) {
    Evidence e, d = {0};
    Rings rings;
    Map back;
    const float *moved[TEMPI];
    Row by_drift = {0}, by_slip = {0}, by_reset = {0}, by_tempo[KNOTS] = {0};
    read_controls(&e, controls);
    close_rings(&rings, last);
    turn(moved, &rings, speed, step);
    float mean = dot_maps(slope, next);
    for (int k = 0; k < TEMPI; k++) {
        const float *own = moved[k], *below = moved[slower(k)], *above = moved[faster(k)];
        Between range = between(k, RANGES), knot = between(k, KNOTS);
        float tempo = tempo_evidence(&e, knot);
        EACH_CELL {
            float across = below[m] + above[m], along = own[m - 1] + own[m + 1];
            float phase = phase_evidence(&e, range, m), kept = spread(&e, own[m], across, along);
            float unscaled = (slope->row[k][m] - mean) * (1 / scale);
            float both = unscaled * ((1 - e.reset) * kept + e.reset / (TEMPI * PHASES));
            d.phase[range.below][m] += both * (tempo * (1 - range.share));
            d.phase[range.below + 1][m] += both * (tempo * range.share);
            by_tempo[knot.below][m] += both * phase * (1 - knot.share);
            by_tempo[knot.below + 1][m] += both * phase * knot.share;
            float expected = unscaled * phase * tempo;
            by_reset[m] += expected * (1.0f / (TEMPI * PHASES) - kept);
            back.row[k][m] = (1 - e.reset) * expected;
            by_drift[m] += back.row[k][m] * (across - 2 * own[m]);
            by_slip[m] += back.row[k][m] * (along - 2 * own[m]);
        }
    }
    close_rings(&rings, &back);
    for (int k = 0; k < TEMPI; k++) {
        int from = MARGIN + turn_at(speed, k, step);
        const float *own = rings.row[k] + from, *below = rings.row[slower(k)] + from, *above = rings.row[faster(k)] + from;
        EACH_CELL slope->row[k][m] = spread(&e, own[m], below[m] + above[m], own[m - 1] + own[m + 1]);
    }

    for (int i = 0; i < TEMPO_AT; i++) {
        float x = PHASE_GAIN * controls[i];
        gradient[i] = ((float *)d.phase)[i] * PHASE_GAIN * ((float *)e.phase)[i] / sqrtf(1 + x * x);
    }
    for (int i = 0; i < KNOTS; i++) {
        float x = TEMPO_GAIN * controls[TEMPO_AT + i];
        gradient[TEMPO_AT + i] = sum(by_tempo[i]) * TEMPO_GAIN * e.tempo[i] / sqrtf(1 + x * x);
    }
    float rates[3] = {e.drift, e.slip, e.reset - LEAST_RESET}, by_rate[3] = {sum(by_drift), sum(by_slip), sum(by_reset)};
    for (int i = 0; i < 3; i++) gradient[DRIFT_AT + i] = by_rate[i] * rates[i] * (1 - rates[i] / MOST[i]);
}

// Runs the map over one sequence, whose controls and gradient have stride values a step. Leaves each
// step's map in maps, which has room for one more, and its weight near the truth in right. Returns the loss.
double resonate(int steps, int stride, const float *controls, const float *targets, Map *maps, float *right,
                float *gradient) {
    double speed[TEMPI], loss = 0;
    float *scales = malloc(steps * sizeof *scales);
    for (int k = 0; k < TEMPI; k++) {
        speed[k] = SLOWEST_BPM * pow(FASTEST_BPM / SLOWEST_BPM, k / (TEMPI - 1.0)) / 60 / STEP_RATE * PHASES;
        EACH_CELL maps[0].row[k][m] = 1.0f / (TEMPI * PHASES);
    }
    for (int t = 0; t < steps; t++) scales[t] = advance(&maps[t + 1], &maps[t], controls + t * stride, speed, t);
    Map slope = {0};
    for (int t = steps - 1; t >= 0; t--) {
        const float *target = targets + t * TARGETS;
        right[t] = 0;
        if (target[WEIGHT] > 0) loss += judge(&slope, &right[t], &maps[t + 1], target, speed, t);
        retreat(&slope, gradient + t * stride, &maps[t + 1], &maps[t], scales[t], controls + t * stride, speed, t);
    }
    free(scales);
    return loss;
}
