//go:build !purego

#include "textflag.h"

// SUM leaves the sum of Y0's lanes in the low lane of X0.
#define SUM \
	VEXTRACTF128 $1, Y0, X1 \
	VADDPS       X1, X0, X0 \
	VMOVHLPS     X0, X0, X1 \
	VADDPS       X1, X0, X0 \
	VMOVSHDUP    X0, X1     \
	VADDSS       X1, X0, X0

// Four outputs at a time share the sums across lanes. The last few are each worked out fourfold,
// so that all are summed in the same order.
TEXT ·filterAVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ taps_base+48(FP), R8
	MOVQ taps_len+56(FP), R9
	MOVQ stride+72(FP), R10
	SHLQ $2, R10

outputs:
	XORQ    R11, R11 // bytes between the inputs of neighbouring outputs
	CMPQ    CX, $4
	CMOVQGE R10, R11
	LEAQ    (R11)(R11*2), R12
	VXORPS  Y0, Y0, Y0
	VXORPS  Y1, Y1, Y1
	VXORPS  Y2, Y2, Y2
	VXORPS  Y3, Y3, Y3
	MOVQ    SI, BX
	XORQ    AX, AX

taps:
	VMOVUPS     (R8)(AX*4), Y4
	VFMADD231PS (BX), Y4, Y0
	VFMADD231PS (BX)(R11*1), Y4, Y1
	VFMADD231PS (BX)(R11*2), Y4, Y2
	VFMADD231PS (BX)(R12*1), Y4, Y3
	ADDQ        $32, BX
	ADDQ        $8, AX
	CMPQ        AX, R9
	JLT         taps

	VHADDPS      Y1, Y0, Y0
	VHADDPS      Y3, Y2, Y2
	VHADDPS      Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	CMPQ         CX, $4
	JLT          one
	VMOVUPS      X0, (DI)
	ADDQ         $16, DI
	LEAQ         (SI)(R10*4), SI
	SUBQ         $4, CX
	JNZ          outputs
	VZEROUPPER
	RET

one:
	VMOVSS X0, (DI)
	ADDQ   $4, DI
	ADDQ   R10, SI
	DECQ   CX
	JNZ    outputs
	VZEROUPPER
	RET

TEXT ·spanDotsAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ weights_base+48(FP), R8
	MOVQ spans_base+72(FP), R9

span:
	MOVL   (R9), AX
	MOVL   4(R9), DX
	LEAQ   (SI)(AX*4), BX
	VXORPS Y0, Y0, Y0

vector:
	VMOVUPS     (R8), Y1
	VFMADD231PS (BX), Y1, Y0
	ADDQ        $32, R8
	ADDQ        $32, BX
	DECL        DX
	JNZ         vector

	SUM
	VMOVSS X0, (DI)
	ADDQ   $4, DI
	ADDQ   $8, R9
	DECQ   CX
	JNZ    span
	VZEROUPPER
	RET

TEXT ·log1pAVX2(SB), NOSPLIT, $0-64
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

vector:
	VMOVUPS     (SI)(AX*4), Y0
	VFMADD213PS Y8, Y7, Y0
	VPSUBD      Y8, Y0, Y1
	VPSRLD      $23, Y1, Y1    // exponent
	VPSLLD      $23, Y1, Y2
	VPSUBD      Y2, Y0, Y0     // mantissa
	VCVTDQ2PS   Y1, Y1
	VADDPS      Y8, Y0, Y2
	VSUBPS      Y8, Y0, Y0
	VDIVPS      Y2, Y0, Y0     // u
	VMULPS      Y0, Y0, Y2
	VMOVAPS     Y13, Y3
	VFMADD213PS Y12, Y2, Y3
	VFMADD213PS Y11, Y2, Y3
	VFMADD213PS Y10, Y2, Y3
	VMULPS      Y3, Y0, Y0
	VFMADD231PS Y9, Y1, Y0
	VMOVUPS     Y0, (DI)(AX*4)
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         vector
	VZEROUPPER
	RET

TEXT ·riseAVX2(SB), NOSPLIT, $0-76
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	MOVQ   now_base+24(FP), SI
	MOVQ   before_base+48(FP), BX
	VXORPS Y0, Y0, Y0
	VXORPS Y2, Y2, Y2
	XORQ   AX, AX

vector:
	VMOVUPS (SI)(AX*4), Y1
	VSUBPS  (BX)(AX*4), Y1, Y1
	VMAXPS  Y2, Y1, Y1
	VMOVUPS Y1, (DI)(AX*4)
	VADDPS  Y1, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     vector

	SUM
	VMOVSS X0, ret+72(FP)
	VZEROUPPER
	RET
