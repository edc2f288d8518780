#pragma once

#include "northmark/codec/bytes.hpp"

// Each target takes any octets. It returns when they are read or properly refused; any exception
// that leaves it is a finding.
namespace northmark::fuzzing {

/// A datagram's payload, read by every edition and expansion of each block's category.
void fuzz_blocks(Bytes input);
/// A pcap or pcapng file, taken apart, reassembled and checked.
void fuzz_captures(Bytes input);
/// An octet that picks the container and the options, then a file, which may be compressed.
void fuzz_containers(Bytes input);
/// A line with a datagram in hex, then what a decoder printed for it, read by each adapter. The
/// whole is also read as a mapping.
void fuzz_decoders(Bytes input);
/// A text in either notation. What loads is used to write and read records.
void fuzz_definitions(Bytes input);
void fuzz_expressions(Bytes input);
void fuzz_jsonl(Bytes input);
void fuzz_profiles(Bytes input);
/// A text, read as a CSV log that is evaluated against itself, as zones, and as sensor errors.
void fuzz_references(Bytes input);
/// Parsed, and never run.
void fuzz_scenarios(Bytes input);
/// A JSON report, written again in every format.
void fuzz_reports(Bytes input);

}  // namespace northmark::fuzzing
