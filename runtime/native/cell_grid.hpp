// The geometry of a cell space, as in grid.py, and sets of its cells.
#pragma once

#include "devsmith.hpp"

namespace devsmith {

inline constexpr Limit cell_limit{"DEVSMITH_MAX_CELLS", 100'000'000};
inline constexpr Limit neighbour_limit{"DEVSMITH_MAX_NEIGHBOURS", 100'000};

template <class T>
void fill(Vector<T>& array, Size size, const T& value) {
    array.reserve(size);
    while (array.size() < size) array.push(value);
}

// A bit for each place. Each further level has a bit for each word below that is not 0, so nothing is ever searched.
class PlaceSet {
public:
    using Word = std::uint64_t;

    void make_room(Size places) {
        do {
            fill<Word>(levels[height++], places = (places + 63) / 64, 0);
        } while (places > 1);
    }
    bool has(Size place) const { return word(place >> 6) >> (place & 63) & 1; }
    Word word(Size index) const { return levels[0][index]; }
    void add(Size place) { add_word(place >> 6, Word(1) << (place & 63)); }
    void add_word(Size index, Word bits) {
        for (int level = 0; bits && level < height; ++level, index >>= 6) {
            Word& word = levels[level][index];
            bits = std::exchange(word, word | bits) ? 0 : Word(1) << (index & 63);
        }
    }

    // Empties the set in ascending order, by words or by places.
    template <class Visit>
    void take_words(Visit&& visit) {
        while (levels[height - 1][0]) {
            Size index = 0;
            for (int level = height - 1; level > 0; --level) index = index << 6 | __builtin_ctzll(levels[level][index]);
            const Word bits = std::exchange(levels[0][index], 0);
            for (Size level = 1, above = index >> 6; level < height; ++level, above >>= 6) {
                if (levels[level][above] &= levels[level][above] - 1) break;
            }
            visit(index, bits);
        }
    }
    template <class Visit>
    void take_places(Visit&& visit) {
        take_words([&](Size index, Word bits) { each_place(index, bits, visit); });
    }
    template <class Visit>
    static void each_place(Size index, Word bits, Visit&& visit) {
        for (; bits; bits &= bits - 1) visit(index << 6 | __builtin_ctzll(bits));
    }

private:
    Vector<Word> levels[6];
    int height = 0;
};

template <int dimensions>
struct Coordinates {
    static Coordinates of(Int x) { return {{x.value}}; }
    template <class... Ints>
    static Coordinates of(const Tuple<Ints...>& given) {
        Coordinates result{};
        int axis = 0;
        for_each(given, [&](Int x) { result[axis++] = x.value; });
        return result;
    }

    Size& operator[](int axis) { return along[axis]; }
    Size operator[](int axis) const { return along[axis]; }
    bool operator==(const Coordinates& other) const { return !__builtin_memcmp(along, other.along, sizeof along); }
    void write(Writer& out, const char* separator) const {
        for (int axis = 0; axis < dimensions; ++axis) out << (axis ? separator : "") << along[axis];
    }
    [[gnu::cold]] Str spelled() const {
        Writer out;
        write(out << "(", ", ");
        return (out << ")").str();
    }

    Size along[dimensions];
};

// The array has a margin as wide as the neighbourhood, so every cell finds its neighbours by the same steps. Beyond
// that lies enough slack for a step from the margin too. So place 0 is never a cell, and stands for none.
template <int dimensions>
class Grid {
public:
    using Position = Coordinates<dimensions>;

    [[gnu::cold]] void set_size(const Position& lengths) {
        size = lengths;
        for (Size length : size.along) {
            if (length > 0) continue;
            fail("a space needs at least one cell along each axis, but its size is %s", size.spelled().c_str());
        }
        check_cells(1);
    }

    [[gnu::cold]] void set_radius(Size radius, bool diagonal) {
        if (radius < 0) fail("the radius is negative: %s", repr(Int{radius}).c_str());
        add_within({}, 0, radius, diagonal, neighbour_limit.value());
    }

    [[gnu::cold]] void lay_out(bool wrapped) {
        is_wrapped = wrapped;
        for (const Position& offset : offsets) {
            for (int axis = 0; axis < dimensions; ++axis) {
                const Size distance = shortened(offset, axis);
                margin[axis] = larger(margin[axis], larger(distance, -distance));
            }
        }
        check_cells(4);
        length = 1;
        for (int axis = dimensions - 1; axis >= 0; --axis) {
            strides[axis] = std::exchange(length, length * (size[axis] + 2 * margin[axis]));
        }
        slack = distance(margin) + 64;
        length += 2 * slack;
        first = slack + distance(margin);
        while (table.size() < 2 * offsets.size() + 2) fill(table, larger(2 * table.size(), 2), Neighbour{});
        step_to({});
        for (const Position& offset : offsets) around.push(step_to(offset));
        cells.make_room(length);
        each_cell([&](Size place) { cells.add(place); });
        mirrored.make_room(length);
        if (is_wrapped) each_row([&](Size start) { mark_mirrored(start); });
    }

    Size place_of(const Position& position) const {
        for (int axis = 0; axis < dimensions; ++axis) {
            if (0 <= position[axis] && position[axis] < size[axis]) continue;
            fail("there is no cell %s in a space of size %s", position.spelled().c_str(), size.spelled().c_str());
        }
        return first + distance(position);
    }
    Size coordinate(Size place, int axis) const {
        auto within = std::uint32_t(place - slack);
        if (axis > 0) within %= std::uint32_t(strides[axis - 1]);
        return within / std::uint32_t(strides[axis]) - margin[axis];
    }
    Position position(Size place) const {
        Position result;
        for (int axis = 0; axis < dimensions; ++axis) result[axis] = coordinate(place, axis);
        return result;
    }

    // Inlined, so that the slot of a constant offset is worked out by the compiler.
    [[gnu::always_inline]] Size step(const Position& offset) const {
        const Neighbour& found = slot(offset);
        if (!found.exists) not_a_neighbour(offset);
        return found.step;
    }

    template <class Visit>
    void each_cell(Visit&& visit) const {
        each_row([&](Size start) {
            for (Size place = start; place < start + size[dimensions - 1]; ++place) visit(place);
        });
    }

    // A cell's own place, and each in the margin that shows it.
    template <class Visit>
    void each_image(Size place, const Position& at, Visit&& visit, int axis = 0) const {
        if (axis == dimensions) return visit(place);
        const Size lap = size[axis] * strides[axis];
        each_image(place, at, visit, axis + 1);
        if (at[axis] < margin[axis]) each_image(place + lap, at, visit, axis + 1);
        if (at[axis] >= size[axis] - margin[axis]) each_image(place - lap, at, visit, axis + 1);
    }

    // Adds the cells that have one of 64 places as a neighbour, and perhaps some of the margin.
    void add_readers(Size index, PlaceSet::Word bits, PlaceSet& readers) const {
        for (Size step : reach) {
            const Size start = (index << 6) - step, shift = start & 63;
            readers.add_word(start >> 6, bits << shift);
            readers.add_word((start >> 6) + 1, bits >> 1 >> (63 - shift));
        }
    }

    Vector<Position> offsets;
    Vector<Size> around;
    PlaceSet cells, mirrored;
    Size length = 0;

private:
    struct Neighbour {
        Position offset;
        Size step;
        bool exists;
    };

    static Size larger(Size a, Size b) { return a > b ? a : b; }

    [[noreturn, gnu::cold]] static void not_a_neighbour(Position offset) {
        fail("the offset %s is not among the 'neighbours'", offset.spelled().c_str());
    }

    void check_cells(double allowance) const {
        double places = 1;
        for (int axis = 0; axis < dimensions; ++axis) places *= double(size[axis]) + 2 * double(margin[axis]);
        if (places >= allowance * double(cell_limit.value() + 1)) {
            const Str most = grouped(cell_limit.value());
            fail_with_hint(cell_limit.hint().c_str(), "the space needs more than %s cells", most.c_str());
        }
        if (places > 2e9) fail("the native target cannot number this many cells");
    }

    void add_within(Position offset, int axis, Size left, bool diagonal, Size most) {
        if (axis == dimensions) {
            if (!(offset == Position{})) offsets.push(offset);
            if (offsets.size() <= most) return;
            fail_with_hint(neighbour_limit.hint().c_str(), "a cell has more than %s neighbours", grouped(most).c_str());
        }
        for (offset[axis] = -left; offset[axis] <= left; ++offset[axis]) {
            add_within(offset, axis + 1, diagonal ? left : left - larger(offset[axis], -offset[axis]), diagonal, most);
        }
    }

    // The shortest way to the same cell; or, as all that lies beyond an open border is alike, to the margin.
    Size shortened(const Position& offset, int axis) const {
        const Size distance = offset[axis], lap = size[axis];
        if (is_wrapped) return (distance % lap + lap + lap / 2) % lap - lap / 2;
        return distance > lap ? lap : larger(distance, -lap);
    }

    Size distance(const Position& offset) const {
        Size total = 0;
        for (int axis = 0; axis < dimensions; ++axis) total += offset[axis] * strides[axis];
        return total;
    }

    [[gnu::always_inline]] Neighbour& slot(const Position& offset) const {
        Hash key = 1;
        for (Size distance : offset.along) key = mix(key, Hash(distance));
        for (Size index = Size(key >> 32);; ++index) {
            Neighbour& entry = table[index & (table.size() - 1)];
            if (!entry.exists || entry.offset == offset) return entry;
        }
    }

    Size step_to(const Position& offset) {
        Neighbour& entry = slot(offset);
        if (entry.exists) return entry.step;
        entry = {offset, 0, true};
        for (int axis = 0; axis < dimensions; ++axis) entry.step += shortened(offset, axis) * strides[axis];
        reach.push(entry.step);
        return entry.step;
    }

    template <class Visit>
    void each_row(Visit&& visit) const {
        Position row{};
        for (int axis = 0; axis >= 0;) {
            visit(first + distance(row));
            for (axis = dimensions - 2; axis >= 0 && ++row[axis] == size[axis]; --axis) row[axis] = 0;
        }
    }

    void mark_mirrored(Size start) {
        constexpr int last = dimensions - 1;
        auto is_near_border = [&](int axis, Size x) { return x < margin[axis] || x >= size[axis] - margin[axis]; };
        bool whole_row = false;
        for (int axis = 0; axis < last; ++axis) whole_row |= is_near_border(axis, coordinate(start, axis));
        for (Size x = 0; x < size[last]; ++x) {
            if (whole_row || is_near_border(last, x)) mirrored.add(start + x);
        }
    }

    Position size{}, margin{}, strides{};
    Size slack = 0, first = 0;
    bool is_wrapped = false;
    Vector<Neighbour> table;
    Vector<Size> reach;
};

}  // namespace devsmith
