#include "harness/io/containers/detection.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/io/blocks/block_cutter.hpp"
#include "harness/io/blocks/wrapper_search.hpp"
#include "harness/io/containers/pcap_file.hpp"
#include "harness/io/containers/pcapng_file.hpp"
#include "harness/io/containers/recorder_formats.hpp"
#include "harness/io/hex/text_datagrams.hpp"
#include "harness/support/text_input.hpp"

namespace northmark::io_detail {
namespace {

constexpr std::size_t probe_size = 512 * kibibyte;

struct ForeignFormat {
    std::string_view magic;
    std::string_view name;
};

using namespace std::string_view_literals;

constexpr auto foreign_captures =
    std::to_array<ForeignFormat>({{"snoop\0\0\0"sv, "snoop"},
                                  {"GMBU", "NetMon"},
                                  {"RTSS", "NetMon"},
                                  {"XCP\0"sv, "NetXRay"},
                                  {"TRSNIFF data", "Sniffer"},
                                  {"iptrace ", "AIX iptrace"},
                                  {"\x7fver", "OmniPeek"},
                                  {"\x05VNF", "Visual Networks"},
                                  {"ObserverPktBuffer", "Observer"},
                                  {"TR\0d\0\0\0"sv, "HP-UX nettl"},
                                  {"\xaa\xaa\xaa\xaa"sv, "5View"},
                                  {"cpse", "Capsa"},
                                  {"\x01\x10\x04\x00\x00\x00\x00\x00"sv, "LANalyzer"},
                                  {"\xac\x01\x00\x1c"sv, "Ixia pcap"},
                                  {"\xab\x01\x00\x1c"sv, "Ixia pcap"}});

/// The start of an input, and the tests that tell the containers apart.
class Probe {
public:
    Probe(const InputWindow& input, const ReadContext& context)
        : start_(input.view().first(std::min(input.size(), probe_size))),
          is_all_(input.is_last() && input.size() <= probe_size),
          recogniser_(context.recogniser),
          wrapper_(context.options.skip) {}

    /// What a good first frame shows, so that a live pipe is not kept waiting.
    [[nodiscard]] std::optional<Container> evident_container() const {
        if (opens_as_pcap(start_)) {
            return Container::pcap;
        }
        if (opens_as_pcapng(start_)) {
            return Container::pcapng;
        }
        if (wrapper_ == Wrapper{} && recogniser_.opens_with_valid_block(start_) &&
            wrapper_of_stream(recogniser_, start_).value_or(Wrapper{}) == Wrapper{}) {
            return Container::raw;
        }
        for (const Container container :
             {Container::final_with_sequence, Container::ioss_final, Container::oradis,
              Container::rply, Container::gps, Container::rff}) {
            if (has_frames_of(container)) {
                return container;
            }
        }
        return has_zero_octets() ? std::nullopt : text_container().container;
    }

    /// For an input that is damaged or faulty from its first octet on, or no ASTERIX.
    [[nodiscard]] Detection last_resort() const {
        if (start_.empty()) {
            return {.refusal = "is empty"};
        }
        if (is_text()) {
            return text_container();
        }
        if (has_final_frames_anywhere()) {
            return {Container::ioss_final};
        }
        if (const auto found = wrapper_of_stream(recogniser_, start_);
            found && found != Wrapper{} && wrapper_ == Wrapper{}) {
            return {.refusal = fmt::format("has foreign octets around each block: use {}",
                                           flags_for(*found)),
                    .may_be_damaged_recording = true};
        }
        if (has_blocks()) {
            return {Container::raw};
        }
        return {.refusal =
                    "holds no ASTERIX: it is no capture, recorder file, hex text or run of blocks",
                .may_be_damaged_recording = true};
    }

private:
    /// Text has none, unless it is UTF-16; ASTERIX has one in nearly every LEN.
    [[nodiscard]] bool has_zero_octets() const {
        return decode_text(as_characters(start_).substr(0, kibibyte)).find('\0') !=
               std::string::npos;
    }

    [[nodiscard]] bool has_frames_of(Container container) const {
        constexpr int most_frames_tried = 16;
        const auto format = recorder_format(container, recogniser_);
        Bytes rest = start_.subspan(std::min(start_.size(), format->file_header_size()));
        int convincing = 0;
        int frames = 0;
        for (Bytes frame;
             frames < most_frames_tried && !(frame = leading_frame(*format, rest)).empty();
             ++frames) {
            convincing += format->is_convincing(frame) ? 1 : 0;
            rest = rest.subspan(frame.size());
        }
        // Past a header that can hold anything, a raw file may have one block in the right place.
        const bool is_only_frame =
            is_all_ && frames == 1 && rest.size() < BlockCutter::usual_block_size;
        return convincing >= (format->file_header_size() == 0 || is_only_frame ? 1 : 2);
    }

    [[nodiscard]] bool has_final_frames_anywhere() const {
        const auto format = recorder_format(Container::ioss_final, recogniser_);
        for (std::size_t at = 0; at < start_.size(); ++at) {
            const Bytes frame = leading_frame(*format, start_.subspan(at));
            if (!frame.empty() && recogniser_.is_valid(format->payload(frame))) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] bool has_blocks() const {
        constexpr std::size_t usual = BlockCutter::usual_block_size;
        BlockCutter cutter(recogniser_, wrapper_);
        const Bytes first = start_.subspan(std::min(start_.size(), wrapper_.head));
        const bool is_cut_block = is_all_ && first.size() >= block_header_size &&
                                  announced_length(first) > first.size() &&
                                  announced_length(first) <= usual &&
                                  recogniser_.opens_with_record(first);
        return is_cut_block || recogniser_.likeness(first) >= Likeness::near ||
               cutter.opens_with_chain(start_, is_all_) ||
               cutter.find_way_in(start_, 0, start_.size(), is_all_);
    }

    /// Binary data read as UTF-16 gives few ASCII characters, so it is the decoded text that
    /// counts.
    [[nodiscard]] bool is_text() const {
        const std::string text = decode_text(as_characters(start_).substr(0, kibibyte));
        const bool has_mark = as_characters(start_).starts_with("\xff\xfe") ||
                              as_characters(start_).starts_with("\xfe\xff") ||
                              as_characters(start_).starts_with("\xef\xbb\xbf");
        constexpr std::size_t shortest_unmarked = 8;
        const bool is_long_enough = has_mark || start_.size() >= shortest_unmarked;
        return is_plain_text(start_) ||
               (is_long_enough && (text.empty() || is_plain_text(std::as_bytes(std::span(text)))));
    }

    [[nodiscard]] Detection text_container() const {
        constexpr std::size_t most_entries_tried = 200;
        std::string text = decode_text(as_characters(start_));
        text.resize(is_all_ ? text.size() : text.rfind('\n') + 1);
        std::vector<TextEntry> entries;
        for (const std::size_t count : {std::size_t{1}, most_entries_tried}) {
            entries = text_entries(text, {Container::hex, wrapper_.head != 0}, count);
            const auto simple = text_entries(text, {Container::simple, false}, count);
            if (const auto container = container_of_text(entries, simple)) {
                return {container};
            }
        }
        std::string refusal = "holds no ASTERIX: it is text, but no line is blocks in hex";
        const auto unreadable = std::ranges::find_if(
            entries, [](const TextEntry& entry) { return !entry.content.problem.empty(); });
        if (unreadable != entries.end()) {
            refusal += fmt::format(" (line {}: {})", unreadable->line, unreadable->content.problem);
        }
        return {.refusal = refusal};
    }

    /// Takes the same text as it reads in each of the two containers.
    [[nodiscard]] std::optional<Container> container_of_text(
        const std::vector<TextEntry>& as_hex, const std::vector<TextEntry>& as_simple) const {
        const auto resembles = [this](const TextEntry& entry) {
            return resembles_datagram(entry.content.datagram);
        };
        const auto hex = std::ranges::find_if(as_hex, resembles);
        const auto simple = std::ranges::find_if(as_simple, resembles);
        if (hex == as_hex.end()) {
            return simple != as_simple.end() ? std::optional(Container::simple) : std::nullopt;
        }
        // Four words may also be a time stamp and spaced hex, which then fit as a whole.
        const bool is_simple =
            simple != as_simple.end() &&
            (simple->line < hex->line ||
             (simple->line == hex->line && !is_whole_blocks(hex->content.datagram)));
        return is_simple ? Container::simple : Container::hex;
    }

    [[nodiscard]] bool resembles_datagram(Bytes datagram) const {
        const Bytes content = within_wrapper(datagram, wrapper_);
        return datagram.size() >= block_header_size &&
               (recogniser_.likeness(content) >= Likeness::near ||
                recogniser_.opens_with_record(content) ||
                holds_wrapped_block(recogniser_, datagram));
    }

    Bytes start_;
    bool is_all_;
    BlockRecogniser& recogniser_;
    Wrapper wrapper_;
};

}  // namespace

Detection detect_container(InputWindow& input, const ReadContext& context) {
    for (;;) {
        for (const ForeignFormat& format : foreign_captures) {
            if (as_characters(input.view()).starts_with(format.magic)) {
                return {.refusal =
                            fmt::format("is a capture in the {} format, which cannot be read; "
                                        "convert it with: editcap -F pcapng '{}' converted.pcapng",
                                        format.name, context.name),
                        .may_be_damaged_recording = true};
            }
        }
        const Probe probe(input, context);
        if (const auto container = probe.evident_container()) {
            return {container};
        }
        if (input.is_last() || input.size() >= probe_size) {
            return probe.last_resort();
        }
        input.fill(input.size() + input.size() / 8 + 1);
    }
}

}  // namespace northmark::io_detail
