//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define PLANES(from, re, im) \
	MOVQ planes_re(from), re \
	MOVQ planes_im(from), im

// MULTIPLY leaves in re and im the product of Y12 + Y13·i and the twiddles at BX.
#define MULTIPLY(at, re, im) \
	VMOVUPS (at)(BX), Y14    \
	VMOVUPS (at+32)(BX), Y15 \
	VMULPS  Y14, Y12, re     \
	VMULPS  Y15, Y12, im     \
	VMULPS  Y15, Y13, Y15    \
	VMULPS  Y14, Y13, Y14    \
	VSUBPS  Y15, re, re      \
	VADDPS  Y14, im, im

// BUTTERFLIES works in place on four complex vectors: Y0 + Y1·i, and so on to Y6 + Y7·i.
#define BUTTERFLIES \
	VSUBPS Y4, Y0, Y8     \
	VSUBPS Y5, Y1, Y9     \
	VSUBPS Y6, Y2, Y10    \
	VSUBPS Y7, Y3, Y11    \
	VADDPS Y4, Y0, Y0     \
	VADDPS Y5, Y1, Y1     \
	VADDPS Y6, Y2, Y4     \
	VADDPS Y7, Y3, Y5     \
	VADDPS Y11, Y8, Y12   \
	VSUBPS Y10, Y9, Y13   \
	MULTIPLY(0, Y2, Y3)   \
	VSUBPS Y11, Y8, Y12   \
	VADDPS Y10, Y9, Y13   \
	MULTIPLY(128, Y6, Y7) \
	VSUBPS Y4, Y0, Y12    \
	VSUBPS Y5, Y1, Y13    \
	VADDPS Y4, Y0, Y0     \
	VADDPS Y5, Y1, Y1     \
	MULTIPLY(64, Y4, Y5)

// PACK windows sixteen samples, some bytes further on, and parts the even from the odd.
#define PACK(bytes, re, im) \
	VMOVUPS (SI)(bytes), Y8       \
	VMOVUPS 32(SI)(bytes), Y9     \
	VMULPS  (R8)(bytes), Y8, Y8   \
	VMULPS  32(R8)(bytes), Y9, Y9 \
	VSHUFPS $0x88, Y9, Y8, re     \
	VSHUFPS $0xdd, Y9, Y8, im

// HALVES stores the halves of a register apart.
#define HALVES(y, x, low, high) \
	VMOVUPS      x, low \
	VEXTRACTF128 $1, y, high

// TRANSPOSE stores the four outputs of each butterfly side by side. The lanes are in firstPassOrder.
#define TRANSPOSE(a, b, c, d, to) \
	VUNPCKLPS b, a, Y8               \
	VUNPCKLPS d, c, Y9               \
	VUNPCKHPS b, a, Y10              \
	VUNPCKHPS d, c, Y11              \
	VUNPCKLPD Y9, Y8, Y12            \
	VUNPCKHPD Y9, Y8, Y13            \
	VUNPCKLPD Y11, Y10, Y14          \
	VUNPCKHPD Y11, Y10, Y15          \
	HALVES(Y12, X12, (to), 32(to))   \
	HALVES(Y13, X13, 16(to), 48(to)) \
	HALVES(Y14, X14, 64(to), 96(to)) \
	HALVES(Y15, X15, 80(to), 112(to))

TEXT ·firstPassVector(SB), NOSPLIT, $0-64
	MOVQ dst+0(FP), AX
	PLANES(AX, DI, DX)
	MOVQ samples_base+8(FP), SI
	MOVQ samples_len+16(FP), R10 // also the bytes in a quarter
	MOVQ window_base+32(FP), R8
	MOVQ p+56(FP), AX
	MOVQ pass_twiddles(AX), BX
	LEAQ (R10)(R10*2), R11
	LEAQ (SI)(R10*1), CX
	XORQ AX, AX

eight:
	PACK(AX*1, Y0, Y1)
	PACK(R10*1, Y2, Y3)
	PACK(R10*2, Y4, Y5)
	PACK(R11*1, Y6, Y7)
	BUTTERFLIES
	TRANSPOSE(Y0, Y2, Y4, Y6, DI)
	TRANSPOSE(Y1, Y3, Y5, Y7, DX)
	ADDQ $128, DI
	ADDQ $128, DX
	ADDQ $192, BX
	ADDQ $64, R8
	ADDQ $64, SI
	CMPQ SI, CX
	JCS  eight
	VZEROUPPER
	RET

#define LOAD(from, a, b, c, d) \
	VMOVUPS (from), a        \
	VMOVUPS (from)(R10*1), b \
	VMOVUPS (from)(R10*2), c \
	VMOVUPS (from)(R11*1), d \
	ADDQ    $32, from

#define STORE(to, a, b, c, d) \
	VMOVUPS a, (to)        \
	VMOVUPS b, (to)(R12*1) \
	VMOVUPS c, (to)(R12*2) \
	VMOVUPS d, (to)(R13*1) \
	ADDQ    $32, to

TEXT ·passVector(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), AX
	PLANES(AX, DI, DX)
	MOVQ src+8(FP), AX
	PLANES(AX, SI, R8)
	MOVQ (planes_re+8)(AX), R10 // the length, which is also the bytes in a quarter
	MOVQ p+16(FP), AX
	MOVQ pass_twiddles(AX), BX
	MOVQ pass_run(AX), R12
	SHLQ $2, R12
	LEAQ (R10)(R10*2), R11
	LEAQ (R12)(R12*2), R13
	LEAQ (SI)(R10*1), CX
	CMPQ R12, $16
	JEQ  twoRuns

run:
	LEAQ (SI)(R12*1), R9

eight:
	LOAD(SI, Y0, Y2, Y4, Y6)
	LOAD(R8, Y1, Y3, Y5, Y7)
	BUTTERFLIES
	STORE(DI, Y0, Y2, Y4, Y6)
	STORE(DX, Y1, Y3, Y5, Y7)
	CMPQ SI, R9
	JCS  eight

	ADDQ R13, DI
	ADDQ R13, DX
	ADDQ $192, BX
	CMPQ SI, CX
	JCS  run
	VZEROUPPER
	RET

twoRuns:
	LOAD(SI, Y0, Y2, Y4, Y6)
	LOAD(R8, Y1, Y3, Y5, Y7)
	BUTTERFLIES
	HALVES(Y0, X0, (DI), 64(DI))
	HALVES(Y2, X2, 16(DI), 80(DI))
	HALVES(Y4, X4, 32(DI), 96(DI))
	HALVES(Y6, X6, 48(DI), 112(DI))
	HALVES(Y1, X1, (DX), 64(DX))
	HALVES(Y3, X3, 16(DX), 80(DX))
	HALVES(Y5, X5, 32(DX), 96(DX))
	HALVES(Y7, X7, 48(DX), 112(DX))
	ADDQ $128, DI
	ADDQ $128, DX
	ADDQ $192, BX
	CMPQ SI, CX
	JCS  twoRuns
	VZEROUPPER
	RET

TEXT ·lastPassVector(SB), NOSPLIT, $0-24
	MOVQ x_base+0(FP), DI
	MOVQ x_len+8(FP), CX
	LEAQ (DI)(CX*2), SI

eight:
	VMOVUPS (DI), Y0
	VMOVUPS (DI)(CX*2), Y1
	VADDPS  Y1, Y0, Y2
	VSUBPS  Y1, Y0, Y3
	VMOVUPS Y2, (DI)
	VMOVUPS Y3, (DI)(CX*2)
	ADDQ    $32, DI
	CMPQ    DI, SI
	JCS     eight
	VZEROUPPER
	RET

// MIRRORED loads the eight values before index CX, last first.
#define MIRRORED(from, y, x) \
	VMOVUPS     -16(from)(CX*4), x          \
	VINSERTF128 $1, -32(from)(CX*4), y, y \
	VPERMILPS   $0x1b, y, y

#define MAGNITUDE(op, out) \
	op      Y4, Y0, out   \
	op      Y5, Y1, Y6    \
	VMULPS  out, out, out \
	VMULPS  Y6, Y6, Y6    \
	VADDPS  Y6, out, out  \
	VSQRTPS out, out

TEXT ·unpackVector(SB), NOSPLIT, $0-40
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ z+24(FP), AX
	PLANES(AX, R8, R9)
	MOVQ twiddles+32(FP), AX
	PLANES(AX, R12, R13)
	XORQ AX, AX

eight:
	VMOVUPS   4(R8)(AX*4), Y0
	VMOVUPS   4(R9)(AX*4), Y1
	MIRRORED(R8, Y2, X2)
	MIRRORED(R9, Y3, X3)
	VADDPS    Y3, Y1, Y6          // odd
	VSUBPS    Y0, Y2, Y7
	VADDPS    Y2, Y0, Y0          // even
	VSUBPS    Y3, Y1, Y1
	VMULPS    (R12)(AX*4), Y6, Y4
	VMULPS    (R13)(AX*4), Y6, Y5
	VMULPS    (R13)(AX*4), Y7, Y6
	VMULPS    (R12)(AX*4), Y7, Y7
	VSUBPS    Y6, Y4, Y4
	VADDPS    Y7, Y5, Y5
	MAGNITUDE(VADDPS, Y2)
	MAGNITUDE(VSUBPS, Y3)
	VMOVUPS   Y2, 4(DI)(AX*4)
	VPERMILPS $0x1b, Y3, Y3
	HALVES(Y3, X3, -16(DI)(CX*4), -32(DI)(CX*4))
	ADDQ      $8, AX
	SUBQ      $8, CX
	CMPQ      AX, CX
	JLT       eight
	VZEROUPPER
	RET
