#include "harness/io/blocks/wrapper_search.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/io/inputs/octets.hpp"

namespace northmark::io_detail {
namespace {

bool has_valid_blocks_apart(BlockRecogniser& recogniser, Bytes data, std::size_t gap) {
    constexpr int convincing_blocks = 4;
    std::size_t at = 0;
    int count = 0;
    for (; count < convincing_blocks && at < data.size(); ++count) {
        if (!recogniser.opens_with_valid_block(data.subspan(at))) {
            return false;
        }
        at += announced_length(data.subspan(at));
        // Faulty or unknown blocks of one size, between the valid ones, are no wrapper.
        if (at + gap <= data.size() && is_whole_blocks(data.subspan(at, gap))) {
            return false;
        }
        at += gap;
    }
    return count >= 3;
}

}  // namespace

bool holds_wrapped_block(BlockRecogniser& recogniser, Bytes datagram) {
    for (std::size_t head = 0; head <= largest_wrapper_part && head < datagram.size(); ++head) {
        if (recogniser.opens_with_valid_block(datagram.subspan(head))) {
            return true;
        }
    }
    return false;
}

std::optional<Wrapper> wrapper_of_stream(BlockRecogniser& recogniser, Bytes start) {
    for (std::size_t head = 0; head <= largest_wrapper_part && head < start.size(); ++head) {
        if (!recogniser.opens_with_valid_block(start.subspan(head))) {
            continue;
        }
        for (std::size_t tail = 0; tail <= largest_wrapper_part; ++tail) {
            if (has_valid_blocks_apart(recogniser, start.subspan(head), head + tail)) {
                return Wrapper{head, tail};
            }
        }
    }
    return std::nullopt;
}

void WrapperSearch::list_candidates(Bytes datagram) {
    constexpr std::size_t most_candidates = 16;
    for (std::size_t head = 0; head <= largest_wrapper_part && head < datagram.size(); ++head) {
        BlockReader blocks(datagram.subspan(head));
        while (blocks.next()) {
            if (blocks.rest().size() <= largest_wrapper_part) {
                candidates_.push_back({{head, blocks.rest().size()}});
            }
        }
    }
    std::ranges::stable_sort(candidates_, {}, [](const Candidate& candidate) {
        return candidate.wrapper.head + candidate.wrapper.tail;
    });
    candidates_.resize(std::min(candidates_.size(), most_candidates));
    candidates_.shrink_to_fit();
}

void WrapperSearch::observe(BlockRecogniser& recogniser, Bytes datagram, Wrapper in_use) {
    // Faulty records must not make a search go on for ever, at the price of walking each block.
    constexpr std::uint64_t most_datagrams_walked = 64;
    if (is_over_ || datagram.empty()) {
        return;
    }
    if (++datagrams_ == 1) {
        list_candidates(datagram);
    }
    std::erase_if(candidates_, [&](const Candidate& candidate) {
        return !is_whole_blocks(within_wrapper(datagram, candidate.wrapper)) ||
               (datagrams_ > most_datagrams_walked && !candidate.is_confirmed);
    });
    for (Candidate& candidate : candidates_) {
        candidate.is_confirmed = candidate.is_confirmed ||
                                 recogniser.is_valid(within_wrapper(datagram, candidate.wrapper));
        if (candidate.is_confirmed && candidate.wrapper == in_use) {
            candidates_.clear();
            break;
        }
    }
    is_over_ = candidates_.empty();
}

void WrapperSearch::conclude(ReadingNotes& notes, const std::string& flow) const {
    const auto found = std::ranges::find_if(candidates_, &Candidate::is_confirmed);
    if (found == candidates_.end()) {
        return;
    }
    const Wrapper wrapper = found->wrapper;
    if (wrapper == Wrapper{}) {
        notes.add_hint(fmt::format(
            "the datagrams of {} are whole blocks without --skip-head and --skip-tail", flow));
    } else if (datagrams_ > 1 || wrapper.head != 0) {  // Once is just stray octets.
        notes.add_wrapped_flow(wrapper, flow);
    }
}

}  // namespace northmark::io_detail
