#include "numbers.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace devsmith {
namespace {

__extension__ using Wide = __int128;

bool both_whole(Number a, Number b) { return a.kind != Number::real && b.kind != Number::real; }

Int narrowed(Wide value) {
    if (value != std::int64_t(value)) overflow();
    return {std::int64_t(value)};
}

[[noreturn]] void outside_domain() { fail("ValueError: math domain error"); }

double checked(double result, double argument, bool can_overflow = false) {
    if (std::isnan(result) && !std::isnan(argument)) outside_domain();
    if (std::isinf(result) && std::isfinite(argument)) {
        if (can_overflow) fail("OverflowError: math range error");
        outside_domain();
    }
    return result;
}

void require_natural(Int value, const char* name) {
    if (value.value < 0) fail("ValueError: %s must be a non-negative integer", name);
}

}  // namespace

void overflow() {
    fail_with_hint("use a float, reduce the number with %, or run on a Python target",
                   "OverflowError: the integer does not fit in 64 bits");
}

Int operator<<(Int a, Int count) {
    if (count.value < 0) fail("ValueError: negative shift count");
    if (a.value == 0) return a;
    if (count.value > 63) overflow();
    return narrowed(a.value * (Wide(1) << count.value));
}

Int operator>>(Int a, Int count) {
    if (count.value < 0) fail("ValueError: negative shift count");
    return {a.value >> (count.value > 63 ? 63 : count.value)};
}

double divide(Int a, Int b) {
    if (b.value == 0) fail("ZeroDivisionError: division by zero");
    double x = to_float(a), y = to_float(b);
    if (a.value == 0 || (std::fabs(x) < 0x1p53 && std::fabs(y) < 0x1p53)) return x / y;
    // The quotient gets more bits than a double keeps, and its last one stands for any remainder.
    Wide top = a.value < 0 ? -Wide(a.value) : a.value, bottom = b.value < 0 ? -Wide(b.value) : b.value;
    int shift = 62 + __builtin_clzll(std::uint64_t(top));
    top <<= shift;
    return std::copysign(std::ldexp(double(top / bottom | (top % bottom != 0)), -shift), x / y);
}

double modulo(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float modulo");
    double rest = std::fmod(a, b);
    if (rest == 0) return std::copysign(0.0, b);
    return (rest < 0) != (b < 0) ? rest + b : rest;
}

double floor_divide(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float floor division by zero");
    double rest = std::fmod(a, b), quotient = (a - rest) / b;
    if (rest != 0 && (rest < 0) != (b < 0)) quotient -= 1;
    if (quotient == 0) return std::copysign(0.0, a / b);
    double below = std::floor(quotient);
    return quotient - below > 0.5 ? below + 1 : below;
}

double power(double base, double exponent) {
    bool finite = std::isfinite(base) && std::isfinite(exponent);
    if (finite && base == 0 && exponent < 0) fail("ZeroDivisionError: 0.0 cannot be raised to a negative power");
    if (finite && base < 0 && !is_integer(exponent)) {
        fail("ValueError: a negative number to a fractional power is complex, and this target has no complex numbers");
    }
    double result = std::pow(base, exponent);
    if (finite && std::isinf(result)) fail("OverflowError: (34, 'Numerical result out of range')");
    return result;
}

Int power(Int base, Int exponent) {
    Int result{1};
    for (std::int64_t left = exponent.value; left > 0; left /= 2) {
        if (left % 2) result = result * base;
        if (left > 1) base = base * base;
    }
    return result;
}

Int power(Int base, Int exponent, Int modulus) {
    if (modulus.value == 0) fail("ValueError: pow() 3rd argument cannot be 0");
    if (exponent.value < 0) fail("ValueError: this target has no modular inverse");
    Wide result = 1, factor = base.value;
    for (std::int64_t left = exponent.value; left > 0; left /= 2, factor = factor * factor % modulus.value) {
        if (left % 2) result = result * factor % modulus.value;
    }
    return modulo(narrowed(result), modulus);
}

Number operator+(Number a, Number b) {
    return both_whole(a, b) ? Number(a.whole + b.whole) : Number(a.approximate + b.approximate);
}
Number operator-(Number a, Number b) {
    return both_whole(a, b) ? Number(a.whole - b.whole) : Number(a.approximate - b.approximate);
}
Number operator*(Number a, Number b) {
    return both_whole(a, b) ? Number(a.whole * b.whole) : Number(a.approximate * b.approximate);
}
Number operator-(Number a) { return both_whole(a, a) ? Number(-a.whole) : Number(-a.approximate); }
Number absolute(Number a) { return both_whole(a, a) ? Number(absolute(a.whole)) : Number(absolute(a.approximate)); }
double divide(Number a, Number b) {
    return both_whole(a, b) ? divide(a.whole, b.whole) : divide(a.approximate, b.approximate);
}
Number floor_divide(Number a, Number b) {
    if (both_whole(a, b)) return Number(floor_divide(a.whole, b.whole));
    return Number(floor_divide(a.approximate, b.approximate));
}
Number modulo(Number a, Number b) {
    return both_whole(a, b) ? Number(modulo(a.whole, b.whole)) : Number(modulo(a.approximate, b.approximate));
}
Number power(Number base, Number exponent) {
    if (both_whole(base, exponent) && exponent.whole.value >= 0) return Number(power(base.whole, exponent.whole));
    return Number(power(base.approximate, exponent.approximate));
}

double difference_of_mixed(Number a, Number b) {
    if (a.kind == Number::real && b.kind == Number::real) return 0;
    auto exactly = [](Number n) { return n.kind == Number::real ? Wide(n.approximate) : Wide(n.whole.value); };
    return double(exactly(a) - exactly(b));
}

Int to_int(double value) {
    if (std::isnan(value)) fail("ValueError: cannot convert float NaN to integer");
    if (std::isinf(value)) fail("OverflowError: cannot convert float infinity to integer");
    if (value < -0x1p63 || value >= 0x1p63) overflow();
    return {std::int64_t(value)};
}

Int rounded(Number value) { return value.kind == Number::real ? to_int(std::nearbyint(value.approximate)) : value.whole; }

Int rounded(Int value, Int digits) {
    if (digits.value >= 0) return value;
    if (digits.value < -20) return {0};
    Wide unit = 1;
    for (std::int64_t place = digits.value; place < 0; ++place) unit *= 10;
    Wide rest = (value.value % unit + unit) % unit, below = value.value - rest;
    return narrowed(2 * rest > unit || (2 * rest == unit && below / unit % 2) ? below + unit : below);
}

// printf rounds the exact decimal expansion, half to even, as Python does.
double rounded(double value, Int digits) {
    if (!std::isfinite(value) || digits.value > 323) return value;
    if (digits.value < -308) return 0 * value;
    char text[700];
    int places = int(digits.value);
    if (places >= 0) {
        std::snprintf(text, sizeof text, "%.*f", places, value);
    } else if (int kept = std::snprintf(text, sizeof text, "%.0f", std::trunc(std::fabs(value))) + places; kept > 0) {
        std::snprintf(text, sizeof text, "%.*e", kept - 1, value);
    } else {
        bool beyond_half = text[0] > '5' || (text[0] == '5' && !is_integer(value));
        for (const char* digit = text + 1; text[0] == '5' && *digit; ++digit) beyond_half |= *digit != '0';
        std::snprintf(text, sizeof text, "%s%de%d", std::signbit(value) ? "-" : "", kept == 0 && beyond_half, -places);
    }
    double result = std::strtod(text, nullptr);
    if (std::isinf(result)) fail("OverflowError: rounded value too large to represent");
    return result;
}

Number rounded(Number value, Int digits) {
    return both_whole(value, value) ? Number(rounded(value.whole, digits)) : Number(rounded(value.approximate, digits));
}

namespace math {

double acos(double x) { return checked(std::acos(x), x); }
double acosh(double x) { return checked(std::acosh(x), x); }
double asin(double x) { return checked(std::asin(x), x); }
double asinh(double x) { return std::asinh(x); }
double atan(double x) { return std::atan(x); }
double atanh(double x) { return checked(std::atanh(x), x); }
double cbrt(double x) { return std::cbrt(x); }
double cos(double x) { return checked(std::cos(x), x); }
double cosh(double x) { return checked(std::cosh(x), x, true); }
double erf(double x) { return std::erf(x); }
double erfc(double x) { return std::erfc(x); }
double exp(double x) { return checked(std::exp(x), x, true); }
double exp2(double x) { return checked(std::exp2(x), x, true); }
double expm1(double x) { return checked(std::expm1(x), x, true); }
double fabs(double x) { return std::fabs(x); }
double log(double x) { return checked(std::log(x), x); }
double log10(double x) { return checked(std::log10(x), x); }
double log1p(double x) { return checked(std::log1p(x), x); }
double log2(double x) { return checked(std::log2(x), x); }
double sin(double x) { return checked(std::sin(x), x); }
double sinh(double x) { return checked(std::sinh(x), x, true); }
double sqrt(double x) { return checked(std::sqrt(x), x); }
double tan(double x) { return checked(std::tan(x), x); }
double tanh(double x) { return std::tanh(x); }
double degrees(double x) { return x * (180 / 3.141592653589793); }
double radians(double x) { return x * (3.141592653589793 / 180); }
double atan2(double y, double x) { return std::atan2(y, x); }
double copysign(double x, double sign) { return std::copysign(x, sign); }
double nextafter(double x, double towards) { return std::nextafter(x, towards); }
double fmod(double x, double y) { return checked(std::fmod(x, y), std::isnan(y) ? y : x); }
double remainder(double x, double y) { return checked(std::remainder(x, y), std::isnan(y) ? y : x); }

double log(double x, double base) {
    double numerator = log(x);
    return divide(numerator, log(base));
}

double pow(double x, double y) {
    double result = std::pow(x, y);
    return std::isfinite(y) ? checked(result, x, x != 0) : result;
}

double ulp(double x) {
    x = std::fabs(x);
    if (!std::isfinite(x)) return x;
    double above = std::nextafter(x, inf);
    return std::isinf(above) ? x - std::nextafter(x, 0.0) : above - x;
}

double ldexp(double x, Int exponent) {
    constexpr std::int64_t far = 10000;
    return checked(std::ldexp(x, int(exponent.value > far ? far : exponent.value < -far ? -far : exponent.value)), x, true);
}

Int ceil(Number x) { return x.kind == Number::real ? to_int(std::ceil(x.approximate)) : x.whole; }
Int floor(Number x) { return x.kind == Number::real ? to_int(std::floor(x.approximate)) : x.whole; }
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
    Wide root = Wide(std::sqrt(to_float(n))) + 1;
    while (root * root > n.value) --root;
    return narrowed(root);
}

bool isclose(double a, double b, double relative, double absolute) {
    if (relative < 0 || absolute < 0) fail("ValueError: tolerances must be non-negative");
    if (a == b || std::isinf(a) || std::isinf(b)) return a == b;
    double gap = std::fabs(a - b);
    return gap <= std::fabs(relative * a) || gap <= std::fabs(relative * b) || gap <= absolute;
}

// Python's `hypot` rounds correctly, and the C library's does not: so the squares are summed in twice the precision.
double norm(const Vector<double>& coordinates) {
    double largest = 0, any_nan = 0;
    for (double x : coordinates) {
        largest = std::fmax(largest, std::fabs(x));
        if (std::isnan(x)) any_nan = x;
    }
    if (std::isinf(largest)) return largest;
    if (largest == 0 || std::isnan(any_nan)) return any_nan;
    int exponent = std::ilogb(largest);
    double high = 0, low = 0;
    for (double coordinate : coordinates) {
        double x = std::ldexp(coordinate, -exponent), square = x * x, total = high + square, added = total - high;
        low += std::fma(x, x, -square) + ((high - (total - added)) + (square - added));
        high = total;
    }
    double root = std::sqrt(high + low);
    return std::ldexp(root + (std::fma(-root, root, high) + low) / (2 * root), exponent);
}

// Shewchuk's method: the sum so far is held exactly, as doubles that do not overlap.
double exact_sum(const Vector<double>& terms) {
    Vector<double> parts;
    double special = 0, infinite = 0;
    for (double x : terms) {
        if (!std::isfinite(x)) {
            special += x;
            if (std::isinf(x)) infinite += x;
            parts.clear();
            continue;
        }
        Size kept = 0;
        for (double y : parts) {
            if (std::fabs(x) < std::fabs(y)) std::swap(x, y);
            double total = x + y, lost = y - (total - x);
            if (lost != 0) parts[kept++] = lost;
            x = total;
        }
        if (!std::isfinite(x)) fail("OverflowError: intermediate overflow in fsum");
        parts.truncate(kept);
        if (x != 0) parts.push(x);
    }
    if (std::isnan(infinite)) fail("ValueError: -inf + inf in fsum");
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
