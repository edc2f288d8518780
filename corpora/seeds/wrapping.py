"""Puts data blocks into each container, link layer and transport that Northmark reads."""

import struct
from collections.abc import Iterator

UDP, TCP = 17, 6
PORTS = struct.pack(">HH", 4000, 8600)


def udp(payload: bytes) -> bytes:
    return PORTS + struct.pack(">HH", 8 + len(payload), 0) + payload


def tcp(sequence: int, payload: bytes, flags: int = 0x10) -> bytes:
    return PORTS + struct.pack(">IIBBHI", sequence % 2**32, 0, 0x50, flags, 65535, 0) + payload


def ipv4(payload: bytes, protocol: int = UDP, offset: int = 0, more: bool = False) -> bytes:
    fragment = more << 13 | offset // 8
    header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(payload), 1, fragment, 64, protocol, 0)
    return header + bytes([192, 0, 2, 1, 192, 0, 2, 2]) + payload


def ipv6(payload: bytes, protocol: int = UDP, offset: int = 0, more: bool = False) -> bytes:
    """With a hop-by-hop header and a fragment header."""
    rest = struct.pack(">B7xBxHI", 44, protocol, offset | more, 1) + payload
    addresses = b"".join(bytes.fromhex(f"20010db8{host:024x}") for host in (1, 2))
    return struct.pack(">IHBB", 6 << 28, len(rest), 0, 64) + addresses + rest


def pcap(frames: list[bytes], link: int = 101, order: str = "<", magic: int = 0xA1B2C3D4) -> bytes:
    content = struct.pack(order + "IHH8xII", magic, 2, 4, 65535, link)
    for number, frame in enumerate(frames):
        content += struct.pack(order + "4I", 1704110400 + number, 0, len(frame), len(frame)) + frame
    return content


def pcapng(frames: list[bytes], order: str) -> bytes:
    def block(kind: int, layout: str, *fields: int, tail: bytes = b"") -> bytes:
        body = struct.pack(order + layout, *fields) + tail + bytes(-len(tail) % 4)
        size = struct.pack(order + "I", 12 + len(body))
        return struct.pack(order + "I", kind) + size + body + size

    content = block(0x0A0D0D0A, "IHHq", 0x1A2B3C4D, 1, 0, -1)
    content += block(1, "HHI HHB3x HHq I", 101, 0, 0, 9, 1, 9, 14, 8, 1704110400, 0)
    for number, frame in enumerate(frames):
        content += block(6, "5I", 0, number, 0, len(frame), len(frame), tail=frame)
    last = frames[-1]
    content += block(3, "I", len(last), tail=last)
    content += block(2, "HH4I", 0, 0, 9, 0, len(last), len(last), tail=last)
    return content + block(5, "3I HHQ I", 0, 9, 0, 5, 8, 3, 0)


def tunnels(packet: bytes) -> Iterator[bytes]:
    """The packet inside each kind of tunnel."""
    gre = 47
    frame = bytes(12) + b"\x08\x00" + packet
    yield ipv4(packet, 4)
    yield ipv4(bytes.fromhex("0000 0800") + packet, gre)
    yield ipv4(bytes.fromhex("3001 880b") + bytes(8) + bytes.fromhex("ff03 0021") + packet, gre)
    yield ipv4(bytes.fromhex("1000 88be") + bytes(12) + frame, gre)
    yield ipv4(bytes.fromhex("1000 22eb") + bytes(16) + frame, gre)
    over_udp = {4789: "08000000 00000100", 6081: "00006558 00000100", 37008: "01000001 0a0100 01"}
    for port, header in over_udp.items():
        yield ipv4(struct.pack(">HH", 4000, port) + udp(bytes.fromhex(header) + frame)[4:])


def captures(blocks: list[bytes]) -> Iterator[bytes]:
    packets = [ipv4(udp(block)) for block in blocks]
    links = [
        (1, bytes(12) + b"\x08\x00"),
        (1, bytes(12) + bytes.fromhex("8100 0001 8847 00000140")),
        (1, bytes(12) + bytes.fromhex("0100 aaaa03000000 0800")),
        (113, bytes(14) + b"\x08\x00"),
        (276, b"\x08\x00" + bytes(18)),
        (0, b"\x02\0\0\0"),
        (1, bytes(12) + bytes.fromhex("892f 00000001 8864 110000010000 0021")),
        (9, bytes.fromhex("ff03 0021")),
        (104, bytes.fromhex("0f00 0800")),
        (239, bytes.fromhex("02000000 08000100 00000000 ff000900")),
    ]
    for link, header in links:
        yield pcap([header + packet for packet in packets[:2]], link)
    for packet in tunnels(packets[0]):
        yield pcap([packet, packet])
    llc = [struct.pack(">12xH3B", 3 + len(block), 0x30, 0x30, 3) + block for block in blocks]
    yield pcap(llc[:2], 1)
    yield pcap(packets, order=">", magic=0xA1B23C4D)
    yield pcap([ipv4(udp(block + b"tail")) for block in blocks])
    yield pcapng(packets[:2], "<")
    yield pcapng(packets[:2], ">")

    stream = b"".join(blocks)
    datagram = udp(stream)
    for ip in (ipv4, ipv6):
        starts = range(0, len(datagram), 96)
        yield pcap([ip(datagram[at : at + 96], UDP, at, at != starts[-1]) for at in starts])
        segments = [tcp(at - 99, stream[at : at + 70]) for at in range(0, len(stream), 70)]
        segments = [tcp(-100, b"", 0x02), *segments, tcp(len(stream) - 99, b"", 0x11)]
        yield pcap([ip(segment, TCP) for segment in segments])


def recorder_files(blocks: list[bytes]) -> list[bytes]:
    """Raw, Final, GPS, ORADIS, RFF, simple and hex, in the order of the containers target."""
    raw, final, gps, oradis, simple, hex_text = b"", b"", bytes(2200), b"", "", ""
    rff = b"01/01/24 12:00:00   01/01/24 12:01:00   ".ljust(128, b"\0")
    for second, block in enumerate(blocks, start=1):
        raw += block
        final += struct.pack(">HHI", 12 + len(block), 1, 100 * second) + block + b"\xa5" * 4
        gps += block + struct.pack(">5xIx", 128 * second)
        oradis += struct.pack(">HI", 6 + len(block), 1000 * second) + block
        rff += struct.pack("<IH", 1000 * second, len(block)) + block
        simple += f"2024-01-01T12:00:{second:02}.5Z {block.hex()} - {second}000000000\n"
        hex_text += f"{1704110400 + second}.25 {block.hex()}\n"
    return [raw, final, gps, oradis, rff, simple.encode(), hex_text.encode()]
