#!/usr/bin/env python3
"""Prints the instructions that each command spends on a record of each recording.

They are counted by callgrind on one thread, as the difference between the recording as a pcap and
that pcap twice over. So start-up and the learning of record layouts do not count, and a busy machine
gives the same figures.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

PCAP_HEADER = 24


@dataclass(frozen=True)
class Sample:
    pcap: Path
    lines: Path
    records: int
    categories: str


def output_of(command: list[str]) -> str:
    """Exit status 1 is a verdict on the data, and no reason to stop."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)}: {done.stderr.strip()}")
    return done.stdout


def sample_of(program: str, pcap: Path) -> Sample:
    lines = pcap.with_suffix(".jsonl")
    output_of([program, "decode", str(pcap), "--format", "jsonl", "-o", str(lines)])
    report = json.loads(output_of([program, "check", str(pcap), "--report", "json=-"]))
    return Sample(pcap, lines, report["records"], ",".join(report["categories"]))


def two_samples(program: str, recording: Path, folder: Path) -> tuple[Sample, Sample]:
    once, twice = folder / "once.pcap", folder / "twice.pcap"
    output_of([program, "convert", str(recording), "-o", str(once)])
    octets = once.read_bytes()
    twice.write_bytes(octets + octets[PCAP_HEADER:])
    return sample_of(program, once), sample_of(program, twice)


def commands_for(sample: Sample) -> dict[str, list[str]]:
    pcap = str(sample.pcap)
    check = ["check", pcap, "--threads", "1"]
    decode = ["decode", pcap, "--threads", "1"]
    return {
        "check": check,
        "check --cat": [*check, "--cat", sample.categories],
        "decode": decode,
        "decode --format jsonl": [*decode, "--format", "jsonl"],
        "decode --format csv": [*decode, "--format", "csv"],
        "encode": ["encode", str(sample.lines), "-o", "-"],
        "diff": ["diff", pcap, pcap],
    }


def instructions_of(command: list[str], profile: Path) -> int:
    valgrind = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={profile}"]
    done = subprocess.run(
        [*valgrind, *command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False
    )
    total = re.search(rb"Collected : (\d+)", done.stderr)
    if done.returncode not in (0, 1) or total is None:
        sys.exit(f"{' '.join(command)}: {done.stderr.decode(errors='replace')}")
    return int(total[1])


def column_for(options: argparse.Namespace, recording: Path) -> dict[str, int]:
    with tempfile.TemporaryDirectory() as scratch:
        samples = two_samples(options.program, recording, Path(scratch))
        records = samples[1].records - samples[0].records
        if records == 0:
            sys.exit(f"{recording} has no record")

        def count(name: str) -> int:
            stem = "-".join([recording.stem, *re.findall(r"\w+", name)])
            once, twice = (
                instructions_of(
                    [options.program, *commands_for(sample)[name]],
                    Path(options.profiles or scratch, f"{stem}.{sample.pcap.stem}"),
                )
                for sample in samples
            )
            return round((twice - once) / records)

        names = [name for name in commands_for(samples[0]) if re.search(options.only, name)]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return dict(zip(names, pool.map(count, names)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the optimised northmark")
    parser.add_argument("recordings", nargs="+", type=Path)
    parser.add_argument("--only", default="", metavar="REGEX", help="only these rows")
    parser.add_argument("--profiles", metavar="FOLDER", help="keep callgrind's files there")
    options = parser.parse_args()
    columns = [column_for(options, recording) for recording in options.recordings]
    print("| |", " | ".join(path.name for path in options.recordings), "|")
    print("|---" * (len(columns) + 1) + "|")
    for name in columns[0]:
        print(f"| `{name}` |", " | ".join(f"{column[name]:,}" for column in columns), "|")


if __name__ == "__main__":
    main()
