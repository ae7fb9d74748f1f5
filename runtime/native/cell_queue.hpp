// The values that wait in a cell space. Those for one time form a list, and only the lists are in a heap.
#pragma once

#include "devsmith.hpp"

namespace devsmith {

template <class T>
class CellQueue {
public:
    // The number of an entry. 0 stands for none.
    using Ticket = std::uint32_t;

    CellQueue() { entries.push({}); }

    Ticket add(double time, Size place, const T& value) {
        if (!unused) grow();
        const Ticket ticket = std::exchange(unused, entries[unused].next);
        entries[ticket] = {std::uint32_t(place), 0, value};
        Tail& tail = tail_for(time);
        if (tail.last && bits_of(tail.time) == bits_of(time)) {
            entries[tail.last].next = ticket;
        } else {
            push({time, ++opened, ticket});
        }
        tail = {time, ticket};
        return ticket;
    }

    void withdraw(Ticket ticket) { entries[ticket].place = 0; }

    double first_time() {
        while (!heap.empty() && !entries[heap[0].first].place) {
            const Ticket withdrawn = std::exchange(heap[0].first, entries[heap[0].first].next);
            entries[withdrawn].next = std::exchange(unused, withdrawn);
            if (!heap[0].first) pop();
        }
        return heap.empty() ? inf : heap[0].time;
    }

    // Visits what is due now, in the order in which it was added. With `forget`, that is for the last time.
    template <class Visit>
    void each_due(bool forget, Visit&& visit) {
        while (!heap.empty() && heap[0].time == now) due.push(pop());
        for (Ticket first : due) {
            Entry* entry = nullptr;
            for (Ticket ticket = first; ticket; ticket = entry->next) {
                entry = &entries[ticket];
                if (entry->place) visit(Size(entry->place), entry->value);
            }
            if (forget && entry) entry->next = std::exchange(unused, first);
        }
        if (forget) due.clear();
    }

private:
    struct Entry {
        std::uint32_t place;
        Ticket next;
        T value;
    };
    struct Head {
        bool comes_before(const Head& other) const { return time != other.time ? time < other.time : age < other.age; }

        double time;
        Size age;
        Ticket first;
    };
    struct Tail {
        double time;
        Ticket last;
    };

    // A time that has lost its slot to another gets a further list, which the heap puts after its earlier ones.
    Tail& tail_for(double time) { return tails[bits_of(time) * 0x9E3779B97F4A7C15 >> 58]; }

    [[gnu::noinline]] void grow() {
        if (entries.size() == Size(~Ticket(0))) fail("too many values are waiting in this space");
        unused = Ticket(entries.size());
        entries.push({});
    }

    [[gnu::noinline]] void push(const Head& head) {
        Size hole = heap.size();
        for (heap.push(head); hole > 0 && head.comes_before(heap[(hole - 1) / 2]); hole = (hole - 1) / 2) {
            heap[hole] = heap[(hole - 1) / 2];
        }
        heap[hole] = head;
    }

    Ticket pop() {
        const Head top = heap[0], last = heap.back();
        if (tail_for(top.time).time == top.time) tail_for(top.time).last = 0;
        Size hole = 0;
        for (Size child = 1; child < heap.size() - 1; child = 2 * hole + 1) {
            child += heap[child + 1].comes_before(heap[child]);
            if (!heap[child].comes_before(last)) break;
            heap[std::exchange(hole, child)] = heap[child];
        }
        heap[hole] = last;
        heap.truncate(heap.size() - 1);
        return top.first;
    }

    Vector<Entry> entries;
    Ticket unused = 0;
    Vector<Head> heap;
    Size opened = 0;
    Tail tails[64]{};
    Vector<Ticket> due;
};

}  // namespace devsmith
