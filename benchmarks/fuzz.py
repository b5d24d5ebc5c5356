"""Fuzzes every reader for longer than the tests do, with a cap on memory and on time. For Linux.

python benchmarks/fuzz.py [--minutes 8] [--first-seed N] [--only NAME] [--keep FOLDER] [LAYOUT ...]
"""

import argparse
import faulthandler
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

MOST_BYTES = 2 * 2**30
MOST_S = 10  # of processor time, for one input


class TooSlow(BaseException):
    """No reader's handler for its parser's errors may catch this."""


def too_slow(*_):
    raise TooSlow


def place_of(error):
    """The innermost line of our own code, by which a fault is told from others."""
    frames = traceback.extract_tb(error.__traceback__)
    frame = next((f for f in reversed(frames) if "pointwork" in Path(f.filename).parts), frames[-1])
    return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"


def fuzz(readers, folder, options):
    """A longer sample has more to spoil, and gets more of the time."""
    tried, loaded, spent_s, faults = Counter(), Counter(), Counter(), Counter()
    end = time.monotonic() + 60 * options.minutes
    while time.monotonic() < end:
        name = min(readers, key=lambda key: spent_s[key] / len(readers[key].sample) ** 0.5)
        seed, start = options.first_seed + tried[name], time.process_time()
        data = readers[name].input(seed)
        tried[name] += 1
        signal.setitimer(signal.ITIMER_PROF, MOST_S)
        try:
            loaded[name] += readers[name].loads(data, folder)
        except (Exception, TooSlow) as error:
            faults[place := place_of(error)] += 1
            if faults[place] == 1:
                print(f"{name}, seed {seed}: {place}: {str(error)[:200]}", flush=True)
                if options.keep:
                    (options.keep / f"{name} {seed}").write_bytes(data)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        spent_s[name] += min(time.process_time() - start, 1)
    for name in readers:
        print(f"{name[:30]:30}{tried[name]:9,} inputs {loaded[name]:9,} loaded")
    print(f"{tried.total():,} inputs, {loaded.total():,} loaded, {faults.total():,} faults")
    return bool(faults)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=8)
    parser.add_argument("--first-seed", type=int, default=1000, help="the tests take lower ones")
    parser.add_argument("--only", default="", help="the readers whose names hold this")
    parser.add_argument("--keep", type=Path, help="a folder for the first input of each fault")
    parser.add_argument("layouts", nargs="*", type=Path, help="XML or JSON, as further samples")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGPROF, too_slow)
    faulthandler.enable()
    warnings.simplefilter("error", RuntimeWarning)  # numpy's overflows would reach the user
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from support.fuzzing.readers import READERS, layout_reader

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        readers = {key: make(folder) for key, make in READERS.items() if options.only in key}
        readers |= {file.name: layout_reader(file.read_bytes()) for file in options.layouts}
        for key, reader in readers.items():
            if not reader.loads(reader.sample, folder):
                sys.exit(f"The sample of {key} is refused.")
        return fuzz(readers, folder, options)


if __name__ == "__main__":
    sys.exit(main())
