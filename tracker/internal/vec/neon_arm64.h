// NEON instructions that Go's assembler lacks. The arguments are register numbers in Go's order, so the
// result comes last. Unless noted they work on four 32-bit lanes.

#define NEON(code, m, n, d) WORD $((code) | (m)<<16 | (n)<<5 | (d))

#define FADD(m, n, d)  NEON(0x4e20d400, m, n, d)
#define FADDP(m, n, d) NEON(0x6e20d400, m, n, d)
#define FMUL(m, n, d)  NEON(0x6e20dc00, m, n, d)
#define FDIV(m, n, d)  NEON(0x6e20fc00, m, n, d)
#define FMAX(m, n, d)  NEON(0x4e20f400, m, n, d)
#define FABS(n, d)     NEON(0x4ea0f800, 0, n, d)
#define FSQRT(n, d)    NEON(0x6ea1f800, 0, n, d)
#define FCMLTZ(n, d)   NEON(0x4ea0e800, 0, n, d)
#define FMAXV(n, d)    NEON(0x6e30f800, 0, n, d)
#define FCVTNS(n, d)   NEON(0x4e21a800, 0, n, d)
#define SCVTF(n, d)    NEON(0x4e21d800, 0, n, d)

// The low or the high eight bytes, widened to 16 bits.
#define SXTL(n, d)  NEON(0x0f08a400, 0, n, d)
#define SXTL2(n, d) NEON(0x4f08a400, 0, n, d)

// Add to d the products of the low or the high four 16-bit lanes.
#define SMLAL(m, n, d)  NEON(0x0e608000, m, n, d)
#define SMLAL2(m, n, d) NEON(0x4e608000, m, n, d)
