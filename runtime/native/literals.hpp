// Reads the values that a run is given: literals, events, arithmetic and, for a `dist`, draws.
#pragma once

#include "any.hpp"
#include "streams.hpp"

namespace devsmith {

// The call of an event type, as in `Job(1, size=2)`.
struct Arguments {
    // Checks the arguments against the event's fields, and puts them in the fields' order.
    void bind(const FieldName* fields, Size count);
    Any required(Size field) const;
    bool has(Size field) const { return bound[field].exists; }

    Str name;
    List<Any> positional;
    Dict<Str, Any> named;
    List<Maybe<Any>> bound;
    const FieldName* fields = nullptr;
};

// Makes the event that a call names, or returns None if there is no such event.
using EventMaker = Any (*)(Arguments&);

Any read_value(const Str& text, EventMaker make_event);
Dist read_dist(const Str& text);

}  // namespace devsmith
