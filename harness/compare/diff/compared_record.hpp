#pragma once

#include <array>
#include <functional>
#include <optional>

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
    [[nodiscard]] std::size_t footprint() const { return sizeof *this + long_.size() + 24; }
    // Views of this object. There must be an edition.
    [[nodiscard]] Block block() const { return Block{stored()}; }
    [[nodiscard]] Record decode() const;

    [[nodiscard]] bool is_identical_to(const ComparedRecord& other) const;
    /// "CAT010 0/7, time 32 s, track 12"
    [[nodiscard]] std::string describe() const;

private:
    [[nodiscard]] Bytes stored() const {
        return size_ <= short_.size() ? Bytes(short_).first(size_) : Bytes(long_);
    }
    std::byte* make_room(std::size_t size);

    ComparedPlace place_;
    const Edition* edition_ = nullptr;
    Category category_;
    std::optional<Source> source_;
    /// A record is kept as a block of its own, from which it can be decoded. Most are short.
    std::size_t size_ = 0;
    std::array<std::byte, 64> short_{};
    Buffer long_;
};

/// Gives one side's records in order, and then nothing.
using RecordFeed = std::function<std::optional<ComparedRecord>()>;

}  // namespace northmark
