// Which models are due when.
#pragma once

#include "coupled.hpp"

namespace devsmith {

// A tournament among the models' next times. Playing a model's matches again takes no branch that depends on a time.
class Schedule {
public:
    void make_room(Size models);

    void set(std::uint32_t rank, double time) {
        std::uint64_t urgency = urgency_of(time), winner = rank;
        std::size_t at = leaves + rank;
        std::uint64_t *const urgency_at = urgencies, *const winner_at = winners;
        if (urgency_at[at] == urgency) return;
        do {
            urgency_at[at] = urgency, winner_at[at] = winner;
            Player rival{urgency_at[at ^ 1], winner_at[at ^ 1]};
            hide(rival);
            winner = rival.urgency > urgency ? rival.rank : winner;
            hide(rival);
            winner = rival.urgency == urgency ? tie : winner;
            hide(rival);
            urgency = rival.urgency > urgency ? rival.urgency : urgency;
        } while ((at /= 2) > 1);
        urgency_at[1] = urgency, winner_at[1] = winner;
    }

    double first_time() const {
        std::uint64_t bits = never - urgencies[1];
        double time;
        __builtin_memcpy(&time, &bits, sizeof time);
        return time;
    }
    bool is_tied() const { return winners[1] == tie; }
    std::uint32_t winner() const { return std::uint32_t(winners[1]); }

    // Lists the models that are due first, in the order of their ranks, and returns the end of the list.
    Atomic** list_first(Atomic* const* models, Atomic** list, std::uint64_t at = 1) const;

private:
    struct Player {
        std::uint64_t urgency, rank;
    };
    static constexpr std::uint64_t tie = std::uint64_t(1) << 32, never = 0x7FF0000000000000;

    // Keeps the compiler from merging conditional moves into a branch, which would be mispredicted half the time.
    static void hide(Player& player) { asm("" : "+r"(player.urgency), "+r"(player.rank)); }

    // Times are not negative, so their bits are in their order. Infinity becomes 0, which untouched memory holds.
    static std::uint64_t urgency_of(double time) { return never - bits_of(time); }

    // For each match: the urgency of the most urgent model below it, and its rank, or `tie` if there are several.
    std::uint64_t *urgencies = nullptr, *winners = nullptr;
    std::uint64_t leaves = 2;
};

// Chooses among the models that are due at one instant in Classic DEVS. Where no `select` intervenes, priorities at
// any number of levels amount to one fixed order, so such a region of the hierarchy is a single heap.
class Ties {
public:
    void seat_all(Model& root, const Vector<Atomic*>& models);
    bool empty() const { return top.tied == 0; }
    void set(const Atomic& model, bool is_due) {
        if (seats[model.rank].get().is_tied != is_due) change(seats[model.rank], is_due);
    }
    Atomic* take_first();

private:
    struct Region;
    struct Candidate {
        Model* model;
        Region* inner;
        bool is_tied, is_in_heap;
    };
    struct Seat {
        Candidate& get() const { return region->candidates[place]; }
        Region* region;
        Size place;
    };
    struct Region {
        Seat add(Model* model, Region* inner);
        Size first();
        Size selected();
        void push(Size place);
        void pop();

        Coupled* selector = nullptr;
        Seat seat{};
        Vector<Candidate> candidates;
        Vector<Size> heap;  // may still hold places that are no longer tied
        Size tied = 0;
    };
    static void change(Seat seat, bool is_due);

    Region top;
    Vector<Seat> seats;
};

}  // namespace devsmith
