#pragma once

#include <string_view>
#include <vector>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/record_builder.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::testing {

/// One catalog for all the tests of a program.
[[nodiscard]] const Catalog& built_in_catalog();

/// A built-in edition: the newest, unless one is named.
[[nodiscard]] const Edition& built_in(unsigned category, std::string_view version = "");

/// Every built-in edition with its newest expansion, and the newest with each older expansion.
[[nodiscard]] std::vector<const Edition*> all_built_in();

/// A block of `category` around records in hex.
[[nodiscard]] Buffer block_around(unsigned category, std::string_view records);

/// The record in `builder` as a block. Throws if it is refused.
[[nodiscard]] Buffer block_from(const RecordBuilder& builder);

/// The first record of `block`, which must outlive it. Throws if there is none.
[[nodiscard]] Record first_record(const Edition& edition, const Buffer& block);
Record first_record(const Edition& edition, Buffer&& block) = delete;

}  // namespace northmark::testing
