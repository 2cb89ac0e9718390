//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define NEXT(label) \
	ADDQ $8, AX \
	CMPQ AX, CX \
	JLT  label

// PAIRS is VHADDPS, which is slow on AMD's processors.
#define PAIRS(b, a) \
	VSHUFPS $0x88, b, a, Y4 \
	VSHUFPS $0xdd, b, a, a  \
	VADDPS  Y4, a, a

// SUMS leaves in X0 the sums of the lanes of Y0, Y1, Y2 and Y3.
#define SUMS \
	PAIRS(Y1, Y0)           \
	PAIRS(Y3, Y2)           \
	PAIRS(Y2, Y0)           \
	VEXTRACTF128 $1, Y0, X1 \
	VADDPS       X1, X0, X0

TEXT ·mixPairsVector(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         pairs_base+24(FP), SI
	VBROADCASTSS first+48(FP), Y6
	VBROADCASTSS second+52(FP), Y7
	VUNPCKLPS    Y7, Y6, Y7
	XORQ         AX, AX

eight:
	VMULPS  (SI)(AX*8), Y7, Y0
	VMULPS  32(SI)(AX*8), Y7, Y1
	PAIRS(Y1, Y0)
	VPERMPD $0xd8, Y0, Y0
	VMOVUPS Y0, (DI)(AX*4)
	NEXT(eight)
	VZEROUPPER
	RET

TEXT ·peakVector(SB), NOSPLIT, $0-28
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	VPCMPEQD Y7, Y7, Y7
	VPSRLD   $1, Y7, Y7 // all bits but the sign
	VPXOR    Y0, Y0, Y0
	XORQ     AX, AX

eight:
	VPAND   (SI)(AX*4), Y7, Y1
	VPMAXUD Y1, Y0, Y0
	NEXT(eight)

	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVSS       X0, ret+24(FP)
	VZEROUPPER
	RET

#define ACCUMULATE \
	VADDPS Y4, Y0, Y0 \
	VADDPS Y5, Y1, Y1 \
	VADDPS Y6, Y2, Y2 \
	VADDPS Y7, Y3, Y3

// TAP multiplies eight taps by the inputs of four outputs.
#define TAP(taps, a, b, c, d) \
	VMULPS (BX), taps, a        \
	VMULPS (BX)(R10*1), taps, b \
	VMULPS (BX)(R10*2), taps, c \
	VMULPS (BX)(R11*1), taps, d

TEXT ·filterVector(SB), NOSPLIT, $0-80
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), DX
	MOVQ    x_base+24(FP), SI
	MOVQ    taps_base+48(FP), R8
	MOVQ    taps_len+56(FP), CX
	MOVQ    stride+72(FP), R10
	SHLQ    $2, R10
	LEAQ    (R10)(R10*2), R11
	VMOVUPS (R8), Y8

outputs:
	MOVQ SI, BX
	MOVQ $8, AX
	TAP(Y8, Y0, Y1, Y2, Y3)
	CMPQ AX, CX
	JEQ  sums

taps:
	ADDQ    $32, BX
	VMOVUPS (R8)(AX*4), Y9
	TAP(Y9, Y4, Y5, Y6, Y7)
	ACCUMULATE
	NEXT(taps)

sums:
	SUMS
	VMOVUPS X0, (DI)
	ADDQ    $16, DI
	LEAQ    (SI)(R10*4), SI
	SUBQ    $4, DX
	JNZ     outputs
	VZEROUPPER
	RET

// WEIGH multiplies the next vector of four spans by their weights, which are CX bytes apart.
#define WEIGH(a, b, c, d) \
	VMOVUPS (R8), a          \
	VMOVUPS (R8)(CX*1), b    \
	VMOVUPS (R8)(CX*2), c    \
	VMOVUPS (R8)(R14*1), d   \
	VMULPS  (BX)(R10*4), a, a \
	VMULPS  (BX)(R11*4), b, b \
	VMULPS  (BX)(R12*4), c, c \
	VMULPS  (BX)(R13*4), d, d \
	ADDQ    $32, R8          \
	ADDQ    $32, BX

TEXT ·spanDotsVector(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), DX
	MOVQ x_base+24(FP), SI
	MOVQ weights_base+48(FP), R8
	MOVQ groups_base+72(FP), R9

group:
	MOVL (R9), R10
	MOVL 4(R9), R11
	MOVL 8(R9), R12
	MOVL 12(R9), R13
	MOVL Spans_Vectors(R9), AX
	MOVQ AX, CX
	SHLQ $5, CX
	LEAQ (CX)(CX*2), R14
	MOVQ SI, BX
	WEIGH(Y0, Y1, Y2, Y3)
	DECQ AX
	JZ   sums

vector:
	WEIGH(Y4, Y5, Y6, Y7)
	ACCUMULATE
	DECQ AX
	JNZ  vector

sums:
	SUMS
	VMOVUPS X0, (DI)
	ADDQ    $16, DI
	ADDQ    R14, R8
	ADDQ    $Spans__size, R9
	SUBQ    $4, DX
	JNZ     group
	VZEROUPPER
	RET

TEXT ·log1pVector(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         series+56(FP), BX
	VBROADCASTSS gain+48(FP), Y7
	VBROADCASTSS (BX), Y8
	VBROADCASTSS 4(BX), Y9
	VBROADCASTSS 8(BX), Y10
	VBROADCASTSS 12(BX), Y11
	VBROADCASTSS 16(BX), Y12
	VBROADCASTSS 20(BX), Y13
	XORQ         AX, AX

eight:
	VMULPS    (SI)(AX*4), Y7, Y0
	VADDPS    Y8, Y0, Y0
	VPSUBD    Y8, Y0, Y1
	VPSRLD    $23, Y1, Y1        // exponent
	VPSLLD    $23, Y1, Y2
	VPSUBD    Y2, Y0, Y0         // mantissa
	VCVTDQ2PS Y1, Y1
	VADDPS    Y8, Y0, Y2
	VSUBPS    Y8, Y0, Y0
	VDIVPS    Y2, Y0, Y0         // u
	VMULPS    Y0, Y0, Y2
	VMULPS    Y13, Y2, Y3
	VADDPS    Y12, Y3, Y3
	VMULPS    Y2, Y3, Y3
	VADDPS    Y11, Y3, Y3
	VMULPS    Y2, Y3, Y3
	VADDPS    Y10, Y3, Y3
	VMULPS    Y3, Y0, Y0
	VMULPS    Y9, Y1, Y1
	VADDPS    Y1, Y0, Y0
	VMOVUPS   Y0, (DI)(AX*4)
	NEXT(eight)
	VZEROUPPER
	RET

TEXT ·riseVector(SB), NOSPLIT, $0-76
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	MOVQ   now_base+24(FP), SI
	MOVQ   before_base+48(FP), BX
	VXORPS Y0, Y0, Y0
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	XORQ   AX, AX

eight:
	VMOVUPS (SI)(AX*4), Y1
	VSUBPS  (BX)(AX*4), Y1, Y1
	VMAXPS  Y2, Y1, Y1
	VMOVUPS Y1, (DI)(AX*4)
	VADDPS  Y1, Y0, Y0
	NEXT(eight)

	SUMS
	VMOVSS X0, ret+72(FP)
	VZEROUPPER
	RET
