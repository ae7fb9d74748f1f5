// The bases of the generated classes: an adevs::Atomic, and a coupled model that builds an adevs::Digraph.
#pragma once

#include <adevs.h>

#include "surroundings.hpp"

namespace devsmith::on_adevs {

// A message on its way. Where it came from gives its place in a bag, which adevs leaves open.
struct Parcel {
    const void* content;
    const Step* maps;  // of the couplings so far, the last one first
    const Port* origin;
    const devsmith::Atomic* sender;
    Size number;  // among all that the sender sends in this step
};

using IO = adevs::PortValue<Parcel, const Port*>;
using Bag = adevs::Bag<IO>;

// adevs makes a model imminent for its timer, for the messages that it holds, or on the way to a deadline that one
// time advance cannot reach. `times_out()` is true only for the first.
struct Atomic : devsmith::Atomic, adevs::Atomic<IO> {
    explicit Atomic(const Definition& definition) : devsmith::Atomic(definition, 0) {}
    static Str path_of(const void* model) { return static_cast<const Atomic*>(model)->path(); }

protected:
    Sender begin_output();
    void end_output(const Sender& sender, Bag& yb);
    void begin_transition();
    // Returns the messages in the order of their ports, then of their senders.
    devsmith::Bag begin_transition(const Bag& xb);
    double time_advance() const;
};

class Digraph;

// It has its Digraph as a member: as a base, that would hide a model's classes with names such as `Network`.
struct Coupled : devsmith::Coupled {
    explicit Coupled(const Definition& definition, bool selects = false);

    None add(const char* path, Model* model);
    None add(Holder* array, const Key& index, Model* model);
    None connect(Port* source, Port* target, const Step* map = nullptr);

    Digraph* digraph;
};

}  // namespace devsmith::on_adevs
