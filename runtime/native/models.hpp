// Atomic and coupled models, their ports, and the messages between them.
#pragma once

#include "any.hpp"
#include "clock.hpp"
#include "streams.hpp"

namespace devsmith {

struct Atomic;
struct Coupled;
struct Model;

// Holds the messages of the present step.
inline Arena messages;
inline bool tracing = false;

// What a connection does to each message: its map, a conversion, or a copy. Steps are chained along a route.
struct Step {
    const void* (*apply)(const void* closure, const void* message);
    const void* closure;
    const Step* next;
};

template <class From, class Translate>
const Step* translation(const Translate& translate) {
    auto apply = [](const void* closure, const void* message) -> const void* {
        return messages.keep(isolate((*static_cast<const Translate*>(closure))(*static_cast<const From*>(message))));
    };
    return permanent.make<Step>(+apply, permanent.make<Translate>(translate), nullptr);
}

struct PortInfo {
    enum Direction : bool { output, input };

    const char* name;
    Direction direction;
    bool is_array;
    const void* type;
    void (*show)(Writer&, const void*);
    const void* (*copy)(const void*, const void*);  // null where messages can be shared
};

template <class T, bool is_mutable = false>
constexpr PortInfo port_of(const char* name, PortInfo::Direction direction, bool is_array = false) {
    PortInfo info{name, direction, is_array, &type_tag<T>, nullptr, nullptr};
    info.show = [](Writer& out, const void* message) { show(out, *static_cast<const T*>(message)); };
    if constexpr (is_mutable) {
        info.copy = [](const void*, const void* message) -> const void* {
            return messages.keep(isolate(*static_cast<const T*>(message)));
        };
    }
    return info;
}

struct Port;

struct Link {
    Port* target;
    const Step* step;
    Link* next;
};

// A chain of links to its end. Without a receiver it ends at an output of the root.
struct Route {
    Atomic* receiver;
    const Port* target;
    const Step* steps;
};

struct Port {
    static constexpr std::uint32_t unresolved = ~0u;

    bool comes_before(const Port& other) const { return info != other.info ? info < other.info : index < other.index; }
    Str name() const;

    Model* host;
    const PortInfo* info;
    union {
        Link* links;    // while `count` is unresolved: the last of a ring
        Route* routes;  // `count` of them
        Port* members;  // `count` of them, in the port that stands for a whole array
    };
    std::uint32_t count;
    std::uint32_t index;  // in its array
};

template <class T>
bool carries(const Port* port) {
    return port->info->type == &type_tag<T>;
}

// A port array.
struct Ports {
    using Item = Port*;
    Size size() const { return whole->count; }
    Port* operator[](Size index) const { return whole->members + index; }

    Port* whole = nullptr;
};

inline Int len(Ports ports) { return {ports.size()}; }
inline Walk<Ports, 1> each(Ports ports) { return Walk<Ports, 1>(ports); }
inline Port* item(Ports ports, Int index) {
    if (index.value < -ports.size() || index.value >= ports.size()) fail("IndexError: list index out of range");
    return ports[index.value < 0 ? index.value + ports.size() : index.value];
}

struct Message {
    template <class T>
    const T& as() const {
        return *static_cast<const T*>(value);
    }
    bool is_on(const Port* other) const { return port == other; }
    bool is_on(Ports array) const { return port->info == array.whole->info; }
    Int index() const { return {port->index}; }

    const Port* port;
    const void* value;
    Message* next;
};

// Messages in a ring, which takes one pointer in each model.
struct Bag {
    struct Position {
        const Message& operator*() const { return *message; }
        void operator++() { message = message == last ? nullptr : message->next; }
        bool operator!=(const Position& other) const { return message != other.message; }
        const Message *message, *last;
    };
    Position begin() const { return {last->next, last}; }
    Position end() const { return {nullptr, last}; }

    void add(const Port* port, const void* value) {
        Message* message = messages.make<Message>(port, value, nullptr);
        message->next = last ? std::exchange(last->next, message) : message;
        last = message;
    }
    void sort();

    template <class Where>
    bool has(Where port) const {
        for (const Message& message : *this) {
            if (message.is_on(port)) return true;
        }
        return false;
    }
    template <class T, class Where>
    List<T> bag(Where port) const {
        List<T> result;
        for (const Message& message : *this) {
            if (message.is_on(port)) result->push(message.as<T>());
        }
        return result;
    }
    template <class Result, class T, class Where>
    Result peek(Where port) const {
        for (const Message& message : *this) {
            if (message.is_on(port)) return devsmith::as<Result>(message.as<T>());
        }
        return Result();
    }

    Message* last = nullptr;
};

// How many models hold messages for a later step.
inline Size holders = 0;

// What the model that is sending has sent. A lone message, the usual case, stays in registers and out of `outbox`.
inline Vector<Message> outbox;

struct Sender {
    template <class T>
    None send(const Port* to, const T& message) {
        if (to->count == 0 && !tracing) return {};
        if (port) set_aside(port, value);
        port = to;
        value = messages.keep(isolate(message));
        return {};
    }
    static void set_aside(const Port* port, const void* value);

    const Port* port = nullptr;
    const void* value = nullptr;
};

struct Definition {
    const char* name;
    Place place;
    const PortInfo* ports;
    int port_count;
    const char* const* names;  // an atomic model's states, or a coupled model's priority; null ends them
};

// A model, or what holds models: an array, or the components whose names share a beginning.
struct Part {
    enum Kind : std::uint8_t { atomic, coupled, array, group };

    const Definition* definition;
    Kind kind;
    std::uint32_t rank = 0;  // an atomic model's place in depth-first declaration order
};

struct Model : Part {
    static constexpr Size no_index = INT64_MIN;

    Model(const Definition& definition, Kind kind);
    // Sets the variables and enters the first state, or adds the components and their connections.
    virtual void start() = 0;
    Str name() const;
    Str path() const;

    Port* port(int number) const { return &ports[number]; }
    Ports port_array(int number) const { return {&ports[number]}; }
    void size_port_array(int number, Int size);

    Coupled* parent = nullptr;
    const char* label;
    Size label_index = no_index;
    Port* ports;
};

template <class T, class... Arguments>
T* make(const Arguments&... arguments) {
    return new (permanent.allocate(sizeof(T))) T(arguments...);
}

// The argument for a parameter that has a default.
template <class T>
struct Given : Maybe<T> {
    using Maybe<T>::Maybe;
};

struct Atomic : Model {
    static constexpr std::uint32_t no_state = ~0u;

    Atomic(const Definition& definition, int number) : Model(definition, atomic), number(std::int16_t(number)) {}
    virtual void show_variables(Writer&) const {}
    // What an error's message adds to the model's path.
    virtual Str situation() const;
    // A cell space can be told to log its cells, and to write what it has held back.
    virtual bool is_space() const { return false; }
    virtual void start_log() {}
    virtual void flush_log() {}
    Str state_name() const { return Str::lasting(definition->names[state]); }
    // No time is NaN or -0.0, so comparing bits will do, and is quicker.
    bool times_out() const { return bits_of(deadline) == bits_of(now); }
    double remaining() const { return deadline - now; }

    void hold_for(std::uint32_t next, double delay) {
        state = next;
        if (!(delay >= 0)) bad_time_advance(delay);
        deadline = has_grid() ? snap_to_grid(now + delay) : now + delay;
    }
    void hold_until(std::uint32_t next, double time) {
        state = next;
        deadline = snap(time);
        if (!(deadline >= now)) bad_deadline(time);
    }
    void passivate(std::uint32_t next) { state = next, deadline = inf; }
    // As `hold_for`, in a state in which `elapsed` has been spent already.
    void resume(std::uint32_t next, double delay, double elapsed);

    // `send` in `do`: the model is due again at this instant.
    template <class T>
    None hold(const Port* port, const T& value) {
        holders += !held.last;
        held.add(port, messages.keep(isolate(value)));
        return {};
    }

    // What a definition inherits unless it has its own.
    static constexpr bool is_external_first = false;
    void output(Sender&) {}
    void internal() {}
    void external(Bag) {}

    [[noreturn, gnu::cold]] static void bad_time_advance(double delay);
    [[noreturn, gnu::cold]] static void bad_deadline(double time);
    [[noreturn, gnu::cold]] static void unhandled_timeout();
    static double valid_elapsed(double elapsed);
    static Str path_of(const void* model) { return static_cast<const Atomic*>(model)->path(); }
    static void show_name(Writer& out, const char* name);
    template <class T>
    static void show_variable(Writer& out, const char* name, const T& value) {
        show_name(out, name);
        show(out, value);
    }

    double deadline = inf;
    Bag held;
    std::uint32_t state = no_state;
    std::int16_t number;  // of its class, by which the kernel calls it
    // The kernel's own.
    bool is_sender = false;
    bool is_shuffled = false;  // whether `inbox` is out of the order of the ports
    Bag inbox;
};

}  // namespace devsmith
