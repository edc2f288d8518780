#!/usr/bin/env python3
"""Fuzzes from corpora/inputs/CORPUS, then replaces that folder by the inputs that reach most."""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "corpora/inputs"
MOST_INPUTS = 50

Edges = dict[Path, set[str]]


def edges_reached(fuzzer: list[str], folders: list[Path]) -> Edges:
    """By input, from the log that libFuzzer keeps while it merges."""
    with tempfile.TemporaryDirectory() as scratch:
        log, merged = Path(scratch, "log"), Path(scratch, "merged")
        merged.mkdir()
        options = ["-set_cover_merge=1", "-use_counters=0", f"-merge_control_file={log}"]
        subprocess.run([*fuzzer, *options, merged, *folders], check=True, capture_output=True)
        lines = log.read_text().splitlines()
    paths = lines[2 : 2 + int(lines[0])]
    features = (line.split() for line in lines if line.startswith("FT "))
    return {Path(paths[int(words[1])]): set(words[2:]) for words in features}


def best_inputs(edges: Edges) -> Edges:
    """Each adds the most edges to those before it, and is the smallest that does."""
    left = {path: set(edges[path]) for path in sorted(edges, key=lambda p: p.stat().st_size)}
    best: Edges = {}
    while left and len(best) < MOST_INPUTS:
        chosen = max(left, key=lambda path: len(left[path]))
        best[chosen] = added = left.pop(chosen)
        left = {path: rest for path, reached in left.items() if (rest := reached - added)}
    return best


def replace_corpus(folder: Path, inputs: Edges) -> None:
    contents = [path.read_bytes() for path in inputs]
    shutil.rmtree(folder)
    folder.mkdir()
    for content in contents:
        (folder / hashlib.sha1(content).hexdigest()[:12]).write_bytes(content)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", choices=sorted(path.name for path in INPUTS.iterdir()))
    parser.add_argument("seconds", type=int, help="how long to fuzz; 0 only minimises")
    parser.add_argument("--build", type=Path, default=ROOT / "build-fuzz")
    arguments = parser.parse_args()

    corpus: str = arguments.corpus
    program = arguments.build / f"fuzzers/fuzz_{'definitions' if corpus == 'upstream' else corpus}"
    if not program.exists():
        sys.exit(f"{program} is missing: build the preset 'fuzz'")
    findings, grown = arguments.build / "findings", arguments.build / "grown" / corpus
    for folder in (findings, grown):
        folder.mkdir(parents=True, exist_ok=True)
    fuzzer = [str(program), "-timeout=10", "-rss_limit_mb=1024", f"-artifact_prefix={findings}/"]
    fuzzer.append(f"-max_len={20000 if corpus == 'reports' else 4096}")
    folders = [grown, INPUTS / corpus]
    if arguments.seconds > 0:
        subprocess.run([*fuzzer, f"-max_total_time={arguments.seconds}", *folders], check=False)
    edges = {} if any(findings.iterdir()) else edges_reached(fuzzer, folders)
    if any(findings.iterdir()):
        sys.exit(f"there are findings in {findings}: mend and remove them")

    best = best_inputs(edges)
    kept, reached = sum(map(len, best.values())), len(set().union(*edges.values()))
    replace_corpus(INPUTS / corpus, best)
    print(f"{corpus}: {len(best)} of {len(edges)} inputs reach {kept} of {reached} edges")


if __name__ == "__main__":
    main()
