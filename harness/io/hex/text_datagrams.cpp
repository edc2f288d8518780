#include "harness/io/hex/text_datagrams.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/io/packets/plain_datagram.hpp"

namespace northmark::io_detail {
namespace {

/// Wireshark and tcpdump dump a packet with its headers.
std::optional<Bytes> udp_payload_of_dump(Bytes dump) {
    for (const LinkType link_type : {LinkType::ethernet, LinkType::raw_ip, LinkType::linux_cooked,
                                     LinkType::linux_cooked_2, LinkType::bsd_loopback}) {
        const LinkPayload link = link_payload({.link_type = link_type, .octets = dump});
        // A dump of several frames must not pass for its first.
        const auto is_all = [&](Bytes payload) {
            constexpr std::ptrdiff_t most_padding = 22;
            return std::to_address(dump.end()) - std::to_address(payload.end()) <= most_padding;
        };
        const auto v4 = plain_ipv4_datagram(link.octets);
        if (link.ether_type == ether_type_ipv4 && v4 && is_all(v4->payload)) {
            return v4->payload;
        }
        const auto v6 = plain_ipv6_datagram(link.octets);
        if (link.ether_type == ether_type_ipv6 && v6 && is_all(v6->payload)) {
            return v6->payload;
        }
    }
    return std::nullopt;
}

}  // namespace

void TextDatagrams::add(std::string_view line) {
    ++line_;
    const std::string plain = is_simple_ ? "" : with_plain_blanks(line);
    const auto offset = leading_offset(plain);
    if (offset && continues_dump(*offset)) {
        extend_dump(*offset);
    } else if (offset && begins_dump(*offset)) {
        begin_dump(*offset);
    } else if (dump_ && line == "*") {
        dump_->is_repeating = true;
    } else {
        add_plain_line(line);
    }
}

void TextDatagrams::finish() {
    end_dump();
    release_unreadable();
}

std::optional<TextEntry> TextDatagrams::take() {
    if (complete_.empty()) {
        return std::nullopt;
    }
    TextEntry entry = std::move(complete_.front());
    complete_.pop_front();
    return entry;
}

bool TextDatagrams::begins_dump(const DumpOffset& offset) const {
    const bool is_beyond_doubt =
        offset.value == 0 && (offset.has_colon || offset.rest.starts_with("  "));
    return offset.is_evident() && (is_beyond_doubt || !has_foreign_head_);
}

bool TextDatagrams::continues_dump(const DumpOffset& offset) const {
    return dump_ && offset.digits.size() >= dump_->offset_digits && offset.value != 0 &&
           offset.value != dump_->start;
}

void TextDatagrams::begin_dump(const DumpOffset& offset) {
    end_dump();
    dump_ = {.entry = {.line = line_, .is_dump = true},
             .start = offset.value,
             .offset_digits = offset.digits.size()};
    // Before a dump that does not start at 0, the line may be a damaged one of that dump.
    if (offset.value != 0) {
        release_unreadable();
    } else if (const auto caption = std::exchange(unreadable_, std::nullopt)) {
        dump_->entry.content.stamp = caption->content.stamp;
    }
    extend_dump(offset);
}

void TextDatagrams::extend_dump(const DumpOffset& offset) {
    Dump& dump = *dump_;
    Buffer& octets = dump.entry.content.datagram;
    if (!dump.entry.content.problem.empty()) {
        return;
    }
    const DumpOctets line = octets_after(offset);
    if (!line.problem.empty()) {
        refuse_dump(line.problem);
        return;
    }
    if (offset.value > dump.start && offset.value - dump.start > largest_dump) {
        refuse_dump("the dump is of over 4 MiB; turn it back into a file, as xxd -r does");
        return;
    }
    if (std::exchange(dump.is_repeating, false) && dump.last_line_size != 0) {
        const Buffer repeated(octets.end() - static_cast<std::ptrdiff_t>(dump.last_line_size),
                              octets.end());
        while (dump.end() < offset.value) {
            append(octets, repeated);
        }
    }
    if (offset.value != dump.end()) {
        refuse_dump(
            fmt::format("the offset {} does not follow on from the line before", offset.digits));
        return;
    }
    append(octets, line.octets);
    dump.last_line_size = line.octets.size();
}

void TextDatagrams::refuse_dump(std::string_view cause) {
    TextEntry& entry = dump_->entry;
    entry.content = {.problem = entry.line == line_ ? std::string(cause)
                                                    : fmt::format("in line {}, {}", line_, cause)};
}

void TextDatagrams::end_dump() {
    if (!dump_) {
        return;
    }
    TextLine& content = dump_->entry.content;
    if (dump_->is_repeating && content.problem.empty()) {
        content = {.problem = "the dump ends with *, and does not say at which offset"};
    }
    const auto payload =
        is_whole_blocks(content.datagram) ? std::nullopt : udp_payload_of_dump(content.datagram);
    if (payload) {
        content.datagram = Buffer(payload->begin(), payload->end());
    }
    if (!content.datagram.empty() || !content.problem.empty()) {
        complete_.push_back(std::move(dump_->entry));
    }
    dump_.reset();
}

void TextDatagrams::add_plain_line(std::string_view line) {
    TextLine content = is_simple_ ? parse_simple_line(line) : parse_hex_line(line);
    if (content.datagram.empty() && content.problem.empty()) {
        return;
    }
    finish();
    if (content.problem.empty()) {
        complete_.push_back({line_, std::move(content)});
    } else {
        unreadable_ = {line_, std::move(content)};
    }
}

void TextDatagrams::release_unreadable() {
    if (unreadable_) {
        complete_.push_back(*std::exchange(unreadable_, std::nullopt));
    }
}

std::vector<TextEntry> text_entries(std::string_view text, TextDatagrams datagrams,
                                    std::size_t most) {
    std::vector<TextEntry> entries;
    for (bool has_ended = false; !has_ended && entries.size() < most;) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        datagrams.add(line);
        has_ended = text.empty();
        if (has_ended) {
            datagrams.finish();
        }
        while (auto entry = datagrams.take()) {
            entries.push_back(std::move(*entry));
        }
    }
    return entries;
}

}  // namespace northmark::io_detail
