// The parts of the runtime that events wait for. The runtime is three units, as that compiles fastest.
#include "kernel.cpp"
#include "math.cpp"
#include "memory.cpp"
#include "numbers.cpp"
#include "schedule.cpp"
#include "statistics.cpp"
#include "streams.cpp"
#include "surroundings.cpp"
