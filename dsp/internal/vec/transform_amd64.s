//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define PLANES(from, re, im) \
	MOVQ planes_re(from), re \
	MOVQ planes_im(from), im

TEXT ·packAVX2(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), AX
	PLANES(AX, DI, DX)
	MOVQ samples_base+8(FP), SI
	MOVQ samples_len+16(FP), CX
	MOVQ window_base+32(FP), BX
	XORQ AX, AX

vector:
	VMOVUPS (SI)(AX*4), Y0
	VMOVUPS 32(SI)(AX*4), Y1
	VMULPS  (BX)(AX*4), Y0, Y0
	VMULPS  32(BX)(AX*4), Y1, Y1
	VSHUFPS $0x88, Y1, Y0, Y2
	VSHUFPS $0xdd, Y1, Y0, Y3
	VPERMPD $0xd8, Y2, Y2
	VPERMPD $0xd8, Y3, Y3
	VMOVUPS Y2, (DI)(AX*2)
	VMOVUPS Y3, (DX)(AX*2)
	ADDQ    $16, AX
	CMPQ    AX, CX
	JLT     vector
	VZEROUPPER
	RET

// BUTTERFLY leaves eight sums in Y0 and Y1, and the turned differences in Y2 and Y3.
#define BUTTERFLY \
	VMOVUPS      (R8)(AX*4), Y4  \
	VMOVUPS      (R9)(AX*4), Y5  \
	VMOVUPS      (R10)(AX*4), Y2 \
	VMOVUPS      (R11)(AX*4), Y3 \
	VMOVUPS      (R12)(AX*4), Y6 \
	VMOVUPS      (R13)(AX*4), Y7 \
	VADDPS       Y2, Y4, Y0      \
	VADDPS       Y3, Y5, Y1      \
	VSUBPS       Y2, Y4, Y4      \
	VSUBPS       Y3, Y5, Y5      \
	VMULPS       Y6, Y4, Y2      \
	VMULPS       Y7, Y4, Y3      \
	VFNMADD231PS Y7, Y5, Y2      \
	VFMADD231PS  Y6, Y5, Y3

// HALVES stores the low halves of a and b, and then their high halves.
#define HALVES(a, b, to) \
	VPERM2F128 $0x20, b, a, Y6  \
	VPERM2F128 $0x31, b, a, Y7  \
	VMOVUPS    Y6, (to)(AX*8)   \
	VMOVUPS    Y7, 32(to)(AX*8)

#define WEAVE(low, high, sums, differences, to) \
	low  differences, sums, Y4 \
	high differences, sums, Y5 \
	HALVES(Y4, Y5, to)

#define NEXT(label) \
	ADDQ $8, AX \
	CMPQ AX, CX \
	JLT  label  \
	VZEROUPPER  \
	RET

// Runs shorter than a vector are woven together in registers.
TEXT ·passAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), AX
	PLANES(AX, DI, DX)
	MOVQ src+8(FP), AX
	PLANES(AX, R8, R9)
	MOVQ twiddles+16(FP), AX
	PLANES(AX, R12, R13)
	MOVQ (planes_re+8)(AX), CX
	LEAQ (R8)(CX*4), R10
	LEAQ (R9)(CX*4), R11
	MOVQ run+24(FP), SI
	XORQ AX, AX
	CMPQ SI, $2
	JLT  ones
	JEQ  twos
	CMPQ SI, $4
	JEQ  fours

long:
	BUTTERFLY
	MOVQ    SI, BX
	NEGQ    BX
	ANDQ    AX, BX
	ADDQ    AX, BX
	VMOVUPS Y0, (DI)(BX*4)
	VMOVUPS Y1, (DX)(BX*4)
	ADDQ    SI, BX
	VMOVUPS Y2, (DI)(BX*4)
	VMOVUPS Y3, (DX)(BX*4)
	NEXT(long)

ones:
	BUTTERFLY
	WEAVE(VUNPCKLPS, VUNPCKHPS, Y0, Y2, DI)
	WEAVE(VUNPCKLPS, VUNPCKHPS, Y1, Y3, DX)
	NEXT(ones)

twos:
	BUTTERFLY
	WEAVE(VUNPCKLPD, VUNPCKHPD, Y0, Y2, DI)
	WEAVE(VUNPCKLPD, VUNPCKHPD, Y1, Y3, DX)
	NEXT(twos)

fours:
	BUTTERFLY
	HALVES(Y0, Y2, DI)
	HALVES(Y1, Y3, DX)
	NEXT(fours)

#define MIRRORED(from, to) \
	VPERMILPS $0x1b, -28(from)(BX*4), to \
	VPERMPD   $0x4e, to, to

TEXT ·unpackAVX2(SB), NOSPLIT, $0-40
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ z+24(FP), AX
	PLANES(AX, R8, R9)
	MOVQ twiddles+32(FP), AX
	PLANES(AX, R12, R13)
	XORQ AX, AX
	MOVQ CX, BX

vector:
	VMOVUPS      (R8)(AX*4), Y0
	VMOVUPS      (R9)(AX*4), Y1
	MIRRORED(R8, Y2)
	MIRRORED(R9, Y3)
	VADDPS       Y3, Y1, Y4          // odd part
	VSUBPS       Y0, Y2, Y5
	VADDPS       Y2, Y0, Y0          // even part
	VSUBPS       Y3, Y1, Y1
	VFMADD231PS  (R12)(AX*4), Y4, Y0
	VFNMADD231PS (R13)(AX*4), Y5, Y0
	VFMADD231PS  (R13)(AX*4), Y4, Y1
	VFMADD231PS  (R12)(AX*4), Y5, Y1
	VMULPS       Y0, Y0, Y0
	VFMADD231PS  Y1, Y1, Y0
	VSQRTPS      Y0, Y0
	VMOVUPS      Y0, (DI)(AX*4)
	SUBQ         $8, BX
	NEXT(vector)
