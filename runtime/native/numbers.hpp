// Python's arithmetic. A float is a double and a bool is a bool; an int has 64 bits, and overflow stops the run.
// The runtime calls libm through the compiler's built-ins, since <cmath> would add a sixth to a first build.
#pragma once

#include "memory.hpp"

namespace devsmith {

inline constexpr double inf = __builtin_inf();
inline constexpr double not_a_number = __builtin_nan("");

inline std::uint64_t bits_of(double value) {
    std::uint64_t bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    return bits;
}

[[noreturn, gnu::cold]] void overflow();

struct Int {
    std::int64_t value = 0;
};

// For results on the way that an Int cannot hold.
__extension__ using Wide = __int128;

inline Int narrowed(Wide value) {
    if (value != std::int64_t(value)) overflow();
    return {std::int64_t(value)};
}

constexpr Int operator""_i(unsigned long long value) { return {std::int64_t(value)}; }

inline Int operator+(Int a, Int b) {
    if (__builtin_add_overflow(a.value, b.value, &a.value)) overflow();
    return a;
}
inline Int operator-(Int a, Int b) {
    if (__builtin_sub_overflow(a.value, b.value, &a.value)) overflow();
    return a;
}
inline Int operator*(Int a, Int b) {
    if (__builtin_mul_overflow(a.value, b.value, &a.value)) overflow();
    return a;
}
inline Int operator-(Int a) { return Int{0} - a; }
inline Int operator~(Int a) { return {~a.value}; }
inline Int operator&(Int a, Int b) { return {a.value & b.value}; }
inline Int operator|(Int a, Int b) { return {a.value | b.value}; }
inline Int operator^(Int a, Int b) { return {a.value ^ b.value}; }
Int operator<<(Int a, Int count);
Int operator>>(Int a, Int count);
inline bool operator==(Int a, Int b) { return a.value == b.value; }
inline bool operator!=(Int a, Int b) { return a.value != b.value; }
inline bool operator<(Int a, Int b) { return a.value < b.value; }
inline bool operator<=(Int a, Int b) { return a.value <= b.value; }
inline bool operator>(Int a, Int b) { return a.value > b.value; }
inline bool operator>=(Int a, Int b) { return a.value >= b.value; }

inline Int floor_divide(Int a, Int b) {
    if (b.value == 0) fail("ZeroDivisionError: integer division or modulo by zero");
    if (b.value == -1) return -a;
    return {a.value / b.value - (a.value % b.value != 0 && (a.value < 0) != (b.value < 0))};
}
inline Int modulo(Int a, Int b) {
    if (b.value == 0) fail("ZeroDivisionError: integer modulo by zero");
    std::int64_t rest = b.value == -1 ? 0 : a.value % b.value;
    return {rest != 0 && (rest < 0) != (b.value < 0) ? rest + b.value : rest};
}
inline double divide(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float division by zero");
    return a / b;
}
double divide(Int a, Int b);
double floor_divide(double a, double b);
double modulo(double a, double b);
double power(double base, double exponent);
Int power(Int base, Int exponent);  // the exponent is not negative
Int power(Int base, Int exponent, Int modulus);

// A value that is an int at some times and a float at others, such as `max(0, x)`.
struct Number {
    enum Kind { boolean, integer, real };

    Number() = default;
    explicit Number(bool value) : kind(boolean), whole{value}, approximate(value) {}
    explicit Number(Int value) : whole(value), approximate(double(value.value)) {}
    explicit Number(double value) : kind(real), approximate(value) {}

    Kind kind = integer;
    Int whole;
    double approximate = 0;
};

Number operator+(Number a, Number b);
Number operator-(Number a, Number b);
Number operator*(Number a, Number b);
Number operator-(Number a);
double divide(Number a, Number b);
Number floor_divide(Number a, Number b);
Number modulo(Number a, Number b);
Number power(Number base, Number exponent);

// Has the sign of a - b, exactly, even for an int that no double can hold; NaN if either is.
double difference_of_mixed(Number a, Number b);
inline double difference(Number a, Number b) {
    if (a.approximate != b.approximate) return a.approximate - b.approximate;
    return difference_of_mixed(a, b);
}
inline bool operator==(Number a, Number b) { return difference(a, b) == 0; }
inline bool operator!=(Number a, Number b) { return difference(a, b) != 0; }
inline bool operator<(Number a, Number b) { return difference(a, b) < 0; }
inline bool operator<=(Number a, Number b) { return difference(a, b) <= 0; }
inline bool operator>(Number a, Number b) { return difference(a, b) > 0; }
inline bool operator>=(Number a, Number b) { return difference(a, b) >= 0; }

inline double to_float(bool value) { return value; }
inline double to_float(Int value) { return double(value.value); }
inline double to_float(double value) { return value; }
inline double to_float(Number value) { return value.approximate; }

Int to_int(double value);
inline Int to_int(Number value) { return value.kind == Number::real ? to_int(value.approximate) : value.whole; }

// Where Python takes an int only. `complaint` is what it says of a float.
inline Int whole(Number value, const char* complaint) {
    if (value.kind == Number::real) fail("%s", complaint);
    return value.whole;
}

inline Int absolute(Int value) { return value.value < 0 ? -value : value; }
inline double absolute(double value) { return __builtin_fabs(value); }
Number absolute(Number value);

Int rounded(Number value);
Int rounded(Int value, Int digits);
double rounded(double value, Int digits);
Number rounded(Number value, Int digits);
inline bool is_integer(double value) { return absolute(value) < inf && __builtin_floor(value) == value; }

// These are compiled apart from the model. A compiler that saw their arguments would work them out itself, and could
// differ from the C library in the last bit.
namespace math {

double acos(double), acosh(double), asin(double), asinh(double), atan(double), atanh(double), cbrt(double);
double cos(double), cosh(double), erf(double), erfc(double), exp(double), exp2(double), expm1(double);
double log(double), log10(double), log1p(double), log2(double), sin(double), sinh(double), tan(double), tanh(double);
double degrees(double), radians(double), ulp(double), sqrt(double), fabs(double);
double atan2(double, double), copysign(double, double), fmod(double, double), log(double, double);
double pow(double, double), nextafter(double, double), remainder(double, double), ldexp(double, Int);
Int ceil(Number), floor(Number), trunc(Number);
Int comb(Int, Int), perm(Int, Int), factorial(Int), gcd(Int, Int), lcm(Int, Int), isqrt(Int);
bool isclose(double a, double b, double relative, double absolute);
inline bool isfinite(double value) { return __builtin_isfinite(value); }
inline bool isinf(double value) { return __builtin_isinf(value); }
inline bool isnan(double value) { return value != value; }
double norm(const Vector<double>& coordinates);
double exact_sum(const Vector<double>& terms);

}  // namespace math
}  // namespace devsmith
