// A Cell-DEVS space, as in cells.py. It is all in headers, so that only a model that has one pays for compiling it.
#pragma once

#include "cell_grid.hpp"
#include "cell_queue.hpp"
#include "cell_values.hpp"

namespace devsmith {

enum class Timing { transport, inertial, cdpp_transport };

// `known_neighbours` is their number if that is a constant, which lets loops over them unroll; else 0.
template <class T, int dimensions, Timing timing, int known_neighbours>
class Cells {
public:
    using Position = Coordinates<dimensions>;

    // Setting up, in this order.

    template <class Lengths>
    void set_size(const Lengths& size) {
        grid.set_size(Position::of(size));
    }
    void set_radius(Int radius, bool diagonal) { grid.set_radius(radius.value, diagonal); }
    template <class Offset>
    void set_offsets(const List<Offset>& offsets) {
        for (const Offset& offset : *offsets) grid.offsets.push(Position::of(offset));
    }
    void set_tolerance(double given) {
        if (!(given >= 0)) fail("the tolerance must be a number from 0 on, not %s", repr(given).c_str());
        tolerance = given;
    }
    void lay_out(bool wrapped, const T& outside) {
        grid.lay_out(wrapped);
        fill(published, grid.length, outside);
        grid.each_cell([&](Size place) { published[place] = T{}; });
        for (PlaceSet* set : {&publishing, &woken, &noted}) set->make_room(grid.length);
    }

    template <class Script>
    void every_cell(Script&& script) {
        grid.each_cell([&](Size place) { cursor = place, script(); });
        cursor = 0;
    }
    template <class Given, class Script>
    void cells_at(const List<Given>& positions, Script&& script) {
        Vector<Size> places;
        for (const Given& position : *positions) places.push(grid.place_of(Position::of(position)));
        for (Size place : places) cursor = place, script();
        cursor = 0;
    }
    void set_value(const T& value) { published[cursor] = value; }

    // Each line of `rows` has its first cell's offset from a corner, a colon, and values along the last axis.
    template <class Given>
    [[gnu::cold]] void paste_rows(const List<Given>& corners, const char* rows) {
        for (const Given& corner : *corners) {
            for (char* word = const_cast<char*>(rows); *word; ++word) {
                Position at = Position::of(corner);
                for (Size& x : at.along) x = (Int{x} + Int{std::strtoll(word, &word, 10)}).value;
                Size place = grid.place_of(at);
                for (const char* next = ++word + 1; *next != '\n'; ++next) at[dimensions - 1] += *next == ' ';
                for (const Size last = grid.place_of(at); place <= last; ++place) read_cell(word, published[place]);
            }
        }
    }

    // Of the cells that no earlier zone has taken.
    template <class Test>
    void add_zone(std::uint32_t number, Test&& holds) {
        fill<std::uint32_t>(zones, grid.length, 0);
        every_cell([&] {
            if (!zones[cursor] && holds()) zones[cursor] = number;
        });
    }

    void start() {
        grid.each_cell([&](Size place) { mirror(place, [](Size) {}); });
        if (timing == Timing::inertial) fill<std::uint32_t>(tickets, grid.length, 0);
        if (timing == Timing::cdpp_transport) return;
        latest.reserve(grid.length);
        for (const T& value : published) latest.push(value);
    }

    // What scripts stand on.

    std::uint32_t zone() const { return zones[cursor]; }
    Int coordinate(Int axis) const { return {grid.coordinate(cursor, int(axis.value))}; }
    T value() const { return published[cursor]; }
    T new_value() const { return is_new ? published[cursor] : coming[cursor]; }
    template <class... Ints>
    [[gnu::always_inline]] T near(Ints... offset) const {
        return published[cursor + grid.step({{offset.value...}})];
    }
    Series<T> neighbours() const {
        Series<T> result;
        result->reserve(grid.around.size());
        for (Size step : grid.around) result->push(published[cursor + step]);
        return result;
    }
    [[gnu::always_inline]] Int count(const T& wanted) const {
        const T* own = &published[cursor];
        const Size neighbours = known_neighbours ? known_neighbours : grid.around.size();
        Size total = 0;
#pragma GCC unroll 16
        for (Size each = 0; each < neighbours; ++each) total += is_alike(own[grid.around[each]], wanted, tolerance);
        return {total};
    }

    // Takes a rule's result.
    [[gnu::always_inline]] void become(const T& value, double delay) {
        if (is_alike(value, (timing == Timing::cdpp_transport ? published : latest)[cursor], tolerance)) return;
        if (!(delay >= 0)) bad_delay(delay);
        enqueue(value, has_grid() ? snap_to_grid(now + delay) : now + delay);
    }

    // The steps.

    double next_time() { return is_new ? now : queue.first_time(); }

    template <class Script>
    void each_publishing(Script&& script) {
        if (is_new) return every_cell(script);
        fill(coming, grid.length, T{});
        queue.each_due(false, [&](Size place, const T& value) { coming[place] = value, publishing.add(place); });
        publishing.take_places([&](Size place) { cursor = place, script(); });
        cursor = 0;
    }

    // Publishes what is due, and applies `rules` to each cell that this wakes.
    template <class Rules>
    void step(Rules&& rules) {
        if (std::exchange(is_new, false)) {
            for (Size index = 0; index << 6 < grid.length; ++index) woken.add_word(index, grid.cells.word(index));
        } else {
            publish();
        }
        woken.take_words([&](Size index, PlaceSet::Word bits) {
            PlaceSet::each_place(index, bits & grid.cells.word(index), [&](Size place) { cursor = place, rules(); });
        });
        cursor = 0;
    }

    // What reports, errors, the trace and the log read.

    template <class... Ints>
    T report_cell(Ints... position) const {
        return published[grid.place_of({{position.value...}})];
    }
    Int report_count(const T& wanted) const {
        Size total = 0;
        grid.each_cell([&](Size place) { total += is_alike(published[place], wanted, tolerance); });
        return {total};
    }
    List<T> report_values() const {
        List<T> result;
        grid.each_cell([&](Size place) { result->push(published[place]); });
        return result;
    }

    Str situation() const { return cursor ? "cell "_s + grid.position(cursor).spelled() : Str(); }

    void show_changes(Writer& out) const {
        for (const Size& place : changed) {
            grid.position(place).write(out << (&place == changed.begin() ? "[" : ", ["), ", ");
            show(out << ", ", published[place]);
            out << "]";
        }
    }

    void start_log() {
        is_logged = true;
        fill(at_last_instant, grid.length, T{});
        Writer header;
        for (Size axis = 0; axis < dimensions; ++axis) header << ",x" << axis;
        write_cell_log(text("time", header.str(), ",value\n"));
    }

    // Writes the instant that is held back, so that each cell has at most one row for it.
    void flush_log() {
        Writer time, rows;
        write_cell(time, log_time);
        const Str opening = (time << ",").str();
        auto write = [&](Size place) {
            grid.position(place).write(rows << opening, ",");
            write_cell(rows << ",", published[place]);
            if ((rows << "\n").bytes.size() > 1 << 16) write_cell_log(rows.str()), rows.bytes.clear();
        };
        if (log_time == 0) grid.each_cell(write);
        noted.take_places([&](Size place) {
            if (log_time > 0 && !is_logged_alike(at_last_instant[place], published[place])) write(place);
        });
        write_cell_log(rows.str());
    }

private:
    [[noreturn, gnu::cold]] static void bad_delay(double delay) {
        if (delay < 0) fail("the delay is negative: %s", repr(delay).c_str());
        fail("the delay is NaN");
    }

    void enqueue(const T& value, double time) {
        if (timing != Timing::cdpp_transport) latest[cursor] = value;
        const auto ticket = time == inf ? 0 : queue.add(time, cursor, value);
        if (timing == Timing::inertial) queue.withdraw(std::exchange(tickets[cursor], ticket));
    }

    template <class Visit>
    void mirror(Size place, Visit&& visit) {
        if (!grid.mirrored.has(place)) return;
        const T value = published[place];
        grid.each_image(place, grid.position(place), [&](Size image) { published[image] = value, visit(image); });
    }

    void publish() {
        if (tracing || is_logged) note_changes();
        queue.each_due(true, [&](Size place, const T& value) {
            published[place] = value;
            publishing.add(place);
            mirror(place, [&](Size image) { publishing.add(image); });
            if (timing == Timing::inertial) tickets[place] = 0;
        });
        publishing.take_words([&](Size index, PlaceSet::Word bits) { grid.add_readers(index, bits, woken); });
    }

    [[gnu::noinline]] void note_changes() {
        if (is_logged && log_time != now) flush_log(), log_time = now;
        changed.clear();
        each_publishing([&] {
            if (!is_alike(published[cursor], coming[cursor], 0)) changed.push(cursor);
            if (is_logged && !noted.has(cursor)) noted.add(cursor), at_last_instant[cursor] = published[cursor];
        });
    }

    Grid<dimensions> grid;
    CellQueue<T> queue;
    double tolerance = 0;
    Size cursor = 0;     // the cell whose script is running
    bool is_new = true;  // until the first step, in which every cell publishes its initial value
    PlaceSet publishing, woken;
    // By place. Each is made only for the spaces and the runs that need it.
    Vector<T> published, latest, coming, at_last_instant;
    Vector<std::uint32_t> zones, tickets;

    Vector<Size> changed;
    bool is_logged = false;
    double log_time = 0;
    PlaceSet noted;
};

// The cells are a member, since their methods would hide the functions that scripts call.
template <class T, int dimensions, Timing timing, int known_neighbours>
struct CellSpace : Atomic {
    using Atomic::Atomic;

    void reschedule() { deadline = cells.next_time(), state = deadline == inf; }

    void show_variables(Writer& out) const override {
        show_name(out, "changes");
        out << "[";
        if (is_sender) cells.show_changes(out);
        out << "]";
    }
    Str situation() const override { return cells.situation(); }
    bool is_space() const override { return true; }
    void start_log() override { cells.start_log(); }
    void flush_log() override { cells.flush_log(); }

    Cells<T, dimensions, timing, known_neighbours> cells;
};

}  // namespace devsmith
