// The functions of `math`, with Python's faults.

#include "numbers.hpp"

namespace devsmith {
namespace {

[[noreturn]] void outside_domain() { fail("ValueError: math domain error"); }

double checked(double result, double argument, bool can_overflow = false) {
    if (__builtin_isnan(result) && !__builtin_isnan(argument)) outside_domain();
    if (__builtin_isinf(result) && __builtin_isfinite(argument)) {
        if (can_overflow) fail("OverflowError: math range error");
        outside_domain();
    }
    return result;
}

void require_natural(Int value, const char* name) {
    if (value.value < 0) fail("ValueError: %s must be a non-negative integer", name);
}

}  // namespace

namespace math {

double acos(double x) { return checked(__builtin_acos(x), x); }
double acosh(double x) { return checked(__builtin_acosh(x), x); }
double asin(double x) { return checked(__builtin_asin(x), x); }
double asinh(double x) { return __builtin_asinh(x); }
double atan(double x) { return __builtin_atan(x); }
double atanh(double x) { return checked(__builtin_atanh(x), x); }
double cbrt(double x) { return __builtin_cbrt(x); }
double cos(double x) { return checked(__builtin_cos(x), x); }
double cosh(double x) { return checked(__builtin_cosh(x), x, true); }
double erf(double x) { return __builtin_erf(x); }
double erfc(double x) { return __builtin_erfc(x); }
double exp(double x) { return checked(__builtin_exp(x), x, true); }
double exp2(double x) { return checked(__builtin_exp2(x), x, true); }
double expm1(double x) { return checked(__builtin_expm1(x), x, true); }
double fabs(double x) { return __builtin_fabs(x); }
double log(double x) { return checked(__builtin_log(x), x); }
double log10(double x) { return checked(__builtin_log10(x), x); }
double log1p(double x) { return checked(__builtin_log1p(x), x); }
double log2(double x) { return checked(__builtin_log2(x), x); }
double sin(double x) { return checked(__builtin_sin(x), x); }
double sinh(double x) { return checked(__builtin_sinh(x), x, true); }
double sqrt(double x) { return checked(__builtin_sqrt(x), x); }
double tan(double x) { return checked(__builtin_tan(x), x); }
double tanh(double x) { return __builtin_tanh(x); }
double degrees(double x) { return x * (180 / 3.141592653589793); }
double radians(double x) { return x * (3.141592653589793 / 180); }
double atan2(double y, double x) { return __builtin_atan2(y, x); }
double copysign(double x, double sign) { return __builtin_copysign(x, sign); }
double nextafter(double x, double towards) { return __builtin_nextafter(x, towards); }
double fmod(double x, double y) { return checked(__builtin_fmod(x, y), __builtin_isnan(y) ? y : x); }
double remainder(double x, double y) { return checked(__builtin_remainder(x, y), __builtin_isnan(y) ? y : x); }

double log(double x, double base) {
    double numerator = log(x);
    return divide(numerator, log(base));
}

double pow(double x, double y) {
    double result = __builtin_pow(x, y);
    return __builtin_isfinite(y) ? checked(result, x, x != 0) : result;
}

double ulp(double x) {
    x = __builtin_fabs(x);
    if (!__builtin_isfinite(x)) return x;
    double above = __builtin_nextafter(x, inf);
    return __builtin_isinf(above) ? x - __builtin_nextafter(x, 0.0) : above - x;
}

double ldexp(double x, Int exponent) {
    constexpr std::int64_t far = 10000;
    return checked(__builtin_ldexp(x, int(exponent.value > far    ? far
                                          : exponent.value < -far ? -far
                                                                  : exponent.value)),
                   x, true);
}

Int ceil(Number x) { return x.kind == Number::real ? to_int(__builtin_ceil(x.approximate)) : x.whole; }
Int floor(Number x) { return x.kind == Number::real ? to_int(__builtin_floor(x.approximate)) : x.whole; }
Int trunc(Number x) { return to_int(x); }

Int perm(Int n, Int k) {
    require_natural(n, "n");
    require_natural(k, "k");
    Int result{k <= n};
    for (std::int64_t taken = 0; k <= n && taken < k.value; ++taken) result = result * Int{n.value - taken};
    return result;
}

Int comb(Int n, Int k) {
    require_natural(n, "n");
    require_natural(k, "k");
    Int result{k <= n};
    for (std::int64_t taken = 0; taken < k.value && taken < n.value - k.value; ++taken) {
        result = narrowed(Wide(result.value) * (n.value - taken) / (taken + 1));
    }
    return result;
}

Int factorial(Int n) {
    if (n.value < 0) fail("ValueError: factorial() not defined for negative values");
    return perm(n, n);
}

Int gcd(Int a, Int b) {
    while (b.value != 0) a = std::exchange(b, modulo(a, b));
    return absolute(a);
}

Int lcm(Int a, Int b) { return a.value == 0 || b.value == 0 ? Int{0} : absolute(floor_divide(a, gcd(a, b)) * b); }

Int isqrt(Int n) {
    if (n.value < 0) fail("ValueError: isqrt() argument must be nonnegative");
    Wide root = Wide(__builtin_sqrt(to_float(n))) + 1;
    while (root * root > n.value) --root;
    return narrowed(root);
}

bool isclose(double a, double b, double relative, double absolute) {
    if (relative < 0 || absolute < 0) fail("ValueError: tolerances must be non-negative");
    if (a == b || __builtin_isinf(a) || __builtin_isinf(b)) return a == b;
    double gap = __builtin_fabs(a - b);
    return gap <= __builtin_fabs(relative * a) || gap <= __builtin_fabs(relative * b) || gap <= absolute;
}

// Python's `hypot` rounds correctly, and the C library's does not: so the squares are summed in twice the precision.
double norm(const Vector<double>& coordinates) {
    double largest = 0, any_nan = 0;
    for (double x : coordinates) {
        largest = __builtin_fmax(largest, __builtin_fabs(x));
        if (__builtin_isnan(x)) any_nan = x;
    }
    if (__builtin_isinf(largest)) return largest;
    if (largest == 0 || __builtin_isnan(any_nan)) return any_nan;
    int exponent = __builtin_ilogb(largest);
    double high = 0, low = 0;
    for (double coordinate : coordinates) {
        double x = __builtin_ldexp(coordinate, -exponent), square = x * x, total = high + square, added = total - high;
        low += __builtin_fma(x, x, -square) + ((high - (total - added)) + (square - added));
        high = total;
    }
    double root = __builtin_sqrt(high + low);
    return __builtin_ldexp(root + (__builtin_fma(-root, root, high) + low) / (2 * root), exponent);
}

// Shewchuk's method: the sum so far is held exactly, as doubles that do not overlap.
double exact_sum(const Vector<double>& terms) {
    Vector<double> parts;
    double special = 0, infinite = 0;
    for (double x : terms) {
        if (!__builtin_isfinite(x)) {
            special += x;
            if (__builtin_isinf(x)) infinite += x;
            parts.clear();
            continue;
        }
        Size kept = 0;
        for (double y : parts) {
            if (__builtin_fabs(x) < __builtin_fabs(y)) std::swap(x, y);
            double total = x + y, lost = y - (total - x);
            if (lost != 0) parts[kept++] = lost;
            x = total;
        }
        if (!__builtin_isfinite(x)) fail("OverflowError: intermediate overflow in fsum");
        parts.truncate(kept);
        if (x != 0) parts.push(x);
    }
    if (__builtin_isnan(infinite)) fail("ValueError: -inf + inf in fsum");
    if (special != 0) return special;
    double total = 0, lost = 0;
    while (!parts.empty() && lost == 0) {
        double part = parts.take(parts.size() - 1), before = std::exchange(total, total + part);
        lost = part - (total - before);
    }
    // What looked like a tie is none if the smaller parts lean the same way.
    bool leans = !parts.empty() && lost != 0 && (lost < 0) == (parts.back() < 0);
    return leans && (total + 2 * lost) - total == 2 * lost ? total + 2 * lost : total;
}

}  // namespace math
}  // namespace devsmith
