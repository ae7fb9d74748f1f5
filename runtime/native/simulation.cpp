// The parts of the runtime that events wait for, as one unit: that compiles fastest.
#include "kernel.cpp"
#include "memory.cpp"
#include "numbers.cpp"
#include "schedule.cpp"
#include "statistics.cpp"
#include "streams.cpp"
