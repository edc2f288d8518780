#!/usr/bin/env python3
"""make_seeds.py NORTHMARK FOLDER: writes the seeds of each fuzz target to FOLDER/<corpus>/."""

import bz2
import gzip
import json
import lzma
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from random_definitions import random_definitions
from wrapping import captures, recorder_files

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
MOVING = ["--category", "1,2,10,11,16,21,34,48,62", "--targets", "2", "--duration", "5s"]


def northmark(*arguments: str | Path, stdin: bytes = b"") -> bytes:
    done = subprocess.run([sys.argv[1], *arguments], input=stdin, capture_output=True, check=False)
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    return done.stdout


def blocks_of(raw: bytes) -> Iterator[bytes]:
    while raw:
        (length,) = struct.unpack_from(">H", raw, 1)
        yield raw[:length]
        raw = raw[length:]


def files(*patterns: str) -> list[bytes]:
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def sound_blocks() -> Iterator[bytes]:
    """For each edition, its fullest record that breaks no rule."""
    for path in sorted(ROOT.glob("codec/definitions/cat*/[0-9]*.def")):
        options = [f"--category={path.parent.name}", f"--edition={path.parent.name}={path.stem}"]
        yield max(blocks_of(northmark("generate", "--kind=coverage", *options, "-o", "-")), key=len)


def containers(blocks: list[bytes]) -> Iterator[bytes]:
    """Each opens with the octet that picks the container; 0x0f leaves that to detection."""
    for number, content in enumerate(recorder_files(blocks)):
        yield bytes([number]) + content
        yield b"\x1f" + content
    raw = b"".join(blocks)
    zstd = subprocess.run(["zstd"], input=raw, capture_output=True, check=True).stdout
    for packed in (gzip.compress(raw, mtime=0), bz2.compress(raw, 1), lzma.compress(raw, preset=0)):
        yield b"\x0f" + packed + packed
    yield b"\x0f" + zstd + zstd
    yield b"\x60" + b"".join(b"head" + block + b"\r\n" for block in blocks)
    spaced = "".join(f"12:00:0{n}.5 {block.hex(' ')}\r\n" for n, block in enumerate(blocks))
    yield b"\x0f" + spaced.encode("utf-16")
    dump = "".join(f"{at:08x}  {raw[at : at + 16].hex(' ')}\n" for at in range(0, len(raw), 16))
    yield b"\x0f" + dump.encode()
    yield b"\x0f" + "".join(f"00{n} 12:00:0{n}.5] {block.hex(' ')} L1\n" for n, block in enumerate(blocks)).encode()
    yield b"\x08" + b"".join(len(block).to_bytes(4, "little") + bytes(4) + block for block in blocks)
    yield b"\x07" + b"".join((len(block) + 16).to_bytes(2, "big") + bytes(10) + block + b"\xa5" * 4 for block in blocks)


def as_tshark_fields(key: str, value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, part in value.items():
            yield from as_tshark_fields(f"{key}_{name}", part)
    else:
        yield key, str(value)


def decoder_outputs(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Each block in hex, with its JSON lines, and with its first record in the shape of tshark."""
    for block in blocks:
        lines = northmark("decode", "-", "--format", "jsonl", stdin=block)
        items = json.loads(lines.splitlines()[0])["items"]
        message = dict(as_tshark_fields(f"asterix.{block[0]:03}", items))
        layer = {"asterix.category": str(block[0]), "asterix.message": message}
        frames = [{"_source": {"layers": {"frame": {"frame.number": "1"}, "asterix": layer}}}]
        for printed in (lines, json.dumps(frames, indent=0).encode()):
            yield block.hex().encode() + b"\n" + printed


def reports() -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        for rule in ("field.range", "block.length", "stream.gap"):
            traffic = northmark("generate", "--kind", "malformed", "--rule", rule, "-o", "-")
            northmark("check", "-", "--max-findings=1", f"--report=json={report}", stdin=traffic)
            yield b"".join(line.strip() for line in report.read_bytes().splitlines())
    yield from files("reports/tests/samples/*.json")


def scenarios() -> Iterator[bytes]:
    yield from files("scenarios/*/*.yaml")
    # Small ones too, so that a mutation lands in the part that matters.
    for sample in files("harness/scenario/tests/*.yaml"):
        yield sample
        channels = sample[sample.index(b"channels:") : sample.index(b"system:")]
        for line in sample[sample.index(b"expect:") :].splitlines():
            if line.startswith(b"  - "):
                streams = b"streams:\n  - {generate: {}, to: [in, batch]}\n"
                yield channels + streams + b"expect:\n" + line + b"\n"


def seeds() -> dict[str, Iterable[bytes]]:
    moving = northmark("generate", *MOVING, "-o", "-")
    coverage = northmark("generate", "--kind", "coverage", "-o", "-")
    one_of_each = list({block[0]: block for block in blocks_of(moving)}.values())
    blocks = [*one_of_each, *blocks_of(coverage)]
    lines = northmark("decode", "-", "--format", "jsonl", stdin=b"".join(blocks)).splitlines(True)
    surface = sorted((block for block in blocks_of(moving) if block[0] == 10), key=len)[-6:]
    return {
        "blocks": [*blocks, *sound_blocks()],
        "captures": [*captures(surface), *captures(one_of_each)],
        "containers": containers(surface),
        "decoders": decoder_outputs(block for block in blocks if len(block) < 100),
        "definitions": [
            *files("corpora/seeds/definitions/*", "codec/definitions/cat00[12]/*"),
            *random_definitions(300),
        ],
        "upstream": files("corpora/seeds/upstream/*"),
        "expressions": (HERE / "expressions.txt").read_bytes().splitlines(),
        "jsonl": [*lines, b"".join(lines[:3]), *files("corpora/seeds/*.jsonl")],
        "profiles": files("harness/check/profile/tests/*.yaml", "corpora/seeds/*.profile.yaml"),
        "references": files("corpora/seeds/references/*", "scenarios/tracker/*.geojson"),
        "scenarios": scenarios(),
        "reports": reports(),
    }


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    for corpus, inputs in seeds().items():
        folder = Path(sys.argv[2], corpus)
        folder.mkdir(parents=True, exist_ok=True)
        for number, content in enumerate(inputs):
            (folder / f"seed-{number}").write_bytes(content)


if __name__ == "__main__":
    main()
