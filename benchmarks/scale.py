"""How time and memory grow with the model."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from time import process_time

from measuring import MODELS, Work, interleaved, ours, peak_megabytes, rate, verdict

import devsmith

OWN_MODELS = Path(__file__).parent / "models"


def measure() -> None:
    _components()
    _definitions()
    print("DEVStone LI 1000x1000")
    settings = "--set", "kind=LI", "--set", "width=1000", "--set", "depth=1000"
    verdict("peak memory", peak_megabytes("run", MODELS / "devstone.yaml", *settings), at_most=1500, unit=" MB")
    print("A timeout postponed ten million times, beside ten thousand")
    # The first run fills the cache: generating takes more memory than this model does.
    _, few, many = (peak_megabytes("run", OWN_MODELS / "postponing.yaml", "--until", until) for until in (0, 1e4, 1e7))
    verdict("growth of peak memory", many - few, at_most=5, unit=" MB")


def _components() -> None:
    """With draws, each of 100,000 nodes also seeds its generator, and passes only two tokens to spread that over."""
    drawing = OWN_MODELS / "ring.yaml"
    with tempfile.TemporaryDirectory() as folder:
        fixed = Path(folder, "ring.yaml")
        fixed.write_text(drawing.read_text().replace("exponential(1.0)", "1.0"))
        print("A ring: the cost of a transition with 100,000 components over that with 100")
        for delays, ring in (("fixed", fixed), ("random", drawing)):
            for density, tokens in (("10 tokens", lambda n: 10), ("a token each", lambda n: n)):
                runs = {str(n): ours(ring, until=200_000 / tokens(n), n=n, tokens=tokens(n)) for n in (100, 100_000)}
                small, large = interleaved(runs, rounds=3).values()
                verdict(f"{delays} delays, {density}", rate(small) / rate(large), at_most=2)


def _definitions() -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = interleaved({str(count): _generation(Path(folder), count) for count in (50, 500)}, rounds=3)
    print(f"Generation: 50 definitions in {results['50'].seconds:.2f} s, 500 in {results['500'].seconds:.2f} s")
    verdict("ten times the definitions", results["500"].seconds / results["50"].seconds, at_most=12)


def _generation(folder: Path, count: int) -> Callable[[], Work]:
    """A tandem line in which each server has a definition of its own."""
    head, _, rest = (MODELS / "tandem.yaml").read_text().partition("  Server:\n")
    server = rest.partition("  Sink:\n")[0]
    model = folder / f"line{count}.yaml"
    lines = [head, *(f"  Server{index}:\n{server}" for index in range(count))]
    lines += ["coupled:\n  Line:\n    outputs: {out: float}\n    components:\n      source: Source"]
    lines += [f"      server{index}: Server{index}(0.5)" for index in range(count)]
    lines += ["    connections:\n      - source.out -> server0.in", f"      - server{count - 1}.out -> out"]
    lines += [f"      - server{index}.out -> server{index + 1}.in" for index in range(count - 1)]
    model.write_text("\n".join([*lines, "experiment: {model: Line}"]))

    def generate() -> Work:
        began = process_time()
        devsmith.generate(model, "python", folder)
        return Work(count, process_time() - began)

    return generate
