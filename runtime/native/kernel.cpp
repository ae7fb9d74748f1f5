#include "kernel.hpp"

namespace devsmith {
namespace {

Atomic** end_of_run(Atomic** at, Atomic** end) {
    while (at != end && ++at != end && at[-1]->rank < (*at)->rank) continue;
    return at;
}

}  // namespace

void Kernel::set_up(Model& root, bool classic) {
    models.push(&environment);
    unfold(root, models);
    current = nullptr;
    if (classic) ties.seat_all(root, models);
    schedule.make_room(models.size());
    for (Vector<Atomic*>& buffer : buffers) buffer.reserve(models.size());
    here = {};
    step_limit = instant_step_limit.value(steps_per_model * (models.size() - 1));
}

void Kernel::start() {
    for (Atomic* model : models) {
        current = model;
        model->start();
    }
    current = nullptr;
}

void Kernel::schedule_all() {
    environment.start();
    for (const Atomic* model : models) schedule.set(model->rank, model->deadline);
}

void Kernel::release_held(Atomic& model) {
    for (const Message& message : std::exchange(model.held, {})) outbox.push(message);
    --holders;
}

// In Parallel DEVS what is held now is sent in the next step, so two arenas take turns.
void Kernel::keep_held_messages() {
    earlier_messages.reset();
    std::swap(messages, earlier_messages);
}

Kernel::Active Kernel::deliver_all(Active active) {
    sort_outbox();
    if (tracing) recorder.sent(*static_cast<const Atomic*>(current));
    for (const Message *first = outbox.begin(), *end = first; first != outbox.end(); first = end) {
        while (end != outbox.end() && end->port == first->port) ++end;
        for (const Route* route = first->port->routes; route != first->port->routes + first->port->count; ++route) {
            for (const Message* message = first; message != end; ++message) deliver(*route, message->value, active);
        }
    }
    outbox.clear();
    return active;
}

// A merge sort that takes the runs as they come: there are seldom more than two, the senders and the receivers.
void Kernel::put_in_order(Atomic** begin, Atomic** end) {
    if (end - begin == 2 && begin[1]->rank < begin[0]->rank) std::swap(begin[0], begin[1]);
    for (Size merges = end - begin - 1; merges > 1;) {
        merges = 0;
        for (Atomic** start = begin; start != end; ++merges) {
            Atomic **right = end_of_run(start, end), **stop = end_of_run(right, end);
            Atomic **left = buffers[2].begin(), **left_end = left;
            for (Atomic** at = start; at != right; ++at) *left_end++ = *at;
            while (left != left_end) *start++ = right != stop && (*right)->rank < (*left)->rank ? *right++ : *left++;
            start = stop;
        }
    }
}

}  // namespace devsmith
