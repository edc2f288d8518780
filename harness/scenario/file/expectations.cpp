#include <fmt/format.h>

#include "harness/scenario/expectations/kind.hpp"

namespace northmark::scenarios {
namespace {

/// "count on out (cat 11, from 2s)"
std::string description_of(std::string_view kind, const YamlFields& fields) {
    if (const YamlNode* name = fields.find("name")) {
        return name->text();
    }
    std::vector<std::string> limits;
    for (const char* key : {"cat", "source", "where", "matches", "from", "until"}) {
        if (const YamlNode* node = fields.find(key)) {
            std::string& limit = limits.emplace_back(key);
            for (const YamlNode& item : node->one_or_more()) {
                limit += ' ' + item.text();
            }
        }
    }
    std::string description(kind);
    for (const auto& [key, words] :
         {std::pair{"channel", " on "}, {"log", " in the log of "}, {"system", " of "}}) {
        if (const YamlNode* node = fields.find(key)) {
            description += words + node->text();
        }
    }
    return description + (limits.empty() ? "" : fmt::format(" ({})", fmt::join(limits, ", ")));
}

/// A system's log becomes a channel when an expectation first names it.
ChannelIndex log_channel(const YamlNode& node, const Reader& reader) {
    std::vector<Channel>& channels = reader.scenario.channels;
    const SystemIndex system = reader.system(node);
    const auto found = std::ranges::find_if(channels, [&](const Channel& channel) {
        return channel.medium == Medium::log && channel.system == system;
    });
    const auto index = static_cast<ChannelIndex>(found - channels.begin());
    if (found == channels.end()) {
        channels.push_back({.name = "the log of " + reader.scenario.systems[system].title(),
                            .place = node.place,
                            .direction = Direction::listen,
                            .medium = Medium::log,
                            .content = ChannelContent::text,
                            .system = system});
    }
    return index;
}

/// Marks the channel that a decoder prints on, and refuses what a channel cannot show.
void fit_to_channel(const Expectation& expectation, Subject subject, Scenario& scenario) {
    Channel& channel = scenario.channels[*expectation.channel];
    const bool is_in_use =
        std::ranges::count(scenario.expectations, expectation.channel, &Expectation::channel) > 0;
    if (subject == Subject::printed_text ? is_in_use && !channel.carries_text()
                                         : subject == Subject::records && channel.carries_text()) {
        expectation.place.fail("a channel carries either text or ASTERIX, not both");
    }
    if (subject == Subject::printed_text) {
        channel.content = ChannelContent::text;
    }
}

void require_times(const Expectation& expectation, const ExpectationKind& kind,
                   const Scenario& scenario) {
    const auto is_file = [&](ChannelIndex index) {
        return scenario.channels[index].medium == Medium::file;
    };
    const bool is_untimed =
        kind.subject == Subject::printed_text || is_file(*expectation.channel) ||
        (expectation.origin && std::ranges::any_of(expectation.origin->channels, is_file));
    if (is_untimed && (kind.needs_times || !expectation.window.is_open())) {
        expectation.place.fail("files and a decoder's text have no times to check or to select by");
    }
}

void read_subject(const YamlFields& fields, const ExpectationKind& kind, const Reader& reader,
                  Expectation& expectation) {
    const YamlNode* log = fields.find("log");
    const bool is_about_process =
        kind.subject == Subject::process || kind.subject == Subject::process_or_channel;
    if (!is_about_process) {
        refuse_keys(fields, {"system"}, "goes with 'alive', 'exit_status' and 'peak_memory'");
    } else if (const YamlNode* system = fields.find("system")) {
        expectation.system = reader.system(*system);
    }
    if (kind.subject == Subject::process ||
        (is_about_process && fields.find("channel") == nullptr && log == nullptr)) {
        refuse_keys(fields,
                    {"channel", "log", "cat", "source", "where", "matches", "from", "until"},
                    "is about records, and this is about the system's process");
        if (reader.scenario.systems.empty()) {
            expectation.place.fail("this needs a 'system' that the scenario starts");
        }
        expectation.needs_output = false;
        return;
    }
    if (log != nullptr) {
        refuse_keys(fields, {"channel"}, "does not go with 'log'");
    }
    expectation.channel = log != nullptr
                              ? log_channel(*log, reader)
                              : reader.channel(fields.required("channel"), Direction::listen);
    fit_to_channel(expectation, kind.subject, reader.scenario);
    if (kind.subject == Subject::printed_text) {
        refuse_keys(fields, {"matches"}, "does not go with a decoder's text");
        expectation.filter.selection = reader.selection(fields);
    } else {
        expectation.filter = reader.filter(fields, reader.scenario.channels[*expectation.channel]);
    }
}

Expectation read_expectation(const YamlNode& node, const Reader& reader) {
    const YamlFields fields = node.fields(keys_of("expectation"));
    std::vector<std::string_view> keys;
    std::ranges::transform(expectation_kinds(), std::back_inserter(keys), &ExpectationKind::key);
    const YamlEntry& entry = sole_entry(node, keys);
    const ExpectationKind& kind =
        *std::ranges::find(expectation_kinds(), entry.key.scalar, &ExpectationKind::key);

    Expectation expectation{.kind = kind.key,
                            .description = description_of(kind.key, fields),
                            .place = node.place,
                            .window = window_in(fields)};
    read_subject(fields, kind, reader, expectation);
    expectation.start = kind.read({entry.value, reader, expectation});
    if (expectation.channel) {
        require_times(expectation, kind, reader.scenario);
    }
    expectation.deadline =
        std::max({expectation.deadline, expectation.window.from.value_or(Duration{0}),
                  expectation.window.until.value_or(Duration{0})});
    return expectation;
}

}  // namespace

void read_expectations(const YamlNode& node, const Reader& reader) {
    constexpr std::size_t most_expectations = 10'000;
    std::vector<Expectation>& expectations = reader.scenario.expectations;
    std::map<std::string, std::size_t> uses;
    for (const YamlNode& item : node.one_or_more()) {
        if (expectations.size() == most_expectations) {
            item.fail("a scenario has at most 10,000 expectations");
        }
        Expectation expectation = read_expectation(item, reader);
        // The first keeps its label, so that a CI system keeps its history.
        if (const std::size_t use = ++uses[expectation.description]; use > 1) {
            expectation.description += fmt::format(" #{}", use);
        }
        expectations.push_back(std::move(expectation));
    }
}

}  // namespace northmark::scenarios
