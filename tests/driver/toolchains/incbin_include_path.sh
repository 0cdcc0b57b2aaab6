#!/bin/sh
# The assembler looks for an .incbin file in the -I folders.
fail() { echo "$*"; exit 1; }
mkdir data; echo hello > data/blob.bin
cat > a.cpp <<'X'
asm(".section .rodata\n.incbin \"blob.bin\"\n.text");
int x;
void f() { x = 1; }
X
for back_end in g++ clang++-19; do
    HCPP_CXX=$back_end hcpp-c++ -Idata -c a.cpp || fail "-I does not reach the assembler of $back_end"
done
