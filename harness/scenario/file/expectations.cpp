#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "harness/scenario/expectations/demands.hpp"

namespace northmark::scenarios {
namespace {

enum class Subject : std::uint8_t {
    records,
    timed_records,  ///< A file has no times to check.
    text,
    process,
    process_or_records,
};

struct KindReader {
    std::string_view key;
    Subject subject;
    ExpectationKind (*read)(const ExpectationText& text);
};

ExpectationKind read_exit_status(const ExpectationText& text) {
    return ExitsWith{static_cast<int>(text.node.integer(0, UINT8_MAX))};
}

ExpectationKind read_peak_memory(const ExpectationText& text) {
    return PeakMemory{bytes_at(text.node)};
}

constexpr std::array<KindReader, 18> kind_readers{{
    {"conforms", Subject::records, read_conforms},
    {"count", Subject::records, read_count},
    {"rate", Subject::timed_records, read_rate},
    {"appears", Subject::records, read_appears},
    {"never", Subject::records, read_never},
    {"order", Subject::records, read_order},
    {"values", Subject::records, read_values},
    {"period", Subject::timed_records, read_period},
    {"latency", Subject::timed_records, read_latency},
    {"loss", Subject::records, read_loss},
    {"carries", Subject::records, read_carries},
    {"same_as", Subject::records, read_same_as},
    {"golden", Subject::records, read_golden},
    {"decodes", Subject::text, read_decodes},
    {"alive", Subject::process_or_records, read_alive},
    {"recovers", Subject::timed_records, read_recovers},
    {"exit_status", Subject::process, read_exit_status},
    {"peak_memory", Subject::process, read_peak_memory},
}};

/// "count on out (cat 11, from 2s)"
std::string description_of(std::string_view kind, const YamlFields& fields) {
    if (const YamlNode* name = fields.find("name")) {
        return name->text();
    }
    std::vector<std::string> limits;
    for (const char* key : {"cat", "source", "where", "from", "until"}) {
        if (const YamlNode* node = fields.find(key)) {
            std::string& limit = limits.emplace_back(key);
            for (const YamlNode& item : node->one_or_more()) {
                limit += ' ' + item.text();
            }
        }
    }
    const YamlNode* channel = fields.find("channel");
    return fmt::format("{}{}{}", kind, channel != nullptr ? " on " + channel->text() : "",
                       limits.empty() ? "" : fmt::format(" ({})", fmt::join(limits, ", ")));
}

/// Marks the channel that a decoder prints on, and refuses what a channel cannot show.
void fit_to_channels(const Expectation& expectation, Subject subject, Scenario& scenario) {
    Channel& channel = scenario.channels[*expectation.channel];
    const bool is_in_use = std::ranges::any_of(
        scenario.expectations,
        [&](const Expectation& other) { return other.channel == expectation.channel; });
    const bool is_text = subject == Subject::text;
    if (is_in_use && channel.carries_text != is_text) {
        expectation.place.fail("a channel carries either a decoder's text or ASTERIX, not both");
    }
    channel.carries_text = is_text;
    if (is_text && channel.medium == Medium::network) {
        expectation.place.fail("a decoder prints to stdout or to a file");
    }
    const auto input = expectation.input_channel();
    const bool is_untimed = is_text || channel.medium == Medium::file ||
                            (input && scenario.channels[*input].medium == Medium::file);
    if (is_untimed && (subject == Subject::timed_records || !expectation.window.is_open())) {
        expectation.place.fail("files and a decoder's text have no times to check or to select by");
    }
}

}  // namespace

Expectation read_expectation(const YamlNode& node, const Reader& reader) {
    const YamlFields fields = node.fields(keys_of("expectation"));
    std::vector<std::string_view> keys;
    std::ranges::transform(kind_readers, std::back_inserter(keys), &KindReader::key);
    const YamlEntry& entry = sole_entry(node, keys);
    const KindReader& kind = *std::ranges::find(kind_readers, entry.key.scalar, &KindReader::key);

    Expectation expectation{.description = description_of(kind.key, fields),
                            .place = node.place,
                            .selection = reader.selection(fields),
                            .window = window_in(fields)};
    if (kind.subject == Subject::process ||
        (kind.subject == Subject::process_or_records && fields.find("channel") == nullptr)) {
        refuse_keys(fields, {"channel", "cat", "source", "where", "from", "until"},
                    "is about records, and this is about the system's process");
        if (!reader.scenario.system) {
            entry.key.fail("this needs a 'system' that the scenario starts");
        }
    } else {
        expectation.channel = reader.channel(fields.required("channel"), Direction::listen);
    }
    expectation.kind = kind.read({entry.value, reader, expectation});
    if (expectation.channel) {
        fit_to_channels(expectation, kind.subject, reader.scenario);
    }
    return expectation;
}

}  // namespace northmark::scenarios
