// All that a generated model uses. It has a guard, as a header that is precompiled may not say `#pragma once`.
#ifndef DEVSMITH_HPP
#define DEVSMITH_HPP

#include "program.hpp"
#include "statistics.hpp"

#endif
