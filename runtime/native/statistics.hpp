// The variable types `tally` and `level`, operation for operation as in statistics.py.
#pragma once

#include "clock.hpp"
#include "events.hpp"

namespace devsmith {

struct Summary {
    bool warming = now < warmup;
    double least = not_a_number, greatest = not_a_number;
};

struct Observations : Summary {
    Size count = 0;
    double mean = 0, squares = 0;
};

struct History : Summary {
    double value = 0, area = 0, start = now, changed = now;
};

struct Tally : Shared<Observations> {
    None add(double x) const;
    Int count() const;
    double mean() const, stdev() const, min() const, max() const;

private:
    Observations& current() const;
};

struct Level : Shared<History> {
    Level(double value = 0);
    None set(double x) const;
    double value() const, mean() const, min() const, max() const;

private:
    History& current() const;
};

void show(Writer& out, const Tally& tally);
void show(Writer& out, const Level& level);
inline const char* type_name(const Tally&) { return "Tally"; }
inline const char* type_name(const Level&) { return "Level"; }

template <class T>
using IfStatistic = std::enable_if_t<std::is_base_of_v<Summary, T>, bool>;
template <class T>
IfStatistic<T> truth(const Shared<T>&) {
    return true;
}
template <class T>
IfStatistic<T> equal(const Shared<T>& a, const Shared<T>& b) {
    return a.is(b);
}
inline bool holds(const Tally&, Relation relation, const Tally&) { unordered(relation, "Tally", "Tally"); }
inline bool holds(const Level&, Relation relation, const Level&) { unordered(relation, "Level", "Level"); }
inline Hash hash(const Tally&) { return 0; }
inline Hash hash(const Level&) { return 0; }
Tally isolate(const Tally& tally);
Level isolate(const Level& level);

}  // namespace devsmith
