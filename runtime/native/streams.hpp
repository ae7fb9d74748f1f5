// Random streams, draw for draw as in streams.py.
#pragma once

#include "sequences.hpp"

namespace devsmith {

// The run's seed, as text: Python's may have any size.
inline Str seed;

// One instance's draws. Its generator, which takes 2.5 kB, is made on first use.
class Stream {
public:
    Stream(const void* owner, Str (*path_of)(const void*)) : owner(owner), path_of(path_of) {}

    double random() {
        const double u = upcoming();
        next += 2;
        logarithm = unknown;
        return u;
    }
    double uniform(double a, double b) { return a + (b - a) * random(); }
    // The next draw's logarithm is worked out one call ahead, while the schedule is busy with this one's result.
    double exponential(double mean) {
        const double result = -mean * (logarithm == unknown ? __builtin_log(1.0 - upcoming()) : logarithm);
        next += 2;
        logarithm = __builtin_log(1.0 - upcoming());
        return result;
    }
    Int randint(Int a, Int b);
    bool bernoulli(double p);
    double normal(double mean, double sd);
    double lognormal(double mu, double sigma);
    double triangular(double low, double high, double mode);
    double gamma(double shape, double scale);
    double weibull(double scale, double shape);
    Int poisson(double mean);

    template <class S>
    typename S::Item choice(const S& items) {
        if (items.size() == 0) fail("choice needs at least one item");
        return items[Size(random() * double(items.size()))];
    }

private:
    // A draw takes two words of the Mersenne Twister, which are tempered side by side.
    using Pair [[gnu::vector_size(8)]] = std::uint32_t;

    static constexpr double unknown = 1.0;

    double upcoming() {
        if (next == end) refill();
        Pair words;
        __builtin_memcpy(&words, next, sizeof words);
        words ^= words >> 11;
        words ^= words << 7 & 0x9D2C5680;
        words ^= words << 15 & 0xEFC60000;
        words ^= words >> 18;
        return double(std::int64_t(words[0] >> 5) << 26 | words[1] >> 6) * 0x1p-53;
    }
    void refill();

    double logarithm = unknown;
    std::uint32_t* next = nullptr;
    std::uint32_t* end = nullptr;
    const void* owner;
    Str (*path_of)(const void*);
};

// What a `dist` parameter holds: a constant, or a function of the stream to draw from.
class Dist {
public:
    Dist() = default;
    explicit Dist(double constant) : constant(constant) {}

    template <class Draw>
    static Dist of(const Draw& draw) {
        Dist result;
        result.closure = permanent.make<Draw>(draw);
        result.call = [](const void* kept, Stream& stream) { return (*static_cast<const Draw*>(kept))(stream); };
        return result;
    }
    double draw(Stream& stream) const { return call ? call(closure, stream) : constant; }

private:
    double constant = 0;
    const void* closure = nullptr;
    double (*call)(const void*, Stream&) = nullptr;
};

}  // namespace devsmith
