#include "schedule.hpp"

#include <cstdlib>

namespace devsmith {

void Schedule::make_room(Size models) {
    while (Size(leaves) < models) leaves *= 2;
    urgencies = static_cast<std::uint64_t*>(std::calloc(4 * leaves, sizeof *urgencies));
    if (!urgencies) fail("the run is out of memory");
    winners = urgencies + 2 * leaves;
}

Atomic** Schedule::list_first(Atomic* const* models, Atomic** list, std::uint64_t at) const {
    if (urgencies[at] != urgencies[1]) return list;
    if (winners[at] == tie) return list_first(models, list_first(models, list, 2 * at), 2 * at + 1);
    *list = models[std::uint32_t(winners[at])];
    (*list)->is_sender = true;
    return list + 1;
}

void Ties::change(Seat seat, bool is_due) {
    for (; seat.region; seat = seat.region->seat) {
        Candidate& candidate = seat.get();
        candidate.is_tied = is_due;
        if (is_due && !std::exchange(candidate.is_in_heap, true)) seat.region->push(seat.place);
        if ((seat.region->tied += is_due ? 1 : -1) != Size(is_due)) return;
    }
}

Atomic* Ties::take_first() {
    Seat seat{&top, top.first()};
    while (Region* inner = seat.get().inner) seat = {inner, inner->first()};
    change(seat, false);
    return static_cast<Atomic*>(seat.get().model);
}

Ties::Seat Ties::Region::add(Model* model, Region* inner) {
    candidates.push({model, inner, false, false});
    return {this, candidates.size() - 1};
}

Size Ties::Region::first() {
    while (!candidates[heap[0]].is_tied) pop();
    return selector && tied > 1 ? selected() : heap[0];
}

void Ties::Region::push(Size place) {
    Size at = heap.size();
    for (heap.push(place); at > 0 && heap[(at - 1) / 2] > place; at = (at - 1) / 2)
        std::swap(heap[at], heap[(at - 1) / 2]);
}

void Ties::Region::pop() {
    candidates[heap[0]].is_in_heap = false;
    heap[0] = heap.back();
    heap.truncate(heap.size() - 1);
    for (Size at = 0, child = 1; child < heap.size(); at = child, child = 2 * at + 1) {
        child += child + 1 < heap.size() && heap[child + 1] < heap[child];
        if (heap[at] < heap[child]) return;
        std::swap(heap[at], heap[child]);
    }
}

}  // namespace devsmith
