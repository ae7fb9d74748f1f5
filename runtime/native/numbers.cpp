#include "numbers.hpp"

#include <cstdio>
#include <cstdlib>

namespace devsmith {
namespace {

bool both_whole(Number a, Number b) { return a.kind != Number::real && b.kind != Number::real; }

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
    if (a.value == 0 || (__builtin_fabs(x) < 0x1p53 && __builtin_fabs(y) < 0x1p53)) return x / y;
    // The quotient gets more bits than a double keeps, and its last one stands for any remainder.
    Wide top = a.value < 0 ? -Wide(a.value) : a.value, bottom = b.value < 0 ? -Wide(b.value) : b.value;
    int shift = 62 + __builtin_clzll(std::uint64_t(top));
    top <<= shift;
    return __builtin_copysign(__builtin_ldexp(double(top / bottom | (top % bottom != 0)), -shift), x / y);
}

double modulo(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float modulo");
    double rest = __builtin_fmod(a, b);
    if (rest == 0) return __builtin_copysign(0.0, b);
    return (rest < 0) != (b < 0) ? rest + b : rest;
}

double floor_divide(double a, double b) {
    if (b == 0) fail("ZeroDivisionError: float floor division by zero");
    double rest = __builtin_fmod(a, b), quotient = (a - rest) / b;
    if (rest != 0 && (rest < 0) != (b < 0)) quotient -= 1;
    if (quotient == 0) return __builtin_copysign(0.0, a / b);
    double below = __builtin_floor(quotient);
    return quotient - below > 0.5 ? below + 1 : below;
}

double power(double base, double exponent) {
    bool finite = __builtin_isfinite(base) && __builtin_isfinite(exponent);
    if (finite && base == 0 && exponent < 0) fail("ZeroDivisionError: 0.0 cannot be raised to a negative power");
    if (finite && base < 0 && !is_integer(exponent)) {
        fail("ValueError: a negative number to a fractional power is complex, and this target has no complex numbers");
    }
    double result = __builtin_pow(base, exponent);
    if (finite && __builtin_isinf(result)) fail("OverflowError: (34, 'Numerical result out of range')");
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
    if (__builtin_isnan(value)) fail("ValueError: cannot convert float NaN to integer");
    if (__builtin_isinf(value)) fail("OverflowError: cannot convert float infinity to integer");
    if (value < -0x1p63 || value >= 0x1p63) overflow();
    return {std::int64_t(value)};
}

Int rounded(Number value) {
    return value.kind == Number::real ? to_int(__builtin_nearbyint(value.approximate)) : value.whole;
}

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
    if (!__builtin_isfinite(value) || digits.value > 323) return value;
    if (digits.value < -308) return 0 * value;
    char text[700];
    int places = int(digits.value);
    if (places >= 0) {
        std::snprintf(text, sizeof text, "%.*f", places, value);
    } else if (int kept = std::snprintf(text, sizeof text, "%.0f", __builtin_trunc(__builtin_fabs(value))) + places;
               kept > 0) {
        std::snprintf(text, sizeof text, "%.*e", kept - 1, value);
    } else {
        bool beyond_half = text[0] > '5' || (text[0] == '5' && !is_integer(value));
        for (const char* digit = text + 1; text[0] == '5' && *digit; ++digit) beyond_half |= *digit != '0';
        std::snprintf(text, sizeof text, "%s%de%d", __builtin_signbit(value) ? "-" : "", kept == 0 && beyond_half,
                      -places);
    }
    double result = std::strtod(text, nullptr);
    if (__builtin_isinf(result)) fail("OverflowError: rounded value too large to represent");
    return result;
}

Number rounded(Number value, Int digits) {
    return both_whole(value, value) ? Number(rounded(value.whole, digits)) : Number(rounded(value.approximate, digits));
}

}  // namespace devsmith
