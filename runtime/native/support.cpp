// The parts that large set-ups, traces and text wait for. They get the little optimisation that compiles quickly.
#include "coupled.cpp"
#include "models.cpp"
#include "network.cpp"
#include "priorities.cpp"
#include "recorder.cpp"
#include "strings.cpp"
#include "text.cpp"
#include "values.cpp"
