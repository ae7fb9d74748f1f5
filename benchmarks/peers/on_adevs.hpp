// What the adevs models share: a count of transitions, and a timed run.
#pragma once

#include <adevs.h>

#include <cstdio>
#include <ctime>

inline long transitions = 0;

// Prints the transitions, and the CPU seconds that they took without the set-up.
template <class Value>
void simulate(adevs::Digraph<Value>& model, double until) {
    adevs::Simulator<adevs::PortValue<Value>> simulator(&model);
    const std::clock_t began = std::clock();
    while (simulator.nextEventTime() <= until) simulator.execNextEvent();
    std::printf("%ld %f\n", transitions, double(std::clock() - began) / CLOCKS_PER_SEC);
}
