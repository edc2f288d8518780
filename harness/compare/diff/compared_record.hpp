#pragma once

#include <functional>
#include <optional>

#include <boost/container/small_vector.hpp>

#include "harness/compare/diff/compare_result.hpp"
#include "northmark/codec/record.hpp"

namespace northmark {

/// A copy of a record, or of octets that cannot be decoded.
class ComparedRecord {
public:
    ComparedRecord(std::uint64_t packet, const Record& record);
    ComparedRecord(ComparedPlace place, Category category, Bytes undecoded);

    [[nodiscard]] ComparedPlace place() const { return place_; }
    /// Null for what cannot be decoded.
    [[nodiscard]] const Edition* edition() const { return edition_; }
    [[nodiscard]] Category category() const { return category_; }
    /// Its own, or the one that it had from an earlier record of its block.
    [[nodiscard]] std::optional<Source> source() const { return source_; }
    [[nodiscard]] Bytes octets() const {
        return stored().subspan(edition_ == nullptr ? 0 : block_header_size);
    }
    /// About how much memory it takes.
    [[nodiscard]] std::size_t footprint() const { return sizeof *this + stored_.size() + 24; }
    /// A view of this object. There must be an edition.
    [[nodiscard]] Record decode() const;

    [[nodiscard]] bool is_identical_to(const ComparedRecord& other) const;
    /// "CAT010 0/7, time 32 s, track 12"
    [[nodiscard]] std::string describe() const;

private:
    [[nodiscard]] Bytes stored() const { return {stored_.data(), stored_.size()}; }

    ComparedPlace place_;
    const Edition* edition_ = nullptr;
    Category category_;
    std::optional<Source> source_;
    /// A record is kept as a block of its own, from which it can be decoded. Most need no heap.
    boost::container::small_vector<std::byte, 64> stored_;
};

/// Gives one side's records in order, and then nothing.
using RecordFeed = std::function<std::optional<ComparedRecord>()>;

}  // namespace northmark
