// The rest of the runtime, which is compiled with little optimisation to keep the first build short.
#include "any.cpp"
#include "format.cpp"
#include "literals.cpp"
#include "models.cpp"
#include "program.cpp"
#include "strings.cpp"
#include "text.cpp"
#include "values.cpp"
