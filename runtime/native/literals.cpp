#include "literals.hpp"

#include <cctype>
#include <cstdlib>
#include <cstring>

namespace devsmith {
namespace {

// A constant, a display such as "[", a call, or an operator, which is a call too.
struct Term {
    Str name;
    Any constant;
    Vector<Term*> parts;
    Str keyword;
    Number (*compute)(const Number*, Stream&) = nullptr;
};

struct Function {
    const char* name;
    Size arity;
    bool draws;
    Number (*compute)(const Number* x, Stream& stream);
};

#define DEVSMITH_FUNCTION(name, arity, draws, result) \
    {name, arity, draws,                              \
     []([[maybe_unused]] const Number* x, [[maybe_unused]] Stream& stream) { return Number(result); }}

const Function functions[] = {
    DEVSMITH_FUNCTION("+", 1, false, x[0]),
    DEVSMITH_FUNCTION("-", 1, false, -x[0]),
    DEVSMITH_FUNCTION("+", 2, false, x[0] + x[1]),
    DEVSMITH_FUNCTION("-", 2, false, x[0] - x[1]),
    DEVSMITH_FUNCTION("*", 2, false, x[0] * x[1]),
    DEVSMITH_FUNCTION("/", 2, false, divide(x[0], x[1])),
    DEVSMITH_FUNCTION("//", 2, false, floor_divide(x[0], x[1])),
    DEVSMITH_FUNCTION("%", 2, false, modulo(x[0], x[1])),
    DEVSMITH_FUNCTION("**", 2, false, power(x[0], x[1])),
    DEVSMITH_FUNCTION("<", 2, false, x[0] < x[1]),
    DEVSMITH_FUNCTION("<=", 2, false, x[0] <= x[1]),
    DEVSMITH_FUNCTION(">", 2, false, x[0] > x[1]),
    DEVSMITH_FUNCTION(">=", 2, false, x[0] >= x[1]),
    DEVSMITH_FUNCTION("min", 2, false, least(x[0], x[1])),
    DEVSMITH_FUNCTION("max", 2, false, greatest(x[0], x[1])),
    DEVSMITH_FUNCTION("abs", 1, false, absolute(x[0])),
    DEVSMITH_FUNCTION("int", 1, false, to_int(x[0])),
    DEVSMITH_FUNCTION("float", 1, false, to_float(x[0])),
    DEVSMITH_FUNCTION("round", 1, false, rounded(x[0])),
    DEVSMITH_FUNCTION("round", 2, false, rounded(x[0], as<Int>(x[1]))),
    DEVSMITH_FUNCTION("floor", 1, false, math::floor(x[0])),
    DEVSMITH_FUNCTION("ceil", 1, false, math::ceil(x[0])),
    DEVSMITH_FUNCTION("exp", 1, false, math::exp(to_float(x[0]))),
    DEVSMITH_FUNCTION("log", 1, false, math::log(to_float(x[0]))),
    DEVSMITH_FUNCTION("sqrt", 1, false, math::sqrt(to_float(x[0]))),
    DEVSMITH_FUNCTION("random", 0, true, stream.random()),
    DEVSMITH_FUNCTION("uniform", 2, true, stream.uniform(to_float(x[0]), to_float(x[1]))),
    DEVSMITH_FUNCTION("exponential", 1, true, stream.exponential(to_float(x[0]))),
    DEVSMITH_FUNCTION("randint", 2, true, stream.randint(as<Int>(x[0]), as<Int>(x[1]))),
    DEVSMITH_FUNCTION("bernoulli", 1, true, stream.bernoulli(to_float(x[0]))),
    DEVSMITH_FUNCTION("normal", 2, true, stream.normal(to_float(x[0]), to_float(x[1]))),
    DEVSMITH_FUNCTION("lognormal", 2, true, stream.lognormal(to_float(x[0]), to_float(x[1]))),
    DEVSMITH_FUNCTION("triangular", 3, true, stream.triangular(to_float(x[0]), to_float(x[1]), to_float(x[2]))),
    DEVSMITH_FUNCTION("gamma", 2, true, stream.gamma(to_float(x[0]), to_float(x[1]))),
    DEVSMITH_FUNCTION("weibull", 2, true, stream.weibull(to_float(x[0]), to_float(x[1]))),
    DEVSMITH_FUNCTION("poisson", 1, true, stream.poisson(to_float(x[0]))),
};

#undef DEVSMITH_FUNCTION

class Parser {
public:
    Parser(const Str& text, bool may_draw) : text(text), may_draw(may_draw) {}

    Term* all() {
        Term* first = conditional();
        if (accept(",")) first = items(make("(", first), "");
        if (!accept("")) refuse();
        return first;
    }

    Arena terms;

private:
    [[noreturn]] void refuse() const {
        fail_with_hint("it takes literals, events, arithmetic and draws", "the native program cannot read %s",
                       repr(text).c_str());
    }

    static bool is_letter(char byte) { return std::isalnum(std::uint8_t(byte)) || byte == '_' || byte & 0x80; }
    const char* rest() const { return text.c_str() + at; }

    // The empty token stands for the end.
    bool accept(const char* token) {
        at += Size(std::strspn(rest(), " \t\r\n"));
        Size size = Size(std::strlen(token));
        if (size ? std::strncmp(rest(), token, size) != 0 : at < text.size()) return false;
        return at += size, true;
    }

    Term* make(const Str& name) {
        Term* term = &**terms.keep(Shared<Term>());
        term->name = name;
        return term;
    }
    Term* make(const char* name, Term* first = nullptr, Term* second = nullptr) {
        Term* term = make(Str::lasting(name));
        if (first) term->parts.push(first);
        if (second) term->parts.push(second);
        return resolved(term);
    }
    Term* constant(const Any& value) {
        Term* term = make("");
        term->constant = value;
        return term;
    }
    Term* resolved(Term* term) const {
        for (const Function& each : functions) {
            bool fits = term->name == Str::lasting(each.name) && term->parts.size() == each.arity;
            if (fits && (may_draw || !each.draws)) term->compute = each.compute;
        }
        return term;
    }

    Term* conditional() {
        Term* value = binary(0);
        if (!accept("if ")) return value;
        Term* choice = make("if", binary(0), value);
        if (!accept("else")) refuse();
        choice->parts.push(conditional());
        return choice;
    }

    Term* binary(int level) {
        static const char* const signs[3][4] = {{"<=", ">=", "<", ">"}, {"+", "-"}, {"*", "//", "/", "%"}};
        if (level == 3) return unary();
        for (Term* left = binary(level + 1);;) {
            const char* found = nullptr;
            for (const char* sign : signs[level]) found = !found && sign && accept(sign) ? sign : found;
            if (!found) return left;
            if (level == 0) return make(found, left, binary(1));
            left = make(found, left, binary(level + 1));
        }
    }

    Term* unary() {
        if (++depth > 200) refuse();
        Term* result = accept("-") ? make("-", unary()) : accept("+") ? make("+", unary()) : atom();
        if (accept("**")) result = make("**", result, unary());
        return --depth, result;
    }

    Term* atom() {
        if (accept("[")) return items(make("["), "]");
        if (accept("{")) return items(make("{"), "}");
        if (accept("(")) {
            if (accept(")")) return make("(");
            Term* first = conditional();
            if (accept(")")) return first;
            if (!accept(",")) refuse();
            return items(make("(", first), ")");
        }
        if (*rest() == '\'' || *rest() == '"') return constant(Any::of(quoted()));
        if (std::isdigit(std::uint8_t(*rest())) || *rest() == '.') return constant(Any::of(numeral()));
        Str name = word();
        if (name.size() && accept("(")) return resolved(items(make(name), ")"));
        if (name == "None"_s) return constant({});
        for (const char* truths : {"False false FALSE", "True true TRUE"}) {
            if (contains(split(Str::lasting(truths)), name)) return constant(Any::of(Number(*truths == 'T')));
        }
        if (name == "inf"_s || name == "nan"_s) return constant(Any::of(Number(to_float(name))));
        if (name != "pi"_s) refuse();
        return constant(Any::of(Number(3.141592653589793)));
    }

    Term* items(Term* holder, const char* closing) {
        for (bool more = true; !accept(closing); more = accept(",")) {
            if (!more) refuse();
            Size start = at;
            Str keyword = word();
            if (!keyword.size() || !accept("=")) keyword = {}, at = start;
            holder->parts.push(conditional());
            holder->parts.back()->keyword = keyword;
            if (*closing != '}') continue;
            if (!accept(":")) refuse();
            holder->parts.push(conditional());
        }
        return holder;
    }

    Str word() {
        Size start = at;
        while (is_letter(*rest())) ++at;
        return text.part(start, at);
    }

    Number numeral() {
        Size start = at;
        while (is_letter(*rest()) || *rest() == '.' || ((*rest() == '+' || *rest() == '-') && (rest()[-1] | 32) == 'e'))
            ++at;
        Str digits = text.part(start, at);
        return std::strpbrk(digits.c_str(), ".eE") ? Number(to_float(digits)) : Number(to_int(digits));
    }

    Str quoted() {
        Writer out;
        for (const char quote = text[at++]; text[at] != quote; ++at) {
            if (at + 1 >= text.size()) refuse();
            if (text[at] != '\\') {
                out << text[at];
                continue;
            }
            const char mark = text[++at];
            Size digits = mark == 'x' ? 2 : mark == 'u' ? 4 : mark == 'U' ? 8 : 0;
            if (at + digits + 1 >= text.size() || (!digits && !std::strchr("nrt\\'\"", mark))) refuse();
            if (digits) out << chr(to_int(text.part(at + 1, at + 1 + digits), Int{16}));
            if (!digits) out << (mark == 'n' ? '\n' : mark == 'r' ? '\r' : mark == 't' ? '\t' : mark);
            at += digits;
        }
        return ++at, out.str();
    }

    const Str text;
    const bool may_draw;
    Size at = 0;
    int depth = 0;
};

[[noreturn]] void unknown_call(const Term& term) {
    fail("the native program cannot call '%s' with these arguments", term.name.c_str());
}

Number computed(const Term& term, Stream& stream) {
    if (term.compute) {
        Number values[3];
        for (Size at = 0; at < term.parts.size(); ++at) {
            if (term.parts[at]->keyword.size()) unknown_call(term);
            values[at] = computed(*term.parts[at], stream);
        }
        return term.compute(values, stream);
    }
    if (!term.name.size()) return as<Number>(term.constant);
    if (term.name == "if"_s) return computed(*term.parts[truth(computed(*term.parts[0], stream)) ? 1 : 2], stream);
    bool is_choice = term.name == "choice"_s && term.parts.size() == 1;
    if (!is_choice || (term.parts[0]->name != "["_s && term.parts[0]->name != "("_s)) unknown_call(term);
    List<Number> options;
    for (const Term* option : term.parts[0]->parts) options->push(computed(*option, stream));
    return stream.choice(options);
}

Stream& spare_stream() {
    static Stream stream(nullptr, [](const void*) { return Str(); });
    return stream;
}

Any evaluated(const Term& term, EventMaker make_event) {
    if (!term.name.size()) return term.constant;
    if (term.compute || term.name == "if"_s) return Any::of(computed(term, spare_stream()));
    Arguments call;
    call.name = term.name;
    for (const Term* part : term.parts) {
        Any value = evaluated(*part, make_event);
        part->keyword.size() ? set_item(call.named, part->keyword, value) : append(call.positional, value);
    }
    if (term.name == "["_s) return Any::of(call.positional);
    if (term.name == "("_s) return Any::of(as<Series<Any>>(call.positional));
    if (term.name == "{"_s) {
        Dict<Any, Any> result;
        for (Size at = 0; at < term.parts.size(); at += 2)
            set_item(result, call.positional[at], call.positional[at + 1]);
        return Any::of(result);
    }
    if (Any event = make_event(call); event.box) return event;
    if (term.name != "deque"_s) unknown_call(term);
    static const FieldName fields[] = {{"iterable", "iterable"}, {"maxlen", "maxlen"}};
    call.bind(fields, 2);
    Deque<Any> items = call.has(0) ? as<Deque<Any>>(call.required(0)) : Deque<Any>();
    return Any::of(bounded(items, as<Maybe<Int>>(call.bound[1].value)));
}

}  // namespace

void Arguments::bind(const FieldName* all, Size count) {
    fields = all;
    if (positional.size() > count) fail("%s takes at most %d values", name.c_str(), int(count));
    for (Size at = 0; at < count; ++at) {
        Str field = Str::lasting(fields[at].in_scripts);
        bound->push(at < positional.size()   ? positional[at]
                    : contains(named, field) ? pop(named, field)
                                             : Maybe<Any>());
    }
    for (const Str& field : keys(named)) fail("%s cannot take a value for '%s' here", name.c_str(), field.c_str());
}

Any Arguments::required(Size field) const {
    if (!has(field)) fail("%s needs a value for its field '%s'", name.c_str(), fields[field].in_scripts);
    return bound[field].value;
}

Any read_value(const Str& text, EventMaker make_event) {
    Parser parser(text, false);
    Any value = evaluated(*parser.all(), make_event);
    parser.terms.release();
    return value;
}

Dist read_dist(const Str& text) {
    const Term* term = permanent.make<Parser>(text, true)->all();
    // A trial on a spare stream finds a mistake now, where it can be named.
    computed(*term, spare_stream());
    return Dist::of([term](Stream& stream) { return to_float(computed(*term, stream)); });
}

}  // namespace devsmith
