// What surrounds an event loop, whichever it is: the outside inputs, the trace and the program.
#pragma once

#include "coupled.hpp"

namespace devsmith {

// Puts `outbox` in the order of its ports.
void sort_outbox();

// The world outside the root, as one more sender. Its rank puts it before every model.
struct Environment final : Atomic {
    struct Row {
        double time;
        const Port* port;
        const void* value;
    };

    Environment();
    void start() override;
    void output(Sender&) { send_rows(); }
    void send_rows();
    void internal();

    Vector<Row> rows;
    Size sent = 0, steps = 0;
};

// Describes each transition as a line of JSON. It takes its copies of messages before the transitions.
class Recorder {
public:
    void started(const Vector<Atomic*>& models);
    void sent(const Atomic& model);
    void received(const Atomic& model);
    void changed(const Atomic& model, const char* kind = nullptr);

private:
    Vector<Str> paths, outputs;
    Str inputs;
};

// What the kernel tells the program around it, which defines them.
void write_record(const Str& line);
bool is_interrupted(Size transitions);

// `name` is the path of the space to log, which is needed only where there are several.
void open_cell_log(const Vector<Atomic*>& models, const Maybe<Str>& name, const char* path);
void write_cell_log(const Str& rows);
void close_cell_log();

// Whether a fault's message tells the time.
inline bool has_started = false;
Str shortened_name(const Model& model);

// What each model adds to the limit on the steps at one instant.
inline constexpr Size steps_per_model = 100;

// A step beyond this count at one instant gets a closer look. A signal handler lowers it to be noticed.
inline volatile Size suspicious_steps = 0;

}  // namespace devsmith
