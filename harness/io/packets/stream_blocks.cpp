#include "harness/io/packets/stream_blocks.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/io/containers/frame_encoding.hpp"
#include "harness/io/packets/other_traffic.hpp"
#include "reports/model/wording.hpp"

namespace northmark::io_detail {
namespace {

/// Whether the octets are spread as evenly as encrypted or compressed ones, which open with a
/// record by chance one time in twenty. In ASTERIX, however broken, zeros and the category recur.
bool is_noise(Bytes octets) {
    constexpr std::size_t one_in = 50;
    std::array<std::size_t, 256> counts{};
    for (const std::byte octet : octets) {
        ++counts[std::to_integer<std::size_t>(octet)];
    }
    return std::ranges::max(counts) * one_in < octets.size();
}

}  // namespace

StreamBlocks::StreamBlocks(const CaptureParts& parts, std::shared_ptr<FlowState> state)
    : parts_(parts), state_(std::move(state)), cutter_(parts.context.recogniser, state_->wrapper) {
    cutter_.trust_usual_blocks();
}

void StreamBlocks::add(const StreamPiece& piece, bool has_syn) {
    if (seen_.number == 0) {
        begins_with_block_ = has_syn;
    }
    if (piece.seen.number > seen_.number) {
        seen_ = piece.seen;
    }
    if (piece.gap_before != 0) {
        lose(piece.gap_before, CaptureRule::tcp_gap);
    }
    if (stage_ == Stage::ignoring) {
        if (!parts_.context.recogniser.is_valid(within_wrapper(piece.octets, state_->wrapper))) {
            ++state_->packets_set_aside;
            return;
        }
        start_reading(0);
    }
    append(held_, piece.octets);
    if (stage_ == Stage::seeking) {
        ++packets_sought_;
        octets_sought_ += piece.octets.size();
        has_resembled_ = has_resembled_ ||
                         (piece.missing != 0 && parts_.context.recogniser.likeness(
                                                    piece.octets, piece.missing) >= Likeness::near);
        // Enough for the rest of one block, and then another.
        seek(octets_sought_ > 2 * largest_block_size);
    }
    if (stage_ == Stage::reading) {
        cut(std::nullopt);
    }
    if (piece.missing != 0) {
        lose(piece.missing, CaptureRule::snap_length);
    }
}

void StreamBlocks::lose(std::uint64_t octets, CaptureRule rule) {
    if (stage_ == Stage::seeking && !held_.empty()) {
        if (const auto first_block = find_first_block(true)) {
            start_reading(*first_block);
        }
    }
    if (stage_ == Stage::seeking) {
        octets_lost_ += octets + held_.size();
        loss_rule_ = rule;
        held_.clear();
        next_search_size_ = 0;
    } else if (stage_ == Stage::reading) {
        cut(StreamEnd::gap);
        cutter_.lose_step();
        report(rule, fmt::format("the capture lacks {}{}", counted(octets, "octet"),
                                 rule == CaptureRule::snap_length ? " past its snap length" : ""));
    }
    is_after_gap_ = true;
}

void StreamBlocks::end(StreamEnd why) {
    if (stage_ == Stage::seeking && packets_sought_ != 0) {
        seek(true);
    }
    if (stage_ == Stage::reading) {
        cut(why);
    }
    held_ = Buffer{};
}

void StreamBlocks::seek(bool is_final) {
    // Searching anew for each octet that trickles in would take quadratic time.
    if (!is_final && held_.size() < next_search_size_) {
        return;
    }
    next_search_size_ = held_.size() > kibibyte ? held_.size() + held_.size() / 4 : 0;
    if (const auto first_block = find_first_block(is_final)) {
        start_reading(*first_block);
        return;
    }
    const bool is_forced = state_->kind == FlowKind::asterix;
    const std::string_view service = service_of(state_->flow);
    const std::string_view kind = service.empty() ? content_kind_of(held_) : service;
    const bool can_tell = is_final || held_.size() > BlockCutter::usual_block_size;
    if (!is_forced && !kind.empty() && can_tell) {
        ignore(kind);
    } else if (is_final && (is_forced || resembles_asterix())) {
        begins_with_block_ = true;
        start_reading(0);
    } else if (is_final) {
        ignore("");
    }
}

std::optional<std::size_t> StreamBlocks::find_first_block(bool is_final) {
    const Bytes first = Bytes(held_).subspan(std::min(held_.size(), state_->wrapper.head));
    if (parts_.context.recogniser.opens_with_valid_block(first) ||
        (!held_.empty() && !is_plain_text(held_) && service_of(state_->flow).empty() &&
         cutter_.opens_with_chain(held_, is_final))) {
        return 0;
    }
    if (!content_kind_of(held_).empty()) {
        return std::nullopt;
    }
    return cutter_.find_way_in(held_, 0, held_.size(), is_final);
}

bool StreamBlocks::resembles_asterix() {
    BlockRecogniser& recogniser = parts_.context.recogniser;
    if (const auto wrapper = wrapper_of_stream(recogniser, held_);
        wrapper && *wrapper != Wrapper{}) {
        parts_.context.notes.add_wrapped_flow(*wrapper, to_string(state_->flow));
        return true;
    }
    const Likeness likeness = recogniser.likeness(held_);
    return has_resembled_ || is_on_registered_port(state_->flow) || likeness >= Likeness::near ||
           (likeness == Likeness::weak && recogniser.opens_with_record(held_) && !is_noise(held_));
}

void StreamBlocks::start_reading(std::size_t first_block) {
    stage_ = Stage::reading;
    parts_.flows.accept(*state_);
    if (octets_lost_ != 0) {
        report(loss_rule_,
               fmt::format("{} near the start are missing or were cut off from their block",
                           counted(std::exchange(octets_lost_, 0), "octet")));
    }
    const Bytes before = Bytes(held_).first(first_block);
    if (begins_with_block_ || before.size() >= largest_block_size ||
        parts_.context.recogniser.likeness(before) >= Likeness::strong) {
        pass_garbage(before);
    } else if (!before.empty() && !is_after_gap_) {
        report(CaptureRule::tcp_start,
               fmt::format("the capture begins {} before the first whole block",
                           counted(before.size(), "octet")));
    }
    held_.erase(held_.begin(), held_.begin() + std::ssize(before));
}

void StreamBlocks::ignore(std::string_view other_kind) {
    stage_ = Stage::ignoring;
    state_->kind = FlowKind::other;
    state_->other_kind = other_kind;
    state_->packets_set_aside += packets_sought_;
    octets_lost_ = 0;
    held_ = Buffer{};
}

void StreamBlocks::cut(std::optional<StreamEnd> end) {
    const bool is_wrapped = state_->wrapper != Wrapper{};
    Bytes rest = held_;
    std::size_t run = 0;  // Of blocks at the start of `rest`, which go on as one packet.
    while (run < rest.size()) {
        const Cut next = cutter_.next(rest.subspan(run), end.has_value());
        const bool is_block = next.kind == Cut::Kind::block;
        if (!is_block || is_wrapped || run + next.size > longest_frame_payload) {
            queue(rest.first(run));
            rest = rest.subspan(std::exchange(run, 0));
        }
        if (next.kind == Cut::Kind::wait) {
            break;
        }
        if (is_block) {
            run += next.size;
            is_after_gap_ = false;
            continue;
        }
        if (next.kind == Cut::Kind::garbage) {
            pass_garbage(rest.first(next.size));
        } else {
            pass_remains(rest, *end);
        }
        rest = rest.subspan(next.size);
    }
    queue(rest.first(run));
    held_.erase(held_.begin(), held_.end() - std::ssize(rest.subspan(run)));
}

void StreamBlocks::queue(Bytes blocks, Loss loss) {
    if (!blocks.empty()) {
        parts_.queue.add(state_, {.seen = seen_, .payload = blocks, .loss = loss});
    }
}

/// TCP delivers what was sent, so where nothing is missing the sender is at fault. The checks then
/// say how.
void StreamBlocks::pass_garbage(Bytes garbage) {
    if (is_after_gap_) {
        return;
    }
    if (garbage.size() <= longest_frame_payload && state_->wrapper == Wrapper{}) {
        queue(garbage);
    } else if (!garbage.empty()) {
        report(CaptureRule::garbage, fmt::format("skipped {} in which no block was found",
                                                 counted(garbage.size(), "octet")));
    }
}

void StreamBlocks::pass_remains(Bytes remains, StreamEnd end) {
    const bool has_header = remains.size() >= state_->wrapper.head + block_header_size;
    const bool is_unfinished = !has_header || cutter_.announced_size(remains, 0) > remains.size();
    if (end == StreamEnd::closed_by_sender || !is_unfinished) {
        pass_garbage(remains);
        return;
    }
    const std::string size = counted(remains.size(), "octet");
    if (end == StreamEnd::capture_ended) {
        report(CaptureRule::truncated, fmt::format("the capture ends {} into a block", size));
    } else if (end == StreamEnd::evicted) {
        report(CaptureRule::limit,
               fmt::format("{} were given up, as too many streams are open", size));
    }
    queue(remains, Loss::reported);
}

void StreamBlocks::report(CaptureRule rule, const std::string& message) const {
    parts_.context.report(rule, seen_.number, std::nullopt,
                          fmt::format("{} ({})", message, to_string(state_->flow)));
}

}  // namespace northmark::io_detail
