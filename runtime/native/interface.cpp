// The parts that seldom run. They are not optimised, which keeps the first build short.
#include "any.cpp"
#include "cell_log.cpp"
#include "format.cpp"
#include "literals.cpp"
#include "program.cpp"
#include "watchdog.cpp"
