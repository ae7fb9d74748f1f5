// How `priority` and `select` order the models in Classic DEVS.
#include "schedule.hpp"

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

}  // namespace devsmith
