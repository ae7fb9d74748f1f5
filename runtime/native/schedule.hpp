// Which models are due when.
#pragma once

#include "coupled.hpp"

namespace devsmith {

// A tournament among the models' next times. Playing a model's matches again takes no branch that depends on a time.
class Schedule {
public:
    void make_room(Size models);

    void set(std::uint32_t rank, double time) {
        std::uint64_t urgency = urgency_of(time), winners = one + rank, at = leaves + rank;
        Node* const tree = nodes;
        if (tree[at].urgency == urgency) return;
        for (; at > 1; at /= 2) {
            tree[at] = {urgency, winners};
            const Node rival = tree[at ^ 1];
            winners &= 0 - std::uint64_t(urgency >= rival.urgency);
            winners += rival.winners & (0 - std::uint64_t(rival.urgency >= urgency));
            urgency = rival.urgency > urgency ? rival.urgency : urgency;
        }
        tree[1] = {urgency, winners};
    }

    double first_time() const {
        std::uint64_t bits = never - nodes[1].urgency;
        double time;
        __builtin_memcpy(&time, &bits, sizeof time);
        return time;
    }
    bool is_tied() const { return nodes[1].winners >= 2 * one; }
    std::uint32_t winner() const { return std::uint32_t(nodes[1].winners); }

    // Lists the models that are due first, in the order of their ranks, and returns the end of the list.
    Atomic** list_first(Atomic* const* models, Atomic** list, std::uint64_t at = 1) const;

private:
    // `winners` adds up `one + rank` over the most urgent models below: their count, and a lone winner's rank.
    struct Node {
        std::uint64_t urgency, winners;
    };
    static constexpr std::uint64_t one = std::uint64_t(1) << 32, never = 0x7FF0000000000000;

    // Times are not negative, so their bits are in their order. Infinity becomes 0, which untouched memory holds.
    static std::uint64_t urgency_of(double time) {
        std::uint64_t bits;
        __builtin_memcpy(&bits, &time, sizeof bits);
        return never - bits;
    }

    Node* nodes = nullptr;
    std::uint64_t leaves = 1;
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
