// What all the models of one run share.
#pragma once

#include "text.hpp"

namespace devsmith {

inline double now = 0;
inline double time_scale = 0;  // 10 to the power of `time_decimals`; 0 without a grid
inline double warmup = inf;    // when statistics start afresh

inline bool has_grid() { return bits_of(time_scale) != 0; }
double snap_to_grid(double time);

// The nearest time on the grid of `time_decimals`.
inline double snap(double time) { return has_grid() ? snap_to_grid(time) : time + 0.0; }

}  // namespace devsmith
