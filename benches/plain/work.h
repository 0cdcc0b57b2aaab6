// What each program gives to driver.cpp.
#pragma once

// Does one round of work, of a millisecond or two, and returns its checksum. Round 0 is not measured, so it can make
// the input.
unsigned long work(int round);
