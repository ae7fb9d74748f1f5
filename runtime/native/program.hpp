// One run of a model, from its command line to its result.
#pragma once

#include "kernel.hpp"
#include "literals.hpp"

namespace devsmith {

// A model file's `experiment`. The generated class adds what the kernel needs at compile time: `classic`,
// `has_stop_when`, and `visit`, which calls a function on an atomic model as its own class.
class Experiment {
public:
    int main(int count, char** arguments);

protected:
    // Runs `code`, and sets the members below.
    virtual void prepare() = 0;
    virtual Model* make_root() = 0;
    virtual void add_inputs() {}
    // The message for one of the root's ports, from text.
    virtual const void* read_input(int, const Str&) { return nullptr; }
    virtual void report(Writer&) {}
    virtual Kernel::Ending run(double until) = 0;

    // The value of `--set`, if there is one for this parameter.
    template <class T>
    Given<T> setting(const char* name, bool is_text, Given<T> standard = {}) {
        Maybe<Str> text = take_setting(name);
        if (!text.exists) return standard;
        T value = read<T>(text.value, is_text);
        fault_prefix = {};
        return value;
    }

    // Where `is_text`, the command line and CSV files give a str without quotes.
    template <class T>
    T read(const Str& text, [[maybe_unused]] bool is_text) {
        if constexpr (std::is_same_v<T, Dist>) {
            return read_dist(text);
        } else {
            Any given = is_text && !is_driven && !(is_maybe<T> && text == "None"_s) ? Any::of(text)
                                                                                    : read_value(text, make_event);
            T value = as<T>(given);
            if (is_driven) require_unchanged(given, repr(value));
            return value;
        }
    }

    template <class T>
    static T required(const Given<T>& argument, const char* name) {
        if (!argument.exists) fail("the parameter '%s' needs a value", name);
        return argument.value;
    }

    template <class T>
    None input(double time, const char* port, const T& value) {
        return add_row(time, input_port(Str::lasting(port)), permanent.make<T>(isolate(value))), None{};
    }

    Kernel kernel;
    Model* root = nullptr;
    bool is_classic = false;
    Maybe<double> until, warmup_time;
    const char* inputs_file = nullptr;
    const char* const* source_files = nullptr;
    EventMaker make_event = [](Arguments&) { return Any(); };

private:
    friend void stop(const char*, const char*);
    friend void print(const Str&);
    friend void write_record(const Str&);
    friend bool is_interrupted(Size);

    void read_options(int count, char** arguments);
    void set_up();
    void receive_inputs();
    void read_inputs(const Str& path);
    void add_row(double time, const Port& port, const void* value);
    const Port& input_port(const Str& name) const;
    Maybe<Str> take_setting(const char* name);
    static void require_unchanged(const Any& given, const Str& shown);
    void open_trace();
    void flush_trace();

    // Whether `devsmith run` has started the program. It then gives the values, and is told all that happens.
    bool is_driven = false;
    bool streams_trace = false;
    Str program, fault_prefix, fault_file;
    Dict<Str, Str> settings;
    Maybe<Str> given_until, given_seed, given_inputs, trace_path, cell_log_path, space_name;
    Writer trace;
    int trace_file = -1;
};

}  // namespace devsmith
