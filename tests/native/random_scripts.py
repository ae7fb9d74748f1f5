"""Seeded random expressions and statements over every type of the portable subset."""

import random
import re

# Each form's `<T>` stands for an expression of the type T.
FORMS = {
    "int": """
        0; 1; 2; 3; -1; 7; -5; 10; n; m; big; len(xs); len(s); randint(-3, 3); poisson(2.5); job.id; xs[0]; xs[-1] @
        <int> + <int>; <int> - <int>; <int> * <int>; <int> // <int>; <int> % <int>; -<int>; ~<int>; <int> ** 2;
        <int> & <int>; <int> | <int>; <int> ^ <int>; <int> << (<int> % 9); <int> >> <int>; abs(<int>); int(<num>);
        round(<num>); round(<int> * 25, -1); floor(<num>); ceil(<num>); trunc(<float>); len(<ints>); len(<str>);
        <ints>[<int>]; sum(<ints>); min(<ints>); max(<int>, <int>, <int>); max(<ints>, default=<int>); <bool> + <bool>;
        min(<ints>, key=lambda v: abs(v - <int>)); <ints>.index(<int>); <ints>.count(<int>); <table>[<str>];
        <table>.get(<str>, <int>); <str>.find(<str>); <str>.count(<str>); <str>.rfind(<str>); ord(<str>); int(<str>);
        gcd(<int>, <int>); lcm(<int>, <int>); comb(<int> % 30, <int>); isqrt(<int>); factorial(<int> % 12 - 1);
        divmod(<int>, <int>)[1]; <pair>[0]; <maybe> + 1; <maybe> or <int>; <int> if <bool> else <int>; <job>.id;
        xs.pop(); line.popleft(); counts.pop(<str>, 0); choice(<ints>); twice(<int>); fibonacci(<int> % 9);
        sum(v * w for v, w in zip(<ints>, <ints>)); sum(v > 1 for v in <ints>); prod(<ints>[:3]); len(set(<ints>));
        pow(<int>, 5, 7); next((v for v in <ints> if v > <int>), -1); <int> and <int>; len(range(<int>, <int>, <int>))
    """,
    "float": """
        0.0; -0.0; 0.5; 1.5; 2.5; -2.25; 0.1; 1e16; 1e-7; 123456.789; 1e300; inf; x; y; now; random(); job.size @
        <float> + <num>; <num> - <float>; <float> * <num>; <num> / <num>; <int> / <int>; <float> // <num>; -<float>;
        <float> % <num>; abs(<float>) ** <num>; <float> ** 2; abs(<float>); float(<num>); float(<str>); sqrt(<num>);
        round(<float>, <int>); exp(<num>); log(<num>); log(<num>, <num>); log2(<num>); log10(<num>); sin(<num>);
        cos(<num>); tan(<num>); atan2(<num>, <num>); hypot(<num>, <num>); tanh(<num>); erf(<num>); asin(<num>);
        fmod(<num>, <num>); copysign(<num>, <num>); fsum(<floats>); degrees(<num>); ldexp(<num>, <int>); cbrt(<num>);
        uniform(<num>, <num>); exponential(<num>); normal(<num>, <num>); lognormal(0, 1); triangular(0, 4, <num>);
        gamma(0.5 + random() * 2, 2); weibull(2, 1.5); <floats>[<int>]; max(<floats>); min(<float>, <float>);
        divmod(<float>, <num>)[0]; <job>.size; <float> if <bool> else <float>; half(<num>); frexp(<num>)[0];
        dist((<num>, 1), (2, <num>)); remainder(<num>, <num>); expm1(<num>); snap(<num>); modf(<num>)[0]
    """,
    "num": """
        n; x; 2; 0.25; true @
        <int>; <float>; <int>; <float>; max(0, <float>); min(<num>, <num>); 1 if <bool> else 0.5; sum(<floats>);
        <num> + <num>; <num> * <num>; <num> // <num>; <num> % <num>; <int> ** (<int> % 5 - 2); abs(<num>); -<num>;
        round(<num>, 1); twice(<num>); <num> or <num>; <num> and <num>; [<int>, <float>][<int> % 2]; +<num>
    """,
    "bool": """
        true; false; flag; bernoulli(0.5); spare is None @
        <num> < <num>; <num> <= <num> < <num>; <num> == <num>; <int> != <float>; big + 1 > float(big); not <any>;
        <bool> and <bool>; <bool> or <bool>; <bool> ^ <bool>; bool(<any>); <num> in <ints>; <int> not in <floats>;
        <str> in <str>; <str> in <table>; <str> < <str>; <ints> < <ints>; <ints> == <floats>; <pair> >= <pair>;
        <job> == <job>; <any> == <any>; <maybe> is None; <maybe> in counts; <int> in (1, 2.0, n); <maybe> > <int>;
        any(v > <int> for v in <ints>); all(xs.pop() for _ in range(2)); <str>.startswith(<str>); <str>.isdigit();
        <str>.endswith(("a", "b")); isclose(<num>, <num>, abs_tol=0.5); isinf(<num>); <int> in range(<int>, 9, 2);
        isinstance(<any>, int); isinstance(<num>, (float, str)); <table> == <table>; <job> in {job: 1}
    """,
    "str": """
        ""; "a"; "b"; "12"; " a b "; "a,b,,c"; "1.5"; "it's"; s; state @
        <str> + <str>; <str> * (<int> % 3); <str>[<int>]; <str>[<int>:<int>]; <str>[::-1]; str(<any>); repr(<any>);
        format(<num>, "<spec>"); format(<int>, "<int_spec>"); format(<str>, "*^7.3"); f"{n:03d}|{x:.2f}|{s!r:>8}";
        f"{job} {xs} {line} {counts} {spare} {y:{m + 9}}"; <str>.strip(); <str>.lstrip(<str>); "Ab c".title();
        <str>.replace(<str>, <str>); <str>.join(<strs>); <str>.zfill(<int>); <str>.center(<int>, "-"); "Ab".upper();
        chr(<int> % 300 + 32); "{} {k:.1f}".format(<any>, k=<num>); "%5s %03d %.2f%%" % (<str>, <int>, <num>);
        max(<strs>, key=len); <str> or <str>; <str>.partition(<str>)[2]; <pair>[1]; choice("xyz"); "é\\n\\t€😀"[<int>]
    """,
    "ints": """
        xs; [1, 2, 3]; [n, m]; list(line) @
        [<int>, <int>]; <ints> + <ints>; <ints> * (<int> % 3); <ints>[<int>:]; <ints>[<int>:<int>:<int>];
        sorted(<ints>); sorted(<ints>, key=lambda v: v % 3, reverse=<bool>); list(reversed(<ints>)); [*<ints>, <int>];
        [v + <int> for v in <ints> if v != <int>]; list(range(<int> % 5)); list(<table>.values()); <ints>.copy();
        [i * v for i, v in enumerate(<ints>, 1) for _ in range(2)]; list(map(len, <strs>)); sorted(set(<ints>));
        list(deque(<ints>, maxlen=2)); list(filter(lambda v: v % 2, <ints>)); <ints> or <ints>
    """,
    "floats": "ys; [0.1, 0.2, 0.3]; ys[:0] @ [<float>, <float>]; [v / 2 for v in <ints>]; sorted(<floats>[:2])",
    "strs": '["a", "bc"]; list(counts) @ <str>.split(); <str>.split(<str>); list(<str>); [str(v) for v in <ints>]',
    "table": """
        counts; {"a": 1, "b": 2} @
        {<str>: <int>, <str>: <int>}; {k: len(k) for k in <strs>}; dict(zip(<strs>, <ints>)); <table> | <table>;
        {k: v + 1 for k, v in <table>.items()}; dict.fromkeys(<strs>, 0); dict(a=<int>)
    """,
    "pair": '(1, "a"); pair @ (<int>, <str>); min((<int>, <str>), <pair>); max(enumerate(<strs>))',
    "maybe": 'spare; counts.get("a") @ <table>.get(<str>); <int> if <bool> else None',
    "job": "job; lost; Job(1) @ Job(<int>, size=<num>); replace(<job>, size=<num>); Job(size=<num>, id=<int>)",
    "any": """
        None; line; () @
        <int>; <float>; <num>; <bool>; <str>; <ints>; <floats>; <table>; <pair>; <maybe>; <job>; [<any>, <any>];
        (<any>,); {<num>: <any>, <pair>: 1}; <any> if <bool> else <any>; tuple(<ints>); <pair> + <pair>; <any> or <any>
    """,
    "statement": """
        pass @
        shown = <any>; shown = repr(<any>); shown = <num>; shown = <str>; shown = <float>; shown = <int>;
        shown = <int>; shown = <float>; shown = <str>; shown = <ints>; shown = <bool>; x = <num>; y += <num>;
        n = <int> % 11; xs.append(<int>); xs[<int>] += <int>; xs.extend(<ints>[:2]); xs.insert(<int>, <int>);
        del xs[<int>]; xs.remove(<int>); xs[<int>:<int>] = <ints>[:3]; xs.sort(reverse=<bool>); ys.append(<num>);
        line.appendleft(<int>); line.rotate(<int>); line += <ints>[:2]; counts[<str>] = <int>; del counts[<str>];
        counts.update(<table>); shown = counts.setdefault(<str>, <int>); shown = counts.popitem(); spare = <maybe>;
        n, x = <int> % 7, <num>; m, *shown = <ints>; a, b = <ints>[:2]; assert <bool>, <str>;
        send(out, <num>); n = <num>
    """,
}
SPECIFICATIONS = {
    "spec": [
        ".2f",
        "8.3f",
        "e",
        ".3e",
        "g",
        ".3g",
        "+.1%",
        "010.2f",
        ",.1f",
        "<9",
        ".3",
        "^+12,",
        "z.0f",
        "#g",
        "012,",
    ],
    "int_spec": ["d", "5d", "05", "+", "x", "#X", "#010b", ",", "_", "09,d", "=+6", ".1f", "o", ".2"],
}
_PARSED = {
    kind: [[form.strip() for form in part.split(";")] for part in text.split("@")] for kind, text in FORMS.items()
}
_KINDS = [kind for kind in FORMS if kind != "statement"]

MODEL = """
events:
  Job:
    id: int
    size: float = 1
code: |
  def twice(value: float) -> float:
      return value * 2

  def half(value: float) -> float:
      return value / 2

  def fibonacci(n: int) -> int:
      return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)
atomic:
  Examiner:
    params: {first: 1}
    outputs: {out: float}
    vars:
      shown: any
      n: 4
      m: -3
      big: 9007199254740992
      x: 2.5
      y: -0.75
      flag: true
      s: str = "naïve"
      xs: list[int] = [3, 1, 4, 1, 5, 9, 2, 6]
      ys: list[float] = [0.5, -1.5]
      line: deque[int] = [2, 7, 1]
      counts: 'dict[str, int] = {"a": 1, "12": 2, "": 3}'
      pair: 'tuple[int, str] = (2, "b")'
      spare: int | None
      job: Job = Job(7, 0.25)
      lost: Job
    states:
      working: {after: 1 if now else first}
      done:
    transitions:
CASES
      - {from: working, to: done}
experiment:
  model: Examiner
  time_decimals: 1
"""
FIRST_LINE = MODEL.split("\n").index("CASES") + 1
LINES_PER_CASE = 3


def script(dice, kind="statement", depth=3, wildness=0.0):
    """With the probability `wildness`, a part has a type that may not fit."""
    if kind in SPECIFICATIONS:
        return dice.choice(SPECIFICATIONS[kind])
    if kind != "statement" and dice.random() < wildness:
        kind = dice.choice(_KINDS)
    leaves, compounds = _PARSED[kind]
    is_leaf = depth == 0 or (depth < 2 and dice.random() < 0.4)
    form = dice.choice(leaves if is_leaf else compounds)
    text = re.sub(r"<(\w+)>", lambda part: script(dice, part[1], depth - 1, wildness), form)
    return text if kind == "statement" or text.isidentifier() else f"({text})"


def random_scripts(seed, count, wildness=0.0):
    dice = random.Random(seed)
    return [script(dice, wildness=wildness) for _ in range(count)]


def model_of(scripts):
    """A model that runs script k, counted from 1, at time k; from the one that `first` names."""
    cases = (f"      - if: now == {at}\n        do: |\n          {text}" for at, text in enumerate(scripts, 1))
    return MODEL.replace("CASES", "\n".join(cases))
