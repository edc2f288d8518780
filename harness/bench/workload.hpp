#pragma once

#include <cstdint>
#include <vector>

#include "harness/records/editions/editions.hpp"
#include "northmark/codec/check.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark::bench {

struct Amount {
    std::uint64_t records = 0;
    std::uint64_t octets = 0;

    friend bool operator==(const Amount&, const Amount&) = default;
};

/// The blocks of a recording that can be walked to their end, in memory and with their editions.
class Workload {
public:
    static constexpr std::size_t most_octets = std::size_t{64} << 20;

    /// Reads `packets` to their end, but holds only the first `limit` octets or so. The catalog of
    /// `editions` must outlive this.
    Workload(PacketSource& packets, Editions& editions, std::size_t limit = most_octets);

    [[nodiscard]] Amount held() const { return {records_, octets_.size()}; }
    /// With the blocks past the limit.
    [[nodiscard]] Amount whole() const { return whole_; }
    /// Those that are broken or of no known category.
    [[nodiscard]] std::uint64_t blocks_left_out() const { return blocks_left_out_; }

    /// Calls `take(const Edition&, Bytes)` for each run of blocks of one edition.
    template <typename Take>
    void for_each_run(Take take) const {
        for (const Run& run : runs_) {
            take(*run.edition, Bytes(octets_).subspan(run.begin, run.size));
        }
    }

    /// Calls `take(const Record&)` for each record that is held.
    template <typename Take>
    void for_each_record(Take take) const {
        for_each_run([&](const Edition& edition, Bytes octets) {
            BlockReader blocks(octets);
            while (const auto block = blocks.next()) {
                northmark::for_each_record(edition, *block, std::ref(take));
            }
        });
    }

private:
    /// Blocks of one edition in a row.
    struct Run {
        const Edition* edition = nullptr;
        std::size_t begin = 0;
        std::size_t size = 0;
    };

    void add(const Block& block, const Edition* edition, std::size_t limit);

    Buffer octets_;
    std::vector<Run> runs_;
    std::uint64_t records_ = 0;
    Amount whole_;
    std::uint64_t blocks_left_out_ = 0;
};

}  // namespace northmark::bench
