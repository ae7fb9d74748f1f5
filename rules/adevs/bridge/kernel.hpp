// Drives an adevs::Simulator from the start of a run to its end. It has no event list of its own.
#pragma once

#include "surroundings.hpp"

namespace devsmith {

class Kernel {
public:
    enum Ending { finished, stopped, interrupted };

    void set_up(Model& root, bool classic);
    void start();
    void schedule_all();
    Size transitions() const { return counted; }

    template <class Experiment>
    Ending run(Experiment& experiment, double until) {
        for (Size steps = 0;;) {
            if (const double time = next_time(); time != now || steps == 0) {
                if (Experiment::has_stop_when && steps > 0 && experiment.stop_when()) return stopped;
                if (time > until || time == inf) return finished;
                now = time;
                steps = 0;
            }
            if (!step(steps)) return interrupted;
        }
    }

    Environment environment;
    Vector<Atomic*> models;
    Recorder recorder;
    Writer outputs{Writer::json};

private:
    struct Simulation;

    double next_time() const;
    // Has adevs take a step, and counts it in `steps` unless models only stopped on their way. False for Ctrl-C.
    bool step(Size& steps);
    void end_step();
    void leave_root(const Port& port, const void* value);
    bool watch(Size steps, Atomic** senders, Atomic** end);

    Model* root = nullptr;
    Simulation* simulation = nullptr;
    Arena earlier_messages;
    Size counted = 0, step_limit = 0;
    Dict<Int, None> suspects;
};

}  // namespace devsmith
