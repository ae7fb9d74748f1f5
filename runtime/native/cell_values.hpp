// What a cell space does with each type of value: compares it, reads it from a table, and writes it in the log.
#pragma once

#include <cstdlib>

#include "devsmith.hpp"

namespace devsmith {

template <class T>
bool is_alike(const T& a, const T& b, double) {
    return a == b;
}
inline bool is_alike(double a, double b, double tolerance) {
    return a == b || __builtin_fabs(a - b) < tolerance || (a != a && b != b);
}
template <class T>
bool is_alike(const Maybe<T>& a, const Maybe<T>& b, double tolerance) {
    return a.exists == b.exists && (!a.exists || is_alike(a.value, b.value, tolerance));
}

// Each moves `word` past the value and the space before it.
inline void read_cell(char*& word, Int& value) { value = {std::strtoll(word, &word, 10)}; }
inline void read_cell(char*& word, bool& value) { value = std::strtoll(word, &word, 10) != 0; }
inline void read_cell(char*& word, double& value) { value = std::strtod(word, &word); }
template <class T>
void read_cell(char*& word, Maybe<T>& value) {
    value = word[1] == '?' ? Maybe<T>() : Maybe<T>(T{});
    value.exists ? read_cell(word, value.value) : void(word += 2);
}

inline void write_cell(Writer& out, bool value) { out << (value ? "1" : "0"); }
inline void write_cell(Writer& out, Int value) { out << value.value; }
inline void write_cell(Writer& out, double value) {
    if (__builtin_fabs(value) < 1e16 && double(Size(value)) == value) return void(out << Size(value));
    value == value ? show(out, value) : void(out << "?");
}
template <class T>
void write_cell(Writer& out, const Maybe<T>& value) {
    value.exists ? write_cell(out, value.value) : void(out << "?");
}

// The log has `?` for both None and NaN.
template <class T>
bool is_logged_alike(const T& a, const T& b) {
    return is_alike(a, b, 0);
}
inline bool is_logged_alike(const Maybe<double>& a, const Maybe<double>& b) {
    return is_alike(a.exists ? a.value : not_a_number, b.exists ? b.value : not_a_number, 0);
}

}  // namespace devsmith
