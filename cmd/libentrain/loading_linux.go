package main

// void runtime_started(void);
import "C"

func init() { C.runtime_started() }
