#include "streams.hpp"

namespace devsmith {
namespace {

// The Mersenne Twister, MT19937.
constexpr int words = 624, reach = 397;

// As Python seeds it with an integer: from the key's 32-bit halves, the low one first.
void seed_twister(std::uint32_t* state, Hash key) {
    const std::uint32_t halves[] = {std::uint32_t(key), std::uint32_t(key >> 32)};
    const int length = halves[1] ? 2 : 1;
    auto spread = [&](int at) { return state[at - 1] ^ state[at - 1] >> 30; };
    state[0] = 19650218;
    for (int at = 1; at < words; ++at) state[at] = 1812433253 * spread(at) + at;
    int at = 1;
    auto move_on = [&] {
        if (++at == words) state[0] = state[words - 1], at = 1;
    };
    for (int round = 0; round < words; ++round, move_on()) {
        state[at] = (state[at] ^ spread(at) * 1664525) + halves[round % length] + round % length;
    }
    for (int round = 1; round < words; ++round, move_on()) state[at] = (state[at] ^ spread(at) * 1566083941) - at;
    state[0] = 0x80000000;
}

using Four [[gnu::vector_size(16)]] = std::uint32_t;

// Renews one word, or four side by side.
template <class Words>
void twist(std::uint32_t* state, int at, int following, int distant) {
    auto load = [&](int from) {
        Words loaded;
        __builtin_memcpy(&loaded, state + from, sizeof loaded);
        return loaded;
    };
    Words joined = (load(at) & 0x80000000) | (load(following) & 0x7FFFFFFF);
    Words renewed = load(distant) ^ joined >> 1 ^ ((0 - (joined & 1)) & 0x9908B0DF);
    __builtin_memcpy(state + at, &renewed, sizeof renewed);
}

void require(bool condition, const char* message) {
    if (!condition) fail("%s", message);
}

}  // namespace

void Stream::refill() {
    if (!end) {
        end = static_cast<std::uint32_t*>(permanent.allocate(words * sizeof *end)) + words;
        seed_twister(end - words, hash(seed + "/"_s + path_of(owner)));
    }
    std::uint32_t* state = next = end - words;
    int at = 0;
    for (; at + 4 <= words - reach; at += 4) twist<Four>(state, at, at + 1, at + reach);
    for (; at < words - reach; ++at) twist<std::uint32_t>(state, at, at + 1, at + reach);
    for (; at + 4 < words; at += 4) twist<Four>(state, at, at + 1, at + reach - words);
    twist<std::uint32_t>(state, words - 1, 0, reach - 1);
}

Int Stream::randint(Int a, Int b) {
    require(a <= b, "randint(a, b) needs a <= b");
    return least(a + to_int(random() * to_float(b - a + Int{1})), b);
}

bool Stream::bernoulli(double p) {
    require(0 <= p && p <= 1, "bernoulli(p) needs p between 0 and 1");
    return random() < p;
}

double Stream::normal(double mean, double sd) {
    require(sd >= 0, "a standard deviation cannot be negative");
    double radius = __builtin_sqrt(-2.0 * __builtin_log(1.0 - random()));
    return mean + sd * (radius * __builtin_cos(2.0 * 3.141592653589793 * random()));
}

double Stream::lognormal(double mu, double sigma) { return math::exp(normal(mu, sigma)); }

double Stream::triangular(double low, double high, double mode) {
    require(low <= mode && mode <= high, "triangular(low, high, mode) needs low <= mode <= high");
    double u = random();
    if (u * (high - low) < mode - low) return low + __builtin_sqrt(u * (high - low) * (mode - low));
    return high - __builtin_sqrt((1.0 - u) * (high - low) * (high - mode));
}

double Stream::gamma(double shape, double scale) {
    require(shape > 0 && scale > 0, "gamma(shape, scale) needs positive arguments");
    if (shape < 1) {
        double boosted = gamma(shape + 1.0, scale);
        return boosted * __builtin_exp(__builtin_log(1.0 - random()) / shape);
    }
    double d = shape - 1.0 / 3.0, c = 1.0 / __builtin_sqrt(9.0 * d);
    while (true) {
        double x = normal(0.0, 1.0), root = 1.0 + c * x, v = root * root * root;
        if (v > 0 && __builtin_log(1.0 - random()) < 0.5 * x * x + d - d * v + d * __builtin_log(v))
            return d * v * scale;
    }
}

double Stream::weibull(double scale, double shape) {
    require(scale > 0 && shape > 0, "weibull(scale, shape) needs positive arguments");
    return scale * power(exponential(1.0), 1.0 / shape);
}

Int Stream::poisson(double mean) {
    require(0 <= mean && mean < 1e18, "poisson(mean) needs a mean from 0 to 1e18");
    Int count;
    while (mean > 400.0) {
        double skipped = __builtin_floor(mean - 12.0 * __builtin_sqrt(mean));
        mean -= gamma(skipped, 1.0);
        count = count + to_int(skipped);
    }
    while ((mean -= exponential(1.0)) > 0) ++count.value;
    return count;
}

}  // namespace devsmith
