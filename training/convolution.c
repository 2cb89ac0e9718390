// One layer of the model, forward and backward, a sequence at a time so that it stays in the cache.
// PyTorch's own convolution takes over twice as long on a processor.
#include <stdlib.h>
#include <string.h>

// A tile's sums fill three quarters of the vector registers.
#ifdef __AVX512F__
enum { LANES = 16, WIDEST = 4 };
#else
enum { LANES = 8, WIDEST = 2 };
#endif
enum { TILE_ROWS = 6, TILE_DEPTH = 128, LEAST_COLUMNS = 16 };
typedef float Vector __attribute__((vector_size(4 * LANES), aligned(4)));

// The outputs are a multiple of LEAST_COLUMNS, and so are the inputs of a layer that passes a gradient back.
typedef struct { int sequences, longest, inputs, outputs, taps, dilation, rectified, residual, lengths[]; } Shape;

typedef struct { const float *at; long down, across; } Strided;

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 6") for

INLINE void tile(float *c, Strided a, const float *b, int rows, int vectors, int depth, long columns) {
    Vector sums[TILE_ROWS][WIDEST];
    UNROLLED (int r = 0; r < rows; r++)
        UNROLLED (int v = 0; v < vectors; v++) sums[r][v] = ((Vector *)(c + r * columns))[v];
    for (int k = 0; k < depth; k++, b += columns, a.at += a.across)
        UNROLLED (int r = 0; r < rows; r++)
            UNROLLED (int v = 0; v < vectors; v++) sums[r][v] += a.at[r * a.down] * ((const Vector *)b)[v];
    UNROLLED (int r = 0; r < rows; r++)
        UNROLLED (int v = 0; v < vectors; v++) ((Vector *)(c + r * columns))[v] = sums[r][v];
}

INLINE void row_of_tiles(float *c, Strided a, const float *b, int rows, int depth, long columns) {
    int j = 0;
    for (; j + WIDEST * LANES <= columns; j += WIDEST * LANES) tile(c + j, a, b + j, rows, WIDEST, depth, columns);
    for (; j < columns; j += LEAST_COLUMNS) tile(c + j, a, b + j, rows, LEAST_COLUMNS / LANES, depth, columns);
}

// c += a·b
static void add_product(float *c, Strided a, const float *b, int rows, int depth, long columns) {
    for (int k = 0; k < depth; k += TILE_DEPTH) {
        int deep = depth - k < TILE_DEPTH ? depth - k : TILE_DEPTH;
        for (int r = 0, high; r < rows; r += high) {
            high = rows - r >= TILE_ROWS ? TILE_ROWS : rows - r >= 4 ? 4 : 1;
            Strided part = {a.at + r * a.down + k * a.across, a.down, a.across};
            float *to = c + r * columns;
            const float *from = b + k * columns;
            if (high == TILE_ROWS) row_of_tiles(to, part, from, TILE_ROWS, deep, columns);
            else if (high == 4) row_of_tiles(to, part, from, 4, deep, columns);
            else row_of_tiles(to, part, from, 1, deep, columns);
        }
    }
}

static const float *activate(const Shape *s, int steps, const float *x, float *room) {
    if (!s->rectified) return x;
    for (int i = 0; i < steps * s->inputs; i++) room[i] = x[i] > 0 ? x[i] : 0;
    return room;
}

static int lag(const Shape *s, int tap) { return (s->taps - 1 - tap) * s->dilation; }

// x and y are [step, channel], with the sequences end to end, and weights [tap, input, output].
void forward(const Shape *s, const float *x, const float *weights, const float *biases, float *y) {
    int in = s->inputs, out = s->outputs;
    float *room = malloc(s->longest * in * sizeof *room);
    for (int n = 0, steps; n < s->sequences; n++, x += steps * in, y += steps * out) {
        steps = s->lengths[n];
        for (int t = 0; t < steps; t++)
            for (int j = 0; j < out; j++) y[t * out + j] = biases[j] + (s->residual ? x[t * in + j] : 0);
        Strided heard = {activate(s, steps, x, room), in, 1};
        for (int tap = 0; tap < s->taps; tap++)
            add_product(y + lag(s, tap) * out, heard, weights + tap * in * out, steps - lag(s, tap), in, out);
    }
    free(room);
}

// Adds to by_weights and by_biases, and writes by_x unless it is null. transposed is [tap, output, input].
void backward(const Shape *s, const float *x, const float *transposed, const float *by_y, float *by_x, float *by_weights,
              float *by_biases) {
    int in = s->inputs, out = s->outputs;
    float *room = malloc(s->longest * in * sizeof *room);
    for (int n = 0, steps; n < s->sequences; n++, x += steps * in, by_y += steps * out) {
        steps = s->lengths[n];
        int size = steps * in;
        for (int t = 0; t < steps; t++)
            for (int j = 0; j < out; j++) by_biases[j] += by_y[t * out + j];
        Strided heard = {activate(s, steps, x, room), 1, in};
        for (int tap = 0; tap < s->taps; tap++)
            add_product(by_weights + tap * in * out, heard, by_y + lag(s, tap) * out, in, steps - lag(s, tap), out);
        if (!by_x) continue;
        memset(by_x, 0, size * sizeof *by_x);
        for (int tap = 0; tap < s->taps; tap++)
            add_product(by_x, (Strided){by_y + lag(s, tap) * out, out, 1}, transposed + tap * in * out, steps - lag(s, tap), out, in);
        if (s->rectified)
            for (int i = 0; i < size; i++) by_x[i] = x[i] > 0 ? by_x[i] : 0;
        if (s->residual)
            for (int i = 0; i < size; i++) by_x[i] += by_y[i];
        by_x += size;
    }
    free(room);
}
