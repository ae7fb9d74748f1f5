#include "kernel.hpp"

// As one unit with this file, so that adevs is compiled once.
#include "on_adevs.cpp"

namespace devsmith {

using on_adevs::IO;
using on_adevs::participants;

// The simulator, and what enters and leaves the root in one step.
struct Kernel::Simulation final : adevs::EventListener<IO> {
    explicit Simulation(on_adevs::Devs* root) : root(root), simulator(root) { simulator.addEventListener(this); }

    void outputEvent(adevs::Event<IO> event, double) override {
        if (event.model == root) leaving.insert(event.value);
    }

    on_adevs::Devs* root;
    adevs::Simulator<IO> simulator;
    on_adevs::Events entering;
    on_adevs::Bag leaving;
};

void Kernel::set_up(Model& model, bool) {
    root = &model;
    participants.recorder = &recorder;
    models.push(&environment);
    unfold(model, models);
    current = nullptr;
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
    simulation = make<Simulation>(on_adevs::Digraph::of(*root));
}

double Kernel::next_time() const {
    const double time = simulation->simulator.nextEventTime();
    return time < adevs_inf<double>() && time < environment.deadline ? time : environment.deadline;
}

bool Kernel::step(Size& steps) {
    auto& senders = participants.senders;
    if (environment.times_out()) {
        senders.push_back(&environment);
        environment.send_rows();
        environment.internal();
        on_adevs::pack_outbox(environment, [&](const IO& io) { simulation->entering.insert({simulation->root, io}); });
        simulation->simulator.computeNextState(simulation->entering, now);
        simulation->entering.clear();
    } else {
        simulation->simulator.execNextEvent();
    }
    steps += !senders.empty();
    const bool goes_on = steps <= suspicious_steps || watch(steps, senders.data(), senders.data() + senders.size());
    end_step();
    return goes_on;
}

void Kernel::end_step() {
    if (!simulation->leaving.empty()) {
        for (const Message& message : on_adevs::unpack(simulation->leaving)) leave_root(*message.port, message.value);
        simulation->leaving.clear();
    }
    auto& changed = participants.changed;
    if (tracing) std::sort(changed.begin(), changed.end(), [](Atomic* a, Atomic* b) { return a->rank < b->rank; });
    for (Atomic* model : changed) {
        if (tracing) recorder.received(*model), recorder.changed(*model);
        model->inbox = {};
        model->is_sender = false;
    }
    counted += Size(changed.size());
    changed.clear();
    participants.senders.clear();
    current = nullptr;
    // What is held now is sent in the next step, so two arenas take turns.
    earlier_messages.reset();
    std::swap(messages, earlier_messages);
}

}  // namespace devsmith
