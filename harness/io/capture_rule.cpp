#include "harness/io/capture_rule.hpp"

#include <array>

namespace northmark {
namespace {

constexpr std::string_view of_the_recording = "A fault of the recording, not of the sender";

constexpr RuleInfo capture_error(std::string_view id, std::string_view meaning) {
    return {id, Severity::error, meaning, of_the_recording};
}

constexpr RuleInfo capture_warning(std::string_view id, std::string_view meaning) {
    return {id, Severity::warning, meaning, of_the_recording};
}

// What may be ASTERIX and went unchecked is an error, so that it cannot turn into a pass.
constexpr std::array capture_rule_table{
    capture_error("capture.truncated", "The recording ends in the middle of something"),
    capture_error("capture.garbage", "Octets that are no frame or block were skipped"),
    capture_error("capture.malformed", "A frame or line cannot be read as its headers say"),
    capture_error("capture.snap-length", "The capture's snap length cut a packet"),
    capture_error("capture.fragment", "A fragment of a datagram is missing"),
    capture_error("capture.tcp-gap", "A part of a TCP stream is missing"),
    capture_warning("capture.tcp-start", "The capture joins a TCP stream in the middle of a block"),
    capture_error("capture.dropped", "The kernel dropped datagrams of a live feed"),
    capture_error("capture.limit", "Data was given up to keep within a memory limit"),
    capture_error("capture.missed",
                  "Packets were set aside before their flow proved to be ASTERIX"),
    capture_warning("capture.set-aside", "Traffic or a file of an unknown kind was not checked"),
    capture_error("capture.outage", "A live TCP feed had no connection for a time"),
    capture_warning("capture.silent", "Nothing came on a live feed"),
};

static_assert(capture_rule_table.size() == static_cast<std::size_t>(CaptureRule::silent) + 1);

}  // namespace

const RuleInfo& info(CaptureRule rule) {
    return capture_rule_table.at(static_cast<std::size_t>(rule));
}

std::span<const RuleInfo> capture_rules() {
    return capture_rule_table;
}

}  // namespace northmark
