#include "program.hpp"

#include <fcntl.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace devsmith {
namespace {

constexpr const char* usage =
    "usage: %s [--set NAME=VALUE]... [--until T] [--seed N] [--inputs CSV] [--trace FILE] [--cell-log CSV]"
    " [--space PATH]\n";

Experiment* running = nullptr;
volatile sig_atomic_t must_stop = 0, must_report = 0;

double processor_seconds() { return double(std::clock()) / CLOCKS_PER_SEC; }

template <class T>
Str as_json(const T& value) {
    Writer out(Writer::json);
    show(out, value);
    return out.str();
}

void put(std::FILE* file, const Str& text) { std::fwrite(text.c_str(), 1, text.size(), file); }

// A line for `devsmith run`: a word, then JSON.
void tell(const char* word, const Str& json) {
    std::printf("%s ", word);
    put(stdout, json);
    std::putchar('\n');
    std::fflush(stdout);
}

// A line from it. An empty one ends a list.
Str listen() {
    Writer line;
    for (int byte; (byte = std::getchar()) != EOF && byte != '\n';) line << char(byte);
    return line.str();
}

void handle(int number, int flags) {
    struct sigaction action{};
    action.sa_handler = [](int received) {
        (received == SIGALRM ? must_report : must_stop) = 1;
        suspicious_steps = 0;
    };
    action.sa_flags = SA_RESTART | flags;
    sigaction(number, &action, nullptr);
}

Str circumstances() {
    List<Str> parts;
    if (current) parts->push("in "_s + shortened_name(*current));
    if (current && current->kind == Part::atomic) {
        const Str situation = static_cast<const Atomic*>(current)->situation();
        if (truth(situation)) parts->push(situation);
    }
    if (has_started || current) parts->push(has_started ? "at time "_s + repr(now) : "during set-up"_s);
    return truth(parts) ? text(" (", join(", "_s, parts), ")") : Str();
}

Str read_file(const Str& path) {
    Writer content;
    char block[1 << 14];
    std::FILE* file = std::fopen(path.c_str(), "rb");
    while (file && !std::feof(file) && !std::ferror(file))
        content.write(block, Size(std::fread(block, 1, sizeof block, file)));
    if (!file || std::ferror(file)) fail("cannot read %s: %s", path.c_str(), std::strerror(errno));
    std::fclose(file);
    return content.str();
}

// The cells of the row at `offset`, which moves past it. An unquoted `Job(1, 2)` stays one cell.
List<Str> read_row(const Str& content, char separator, Size& offset) {
    List<Str> cells;
    for (bool more = true; more; ++offset) {
        Writer cell;
        offset += Size(std::strspn(content.c_str() + offset, " "));
        const bool is_quoted = content[offset] == '"';
        bool inside = false;
        for (int depth = 0; offset < content.size(); ++offset) {
            const char byte = content[offset];
            if (!inside && (byte == '\n' || (byte == separator && depth <= 0))) break;
            if (is_quoted && byte == '"' && !(inside && content[offset + 1] == '"' && ++offset)) {
                inside = !inside;
                continue;
            }
            if (!is_quoted)
                depth += (byte == '(' || byte == '[' || byte == '{') - (byte == ')' || byte == ']' || byte == '}');
            cell << byte;
        }
        if (inside) fail("this quote is never closed");
        cells->push(is_quoted ? cell.str() : strip(cell.str()));
        more = content[offset] == separator;
    }
    return cells;
}

}  // namespace

void stop(const char* message, const char* hint) {
    Experiment& run = *running;
    Str all = text(run.fault_prefix, message, circumstances()), advice = Str::lasting(hint ? hint : "");
    Str file = run.fault_file.size() || !here.line ? run.fault_file : Str::lasting(run.source_files[here.file]);
    if (!hint && call_depth > 0 && caller.line && (caller.line != here.line || caller.file != here.file)) {
        advice = text("reached from ", run.source_files[caller.file], ":", Size(caller.line));
    }
    run.flush_trace();
    close_cell_log();
    if (run.is_driven) {
        tell("fault", as_json(tuple(all, file, Int{here.line}, Int{here.column}, advice)));
    } else {
        if (here.line) put(stderr, text(file, ":", Size(here.line), ":", Size(here.column), ": "));
        put(stderr, text("error: ", all, advice.size() ? "\n  hint: " : "", advice, "\n"));
    }
    std::_Exit(1);
}

// What scripts print must not mix with the result.
void print(const Str& text) { running->is_driven ? tell("print", as_json(text)) : put(stderr, text); }

void write_record(const Str& line) {
    if (running->streams_trace) return put(stdout, "record "_s + line);
    running->trace << line;
    if (running->trace.bytes.size() > 1 << 16) running->flush_trace();
}

bool is_interrupted(Size transitions) {
    if (must_report) tell("progress", as_json(tuple(now, running->until, Int{transitions})));
    must_report = 0;
    return must_stop;
}

// Only whole lines are written, so an interrupted run leaves a valid file.
void Experiment::flush_trace() {
    for (Size done = 0; trace_file >= 0 && done < trace.bytes.size();) {
        ssize_t written = ::write(trace_file, trace.bytes.begin() + done, trace.bytes.size() - done);
        if (written < 0) {
            trace_file = -1, here = {}, current = nullptr, has_started = false;
            fail("cannot write the trace %s: %s", trace_path.value.c_str(), std::strerror(errno));
        }
        done += written;
    }
    trace.bytes.clear();
}

void Experiment::open_trace() {
    tracing = true;
    if (streams_trace) {
        tell("trace", text("[", as_json(root->name()), ", ", as_json(is_classic), ", ", seed, "]"));
    } else {
        trace_file = ::open(trace_path.value.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
        if (trace_file < 0) fail("cannot write the trace %s: %s", trace_path.value.c_str(), std::strerror(errno));
        trace << "{\"devsmith\": 1, \"trace\": \"simulation\", \"root\": " << as_json(root->name());
        trace << ", \"formalism\": \"" << (is_classic ? "classic" : "parallel") << "\", \"seed\": " << seed << "}\n";
    }
    kernel.recorder.started(kernel.models);
}

void Experiment::read_options(int count, char** arguments) {
    program = Str::lasting(arguments[0]);
    auto misused = [&](const Str& problem) {
        std::fprintf(stderr, usage, arguments[0]);
        put(stderr, text("error: ", problem, "\n"));
        std::_Exit(2);
    };
    for (int at = 1; at < count; ++at) {
        auto parts = partition(Str::lasting(arguments[at]), "="_s);
        Str option = item<0>(parts), value = item<2>(parts);
        if (option == "--help"_s || option == "-h"_s) std::printf(usage, arguments[0]), std::exit(0);
        is_driven |= option == "--driven"_s;
        streams_trace |= option == "--records"_s;
        if (option == "--driven"_s || option == "--records"_s || option == "--json"_s) continue;
        Maybe<Str>* place = option == "--until"_s      ? &given_until
                            : option == "--seed"_s     ? &given_seed
                            : option == "--inputs"_s   ? &given_inputs
                            : option == "--trace"_s    ? &trace_path
                            : option == "--cell-log"_s ? &cell_log_path
                            : option == "--space"_s    ? &space_name
                                                       : nullptr;
        if (!place && option != "--set"_s) misused("unknown option "_s + repr(option));
        if (!truth(item<1>(parts)) && ++at == count) misused(option + " needs a value"_s);
        if (!truth(item<1>(parts))) value = Str::lasting(arguments[at]);
        if (place) *place = value;
        if (place) continue;
        parts = partition(value, "="_s);
        if (!truth(item<1>(parts))) misused("expected NAME=VALUE, not "_s + repr(value));
        set_item(settings, strip(item<0>(parts)), item<2>(parts));
    }
    for (Str line; is_driven && truth(line = listen());) {
        auto parts = partition(line, "="_s);
        set_item(settings, item<0>(parts), item<2>(parts));
    }
}

Maybe<Str> Experiment::take_setting(const char* name) {
    for (const Str& spelling : {Str::lasting(name), text(name, "_")}) {
        if (!contains(settings, spelling)) continue;
        fault_prefix = text("cannot set ", spelling, "=", item(settings, spelling), ": ");
        here = {};
        return pop(settings, spelling);
    }
    return {};
}

// `devsmith run` has converted the value as declared. What changes it further is a type that was inferred for `any`.
void Experiment::require_unchanged(const Any& given, const Str& shown) {
    if (repr(given) == shown) return;
    fail_with_hint("declare the type in place of any",
                   "the model's own values give this another type, in which %s is %s", repr(given).c_str(),
                   shown.c_str());
}

const Port& Experiment::input_port(const Str& name) const {
    auto parts = partition(name, "["_s);
    Str digits = removesuffix(item<2>(parts), "]"_s);
    for (const Port* port = root->ports; port != root->ports + root->definition->port_count; ++port) {
        if (port->info->direction != PortInfo::input || Str::lasting(port->info->name) != item<0>(parts)) continue;
        Hash index = Hash(std::atoll(digits.c_str()));
        const Port* found = !port->info->is_array ? port : index < port->count ? port->members + index : nullptr;
        if (found && found->name() == name) return *found;
    }
    fail("'%s' has no input port '%s'", root->name().c_str(), name.c_str());
}

void Experiment::add_row(double time, const Port& port, const void* value) {
    if (!(0 <= snap(time) && snap(time) < inf))
        fail("an input needs a finite time from 0.0 on, not %s", repr(time).c_str());
    kernel.environment.rows.push({snap(time), &port, value});
}

void Experiment::receive_inputs() {
    List<Tuple<Str, Maybe<Int>>> ports;
    for (const Port* port = root->ports; port != root->ports + root->definition->port_count; ++port) {
        if (port->info->direction != PortInfo::input) continue;
        ports->push(tuple(Str::lasting(port->info->name), port->info->is_array ? Int{port->count} : Maybe<Int>()));
    }
    tell("ports", as_json(ports));
    for (Str line; truth(line = listen());) {
        List<Str> cells = split(line, "\t"_s, Int{3});
        at(std::uint32_t(to_int(cells[0]).value), 1);
        const Port& port = input_port(cells[2]);
        add_row(to_float(cells[1]), port, read_input(int(port.info - root->definition->ports), cells[3]));
    }
}

void Experiment::read_inputs(const Str& path) {
    const Str content = replace(removeprefix(read_file(path), "\xEF\xBB\xBF"_s), "\r\n"_s, "\n"_s);
    const char* mark = std::strpbrk(content.c_str(), ",;\t");
    List<Str> columns = split("time port value"_s);
    for (Size offset = 0, start = 0, line = 1; offset < content.size(); start = offset) {
        at(std::uint32_t(line), 1);
        List<Str> cells = read_row(content, mark ? *mark : ',', offset);
        for (Size at = start; at < offset; ++at) line += content[at] == '\n';
        if (!truth(join({}, cells)) || cells[0][0] == '#') continue;
        if (List<Str> names = split(join(" "_s, cells), " "_s);
            contains(names, "time"_s) && contains(names, "port"_s)) {
            if (!contains(columns = cells, "value"_s)) fail("there is no column 'value'");
            continue;
        }
        if (cells.size() != columns.size()) {
            fail_with_hint("`devsmith run` reads more forms of CSV than this program",
                           "this row does not have %d columns", int(columns.size()));
        }
        auto cell = [&](const Str& column) { return item(cells, index_of(columns, column)); };
        const Port& port = input_port(cell("port"_s));
        double time = to_float(cell("time"_s));
        add_row(time, port, read_input(int(port.info - root->definition->ports), cell("value"_s)));
    }
}

void Experiment::set_up() {
    root = make_root();
    here = {};
    for (const Str& name : keys(settings))
        fail("the root %s has no parameter '%s'", root->definition->name, name.c_str());
    kernel.set_up(*root, is_classic);
    has_started = true;
    kernel.start();
    has_started = false, here = {};
    if (double time = warmup_time.value; warmup_time.exists) {
        if (!(0 <= time && time < inf)) fail("warmup must be a finite time from 0 on, not %s", repr(time).c_str());
        warmup = snap(time);
    }
    if (!given_inputs.exists && inputs_file) {
        auto beside = rpartition(program, "/"_s);
        given_inputs = text(item<0>(beside), item<1>(beside), inputs_file);
    }
    fault_file = given_inputs.value;
    !given_inputs.exists ? add_inputs() : is_driven ? receive_inputs() : read_inputs(given_inputs.value);
    fault_file = {}, here = {};
    kernel.schedule_all();
}

int Experiment::main(int count, char** arguments) {
    running = this;
    read_options(count, arguments);
    seed = "1"_s;
    prepare();
    here = {};
    if (given_until.exists) until = to_float(given_until.value);
    if (given_seed.exists) seed = is_driven ? given_seed.value : repr(to_int(given_seed.value));
    if (!(until.value >= 0)) fail("until must be a time from 0 on, not %s", repr(until.value).c_str());
    const double began = processor_seconds();
    set_up();
    const double set_up_by = processor_seconds();

    // A second Ctrl-C ends even a script that never returns.
    handle(SIGINT, SA_RESETHAND);
    handle(SIGTERM, SA_RESETHAND);
    if (is_driven) {
        handle(SIGALRM, 0);
        const itimerval often{{0, 200'000}, {0, 200'000}};
        setitimer(ITIMER_REAL, &often, nullptr);
    }
    if (cell_log_path.exists) open_cell_log(kernel.models, space_name, cell_log_path.value.c_str());
    if (trace_path.exists || streams_trace) open_trace();
    has_started = true;
    const double end = until.exists ? until.value : inf;
    const Kernel::Ending ending = run(end);
    flush_trace();
    close_cell_log();
    const double ended = processor_seconds();

    current = nullptr;
    if (ending == Kernel::finished && end != inf) now = end;
    // A run that ends within its warm-up has measured nothing.
    if (warmup_time.exists) warmup = least(warmup, now);
    Writer out(Writer::json);
    out << "{\"time\": " << repr(now) << ", \"transitions\": " << kernel.transitions() << ", \"outputs\": [";
    out << kernel.outputs.str() << "], \"report\": {";
    if (ending != Kernel::interrupted) report(out);
    out << "}, \"seconds\": {\"setup\": " << repr(set_up_by - began) << ", \"simulate\": " << repr(ended - set_up_by)
        << "}}";
    if (is_driven) {
        tell(ending == Kernel::interrupted ? "interrupted" : "result", out.str());
    } else if (ending == Kernel::interrupted) {
        put(stderr,
            text("interrupted at time ", repr(now), ", after ", grouped(kernel.transitions()), " transitions\n"));
    } else {
        put(stdout, (out << "\n").str());
    }
    return ending == Kernel::interrupted ? 130 : 0;
}

}  // namespace devsmith
