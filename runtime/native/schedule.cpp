#include "schedule.hpp"

#include <cstdlib>

namespace devsmith {
namespace {

// A member that is listed by itself keeps that place, even if its array is listed too.
Int priority_of(const Str& name, const Dict<Str, Int>& listed) {
    for (Size end = name.size(); end > 0; --end) {
        if (name[end] && name[end] != '[' && name[end] != '.') continue;
        if (auto* entry = listed->find(name.part(0, end))) return entry->value.value;
    }
    return len(listed);
}

List<Model*> in_priority_order(const Coupled& model) {
    List<Model*> components;
    for (Model* component : model.components) components->push(component);
    if (!model.definition->names) return components;
    Dict<Str, Int> listed;
    for (auto* name = model.definition->names; *name; ++name) setdefault(listed, Str::lasting(*name), len(listed));
    List<Int> priorities;
    for (Model* component : model.components) priorities->push(priority_of(component->name(), listed));
    return sort_by(components, priorities, false);
}

}  // namespace

void Schedule::make_room(Size models) {
    while (Size(leaves) < models) leaves *= 2;
    nodes = static_cast<Node*>(std::calloc(2 * leaves, sizeof(Node)));
    if (!nodes) fail("the run is out of memory");
}

Atomic** Schedule::list_first(Atomic* const* models, Atomic** list, std::uint64_t at) const {
    if (nodes[at].urgency != nodes[1].urgency) return list;
    if (nodes[at].winners >= 2 * one) return list_first(models, list_first(models, list, 2 * at), 2 * at + 1);
    *list = models[std::uint32_t(nodes[at].winners)];
    return list + 1;
}

void Ties::seat_all(Model& root, const Vector<Atomic*>& models) {
    while (seats.size() < models.size()) seats.push({});
    seats[0] = top.add(models[0], nullptr);
    Vector<Tuple<Model*, Region*>> pending;
    pending.push(tuple(&root, &top));
    while (!pending.empty()) {
        auto next = pending.take(pending.size() - 1);
        Region* region = item<1>(next);
        if (Model* model = item<0>(next); model->kind == Part::atomic) {
            seats[model->rank] = region->add(model, nullptr);
            continue;
        }
        Coupled* model = static_cast<Coupled*>(item<0>(next));
        if (model->selects || region->selector) {
            Region* inner = permanent.make<Region>();
            inner->selector = model->selects ? model : nullptr;
            inner->seat = region->add(model, inner);
            region = inner;
        }
        for (Model* component : reversed(in_priority_order(*model))) pending.push(tuple(component, region));
    }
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

Size Ties::Region::selected() {
    List<Size> places;
    List<Str> imminent;
    for (; !heap.empty(); pop()) {
        if (candidates[heap[0]].is_tied) places->push(heap[0]);
    }
    for (Size place : *places) {
        imminent->push(candidates[place].model->name());
        candidates[place].is_in_heap = true;
        heap.push(place);
    }
    current = selector;
    Any chosen = selector->select(copy(imminent));
    Size found = chosen.is("str") ? position(imminent, to_str(chosen)) : -1;
    if (found < 0) fail("select gave %s, which is not one of %s", repr(chosen).c_str(), repr(imminent).c_str());
    return places[found];
}

void Ties::Region::push(Size place) {
    Size at = heap.size();
    for (heap.push(place); at > 0 && heap[(at - 1) / 2] > place; at = (at - 1) / 2) std::swap(heap[at], heap[(at - 1) / 2]);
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
