#include "harness/io/blocks/block_cutter.hpp"

#include <algorithm>
#include <utility>

namespace northmark::io_detail {

bool BlockCutter::has_known_category(Bytes data, std::size_t at) const {
    const std::size_t place = at + wrapper_.head;
    return place < data.size() &&
           (recogniser_->is_known(data[place]) || longest_[u8_at(data, place)] != 0);
}

bool BlockCutter::is_valid(Bytes data, std::size_t at) {
    const std::size_t size = announced_size(data, at);
    return size != 0 && at + size <= data.size() &&
           recogniser_->opens_with_valid_block(data.subspan(at + wrapper_.head));
}

std::optional<std::size_t> BlockCutter::find_way_in(Bytes data, std::size_t begin, std::size_t end,
                                                    bool is_last) {
    constexpr std::int64_t allowance_for_each_octet = 4;
    constexpr std::size_t cheap_block_size = 64;
    for (std::size_t at = begin; at < end; ++at) {
        allowance_ = std::min(allowance_ + allowance_for_each_octet, largest_allowance);
        const std::size_t size = has_known_category(data, at) ? announced_size(data, at) : 0;
        const std::size_t after = at + size;
        if (size == 0 || after > data.size() || (size > cheap_block_size && allowance_ < 0)) {
            continue;
        }
        // One block walks by chance a few times in a megabyte, so a second sign is needed.
        const bool is_familiar = size <= 2 * longest_[u8_at(data, at + wrapper_.head)];
        const bool is_borne_out = is_familiar || (is_last && after == data.size());
        const bool is_worth_walking =
            size <= usual_block_size ? has_known_category(data, after)
                                     : after + wrapper_.head < data.size() &&
                                           data[after + wrapper_.head] == data[at + wrapper_.head];
        if (!is_borne_out && !is_worth_walking) {
            continue;
        }
        if (is_valid(data, at) && (is_borne_out || is_valid(data, after))) {
            return at;
        }
        allowance_ -= size > cheap_block_size ? static_cast<std::int64_t>(size) : 0;
    }
    return std::nullopt;
}

/// Whether valid blocks follow one another from `begin` on, and one of them lies across `place`.
bool BlockCutter::runs_across(Bytes data, std::size_t begin, std::size_t place) {
    std::size_t at = begin;
    while (at < place && is_valid(data, at)) {
        at += announced_size(data, at);
    }
    return at > place;
}

BlockCutter::Chain BlockCutter::follow_chain(Bytes data, bool is_last) {
    constexpr int convincing_blocks = 4;
    bool are_usual = true;
    bool share_category = true;
    std::size_t at = 0;
    for (int count = 0; count < convincing_blocks; ++count) {
        const std::size_t size = announced_size(data, at);
        if (at + std::max(size, wrapper_.head + block_header_size) > data.size()) {
            return {.needs_more = !is_last};
        }
        if (size == 0) {
            return {};
        }
        are_usual = are_usual && size <= usual_block_size;
        share_category = share_category && data[at + wrapper_.head] == data[wrapper_.head];
        at += size;
        if ((is_last && at == data.size()) || is_valid(data, at)) {
            return {.end = at};
        }
    }
    // A run of one repeated octet, such as a recorder's filler, has one category too.
    const bool is_filler =
        std::ranges::count(data.first(at), data[0]) == std::ssize(data.first(at));
    return (are_usual || share_category) && !is_filler ? Chain{.end = at} : Chain{};
}

bool BlockCutter::opens_with_chain(Bytes data, bool is_last) {
    return follow_chain(data, is_last).end.has_value();
}

Cut BlockCutter::check_batch(Bytes data, bool is_last) {
    if (data.size() < retry_size_ && !is_last) {
        return {};
    }
    const Cut cut = is_lost_ ? cut_damage(data, is_last) : cut_in_step(data, is_last);
    // Searching anew for each octet that trickles in would take quadratic time.
    const bool is_slow = cut.kind == Cut::Kind::wait && data.size() > usual_block_size &&
                         (is_lost_ || announced_size(data, 0) <= data.size());
    retry_size_ = is_slow ? data.size() + data.size() / 8 : 0;
    if (cut.kind == Cut::Kind::block) {
        std::uint32_t& longest = longest_[u8_at(data, wrapper_.head)];
        longest = std::max(longest, static_cast<std::uint32_t>(cut.size));
    }
    return cut;
}

Cut BlockCutter::cut_in_step(Bytes data, bool is_last) {
    const std::size_t size = announced_size(data, 0);
    const Cut block{Cut::Kind::block, size};
    if (is_trusting_ && size != 0 && size <= std::min(data.size(), usual_block_size) &&
        has_known_category(data, 0)) {
        return block;
    }
    if (is_valid(data, 0)) {
        has_met_valid_block_ = true;
        // A block that lost its end may still walk, on the octets of the block after it.
        const bool is_followed = size == data.size() || is_valid(data, size);
        const auto inside = is_followed ? std::nullopt : find_way_in(data, 1, size, is_last);
        return inside && runs_across(data, *inside, size) ? Cut{Cut::Kind::garbage, *inside}
                                                          : block;
    }
    if (is_last && size == data.size() && has_known_category(data, 0) && !has_met_valid_block_) {
        return block;
    }
    const Chain chain = follow_chain(data, is_last);
    if (chain.needs_more) {
        return {};
    }
    if (chain.end && !find_way_in(data, 1, *chain.end, is_last)) {
        return block;
    }
    return cut_damage(data, is_last);
}

Cut BlockCutter::cut_damage(Bytes data, bool is_last) {
    constexpr std::size_t few_stray_octets = 64;
    const std::size_t largest = wrapper_.head + largest_block_size + wrapper_.tail;
    const bool was_lost = std::exchange(is_lost_, false);
    if (const auto way_in = find_way_in(data, was_lost ? 0 : 1, data.size(), is_last)) {
        return *way_in == 0 ? Cut{Cut::Kind::block, announced_size(data, 0)}
                            : Cut{Cut::Kind::garbage, *way_in};
    }
    if (!is_last) {
        // The last two blocks' worth may yet prove to be the way in.
        const bool is_long = data.size() > 3 * largest;
        is_lost_ = was_lost || is_long;
        return is_long ? Cut{Cut::Kind::garbage, data.size() - 2 * largest} : Cut{};
    }
    const bool is_known = has_known_category(data, 0);
    if (was_lost || data.size() > largest ||
        (has_met_valid_block_ && !is_known && data.size() > few_stray_octets)) {
        return {Cut::Kind::garbage, data.size()};
    }
    const std::size_t size = announced_size(data, 0);
    return is_known && size != 0 && size <= data.size() ? Cut{Cut::Kind::block, size}
                                                        : Cut{Cut::Kind::remains, data.size()};
}

}  // namespace northmark::io_detail
