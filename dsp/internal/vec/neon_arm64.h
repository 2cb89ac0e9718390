// NEON instructions that Go's assembler lacks. The arguments are register numbers in Go's order, so the
// result comes last. All work on four 32-bit lanes.

#define NEON(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))

#define FADD(m, n, d)  NEON(0x4e20d400, m, n, d)
#define FSUB(m, n, d)  NEON(0x4ea0d400, m, n, d)
#define FADDP(m, n, d) NEON(0x6e20d400, m, n, d)
#define FMUL(m, n, d)  NEON(0x6e20dc00, m, n, d)
#define FDIV(m, n, d)  NEON(0x6e20fc00, m, n, d)
#define FMAX(m, n, d)  NEON(0x4e20f400, m, n, d)
#define FABS(n, d)     NEON(0x4ea0f800, 0, n, d)
#define FSQRT(n, d)    NEON(0x6ea1f800, 0, n, d)
#define SCVTF(n, d)    NEON(0x4e21d800, 0, n, d)
#define UMAXV(n, d)    NEON(0x6eb0a800, 0, n, d)
