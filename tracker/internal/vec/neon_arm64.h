// The instructions that only this package needs, in the form of those that it shares.
#include "../../../dsp/internal/vec/neon_arm64.h"

#define FCMLTZ(n, d)   NEON(0x4ea0e800, 0, n, d)
#define FMAXV(n, d)    NEON(0x6e30f800, 0, n, d)
#define FCVTNS(n, d)   NEON(0x4e21a800, 0, n, d)

// The low or the high eight bytes, widened to 16 bits.
#define SXTL(n, d)  NEON(0x0f08a400, 0, n, d)
#define SXTL2(n, d) NEON(0x4f08a400, 0, n, d)

// Add to d the products of the low or the high four 16-bit lanes.
#define SMLAL(m, n, d)  NEON(0x0e608000, m, n, d)
#define SMLAL2(m, n, d) NEON(0x4e608000, m, n, d)
