"""Definitions drawn from the notation's grammar. They nest types as no real category does."""

import random
from collections.abc import Iterator

SELECTOR = "000"
SCALES = ["1", "1/4", "0.1", "180/2^23", "1/3", "1852/3600", "10^9", "1/10^9", "7/10^17"]


def indented(lines: list[str]) -> list[str]:
    return ["  " + line for line in lines]


def headed(words: str, description: list[str]) -> list[str]:
    return [f"{words} {description[0]}", *description[1:]]


class Grammar:
    """Each method gives a type's line, and the lines below it."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def element(self, bits: int) -> list[str]:
        types = [f"raw{bits}"]
        texts = {"octal": 3, "icao": 6, "ascii": 8}
        types += [f"{name}{bits}" for name, width in texts.items() if bits % width == 0]
        if bits <= 62:
            types += [f"u{bits}", f"s{bits}", f"code{bits} {{no | yes}}"]
        if bits <= 48:
            types += [f"{sign}{bits} lsb {self.random.choice(SCALES)}" for sign in "us"]
        return [self.random.choice(types)]

    def side_by_side(self, bits: int, prefix: str, depth: int) -> list[str]:
        lines: list[str] = []
        while bits > 0:
            width = self.random.choice([bits, self.random.randint(1, bits)])
            if self.random.random() < 0.2:
                lines.append(f"spare {width}")
            else:
                lines += headed(f"{prefix}{bits}", self.fixed(width, depth + 1))
            bits -= width
        return lines

    def fixed(self, bits: int, depth: int) -> list[str]:
        kind = self.random.choice(["element", "element", "group", "choice"])
        if kind == "element" or depth > 3:
            return self.element(bits)
        if kind == "group":
            return ["group", *indented(self.side_by_side(bits, "F", depth))]
        lines = [f"choice on {SELECTOR}"]
        for case in self.random.sample(["when 0", "when 1", "otherwise"], 2):
            lines += indented(headed(case, self.fixed(bits, depth + 1)))
        return lines

    def extended(self, depth: int) -> list[str]:
        lines: list[str] = []
        for part in "ABC"[: self.random.randint(1, 3)]:
            lines += [*self.side_by_side(self.random.choice([7, 7, 15]), part, depth), "fx"]
        if self.random.random() < 0.3:
            lines += self.side_by_side(8, "Z", depth)
        return ["extended", *indented(lines)]

    def compound(self, depth: int) -> list[str]:
        lines: list[str] = []
        for slot in range(self.random.randint(1, 4)):
            is_spare = self.random.random() < 0.2
            lines += ["spare"] if is_spare else headed(f"S{slot}", self.unit(depth + 1))
        return [self.random.choice(["compound", "compound indicator 1"]), *indented(lines)]

    def unit(self, depth: int) -> list[str]:
        bits = 8 * self.random.choice([1, 1, 2, 3, 4, 6, 7, 8, 9])
        kinds = ["fixed", "repeated", "repeated-fx", "extended", "compound", "explicit"]
        match self.random.choice(kinds) if depth < 3 else "fixed":
            case "repeated":
                return headed("repeated", self.fixed(bits, depth + 1))
            case "repeated-fx":
                return headed("repeated-fx", self.fixed(bits - 1, depth + 1))
            case "extended":
                return self.extended(depth)
            case "compound":
                return self.compound(depth)
            case "explicit" if self.random.random() < 0.2:
                return ["explicit"]
            case "explicit":
                return headed("explicit", self.unit(depth + 1))
        return self.fixed(bits, depth)

    def edition(self) -> list[str]:
        names = ["010", "020", "030"][: self.random.randint(1, 3)]
        items = [line for name in names for line in headed(name, self.unit(0))]
        frns = [SELECTOR, *names, *self.random.sample(["-", "RFS"], self.random.randint(0, 2))]
        self.random.shuffle(frns)
        selector = f"{SELECTOR} code8 {{first | second}}"
        return ["category 200", "edition 1.0", selector, *items, "uap " + " ".join(frns)]


def random_definitions(count: int) -> Iterator[bytes]:
    for seed in range(count):
        yield "".join(line + "\n" for line in Grammar(seed).edition()).encode()
