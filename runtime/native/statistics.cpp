#include "statistics.hpp"

namespace devsmith {
namespace {

bool has_just_warmed_up(const Summary& summary) { return summary.warming && now >= warmup; }

template <class T>
void show_figure(Writer& out, const char* name, T figure, bool is_first = false) {
    show_label(out, {name, name}, is_first);
    show(out, figure);
}

}  // namespace

double snap_to_grid(double time) {
    // From 2 ** 52 on a double holds whole numbers only, so there is nothing to round.
    if (!(absolute(time * time_scale) < 0x1p52)) return time + 0.0;
    return (__builtin_nearbyint(time * time_scale) + 0.0) / time_scale;
}

Observations& Tally::current() const {
    if (has_just_warmed_up(**this)) **this = Observations();
    return **this;
}

None Tally::add(double x) const {
    Observations& seen = current();
    double deviation = x - seen.mean;
    seen.mean += deviation / double(++seen.count);
    seen.squares += deviation * (x - seen.mean);
    if (x < seen.least || seen.count == 1) seen.least = x;
    if (x > seen.greatest || seen.count == 1) seen.greatest = x;
    return {};
}

Int Tally::count() const { return {current().count}; }
double Tally::mean() const { return current().count ? current().mean : not_a_number; }
double Tally::min() const { return current().least; }
double Tally::max() const { return current().greatest; }

double Tally::stdev() const {
    Observations& seen = current();
    return seen.count > 1 && seen.squares >= 0 ? math::sqrt(seen.squares / double(seen.count - 1)) : not_a_number;
}

Level::Level(double value) { (*this)->value = (*this)->least = (*this)->greatest = value; }

History& Level::current() const {
    History& past = **this;
    if (has_just_warmed_up(past)) past = {{false, past.value, past.value}, past.value, 0, warmup, warmup};
    return past;
}

None Level::set(double x) const {
    History& past = current();
    if (now != past.changed) past.area += past.value * (now - past.changed);
    past.changed = now;
    past.value = x;
    if (x < past.least) past.least = x;
    if (x > past.greatest) past.greatest = x;
    return {};
}

double Level::value() const { return (*this)->value; }
double Level::min() const { return current().least; }
double Level::max() const { return current().greatest; }

double Level::mean() const {
    History& past = current();
    if (now == past.start) return not_a_number;
    return (now == past.changed ? past.area : past.area + past.value * (now - past.changed)) / (now - past.start);
}

void show(Writer& out, const Tally& tally) {
    show_opening(out, "tally");
    show_figure(out, "count", tally.count(), true);
    show_figure(out, "mean", tally.mean());
    show_figure(out, "stdev", tally.stdev());
    show_figure(out, "min", tally.min());
    show_figure(out, "max", tally.max());
    show_closing(out);
}

void show(Writer& out, const Level& level) {
    show_opening(out, "level");
    show_figure(out, "value", level.value(), true);
    show_figure(out, "mean", level.mean());
    show_figure(out, "min", level.min());
    show_figure(out, "max", level.max());
    show_closing(out);
}

Tally isolate(const Tally& tally) {
    Tally result;
    *result = *tally;
    return result;
}

Level isolate(const Level& level) {
    Level result;
    *result = *level;
    return result;
}

}  // namespace devsmith
