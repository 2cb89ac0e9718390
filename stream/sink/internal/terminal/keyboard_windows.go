package terminal

const keyboardPath = "CONIN$"
