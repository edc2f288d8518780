#pragma once

#include <array>
#include <optional>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/inputs/octets.hpp"
#include "harness/io/recording.hpp"

namespace northmark::io_detail {

/// What the next octets of a stream of blocks are.
struct Cut {
    enum class Kind : std::uint8_t {
        wait,     ///< More octets are needed to tell.
        block,    ///< With its wrapper. It may be faulty, but its LEN is believed.
        garbage,  ///< A long run comes as several cuts.
        remains,  ///< The end of the stream: the start of a block, or a few stray octets.
    };

    Kind kind = Kind::wait;
    std::size_t size = 0;
};

/// Cuts a stream into blocks, and finds the way back in after damage. Garbage has a LEN too, so
/// one is believed only if the block's records can be walked or further blocks bear it out.
class BlockCutter {
public:
    /// Blocks up to this size are usual; the LEN of 31 in 32 random headers is larger.
    static constexpr std::size_t usual_block_size = 2048;

    BlockCutter(BlockRecogniser& recogniser, Wrapper wrapper)
        : recogniser_(&recogniser), wrapper_(wrapper) {}

    /// `data` is not empty, and follows the last cut. When it `is_last`, the answer is never
    /// `wait`.
    [[nodiscard]] Cut next(Bytes data, bool is_last) {
        const std::size_t size = familiar_size(data, 0);
        if (size != 0 && !is_lost_ && (size == data.size() || familiar_size(data, size) != 0))
            [[likely]] {
            retry_size_ = 0;
            return {Cut::Kind::block, size};
        }
        return check_batch(data, is_last);
    }

    /// For a stream that no recorder can have damaged: believe each block of a known category and
    /// a usual size at once, without waiting for those after it.
    void trust_usual_blocks() { is_trusting_ = true; }

    /// Octets are missing before the next ones, which may therefore begin within a block.
    void lose_step() {
        is_lost_ = true;
        retry_size_ = 0;
    }

    /// The first place from `begin` up to `end` at which, beyond reasonable doubt, a block begins.
    [[nodiscard]] std::optional<std::size_t> find_way_in(Bytes data, std::size_t begin,
                                                         std::size_t end, bool is_last);

    /// Whether `data` opens with blocks that bear each other out, be they faulty or unknown.
    [[nodiscard]] bool opens_with_chain(Bytes data, bool is_last);

    /// The wrapped size that the header at `at` announces; 0 if it is incomplete or LEN is under 3.
    [[nodiscard]] std::size_t announced_size(Bytes data, std::size_t at) const {
        if (data.size() < at + wrapper_.head + block_header_size) {
            return 0;
        }
        const std::size_t length = u16_at(data, at + wrapper_.head + 1);
        return length < block_header_size ? 0 : wrapper_.head + length + wrapper_.tail;
    }

    /// The size of a whole block that is no longer than an earlier one of its category, else 0.
    /// In step, such a block is believed if another follows it.
    [[nodiscard]] std::size_t familiar_size(Bytes data, std::size_t at) const {
        const std::size_t size = announced_size(data, at);
        const bool is_familiar = size != 0 && at + size <= data.size() &&
                                 size <= longest_[u8_at(data, at + wrapper_.head)];
        return is_familiar ? size : 0;
    }

private:
    static constexpr std::int64_t largest_allowance = mebibyte;

    /// Where a run of blocks that bear each other out ends, if there is one.
    struct Chain {
        std::optional<std::size_t> end;
        bool needs_more = false;
    };

    Cut check_batch(Bytes data, bool is_last);
    Cut cut_in_step(Bytes data, bool is_last);
    Cut cut_damage(Bytes data, bool is_last);
    Chain follow_chain(Bytes data, bool is_last);
    [[nodiscard]] bool runs_across(Bytes data, std::size_t begin, std::size_t place);
    [[nodiscard]] bool has_known_category(Bytes data, std::size_t at) const;
    [[nodiscard]] bool is_valid(Bytes data, std::size_t at);

    BlockRecogniser* recogniser_;
    Wrapper wrapper_;
    std::array<std::uint32_t, 256> longest_{};  ///< By category, of the blocks that were believed.
    std::size_t retry_size_ = 0;
    /// Octets that a search may still walk in vain. Garbage can be made to look like a long block
    /// at every place, and must not take a thousand times as long as data.
    std::int64_t allowance_ = largest_allowance;
    bool is_trusting_ = false;
    bool is_lost_ = false;
    bool has_met_valid_block_ = false;
};

}  // namespace northmark::io_detail
