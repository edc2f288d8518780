#pragma once

#include "harness/scenario/file/keys.hpp"
#include "harness/scenario/file/scenario_file.hpp"

namespace northmark::scenarios {

/// The scenario as far as it has been read, and how to read the values that its parts share.
/// Every call throws `YamlError`.
struct Reader {
    Scenario& scenario;
    const ScenarioSettings& settings;

    [[nodiscard]] const Catalog& catalog() const { return *scenario.catalog; }

    /// Relative to the scenario's file.
    [[nodiscard]] std::string path(const YamlNode& node) const;
    [[nodiscard]] ChannelIndex channel(const YamlNode& node,
                                       std::optional<Direction> direction = {}) const;
    [[nodiscard]] std::vector<EditionPin> pins(const YamlNode& node) const;
    /// The path of a field that holds a value.
    [[nodiscard]] FieldPath element(const YamlNode& node) const;
    [[nodiscard]] Expression expression(const YamlNode& node) const;
    /// From `cat`, `source` and `where`.
    [[nodiscard]] Selection selection(const YamlFields& fields) const;
    /// From those, or on a channel of text from `matches`.
    [[nodiscard]] Filter filter(const YamlFields& fields, const Channel& channel) const;
    /// By its name. The one under the key `system` is called "system".
    [[nodiscard]] SystemIndex system(const YamlNode& node) const;
};

/// The field that a repetition repeats, or a choice's default; else the field itself.
[[nodiscard]] const Field& held_by(const Field& field);

[[nodiscard]] Category category_at(const YamlNode& node);
/// At most a year, so that sums cannot overflow.
[[nodiscard]] Duration time_at(const YamlNode& node);
[[nodiscard]] std::optional<Duration> optional_time(const YamlFields& fields, std::string_view key);
[[nodiscard]] Duration positive_time(const YamlNode& node);
[[nodiscard]] double positive_number(const YamlNode& node);
/// "64MiB", "1.5 GB"
[[nodiscard]] std::uint64_t bytes_at(const YamlNode& node);
/// From `from` and `until`.
[[nodiscard]] Window window_in(const YamlFields& fields);
/// A name that may become part of file names and of variables.
[[nodiscard]] const std::string& plain_name(const YamlNode& node);

/// The entry whose key is among `keys`. There must be exactly one.
[[nodiscard]] const YamlEntry& sole_entry(const YamlNode& map,
                                          std::span<const std::string_view> keys);
/// Fails with "'key' `reason`" at the first of `keys` that is given.
void refuse_keys(const YamlFields& fields, std::initializer_list<std::string_view> keys,
                 std::string_view reason);

// The parts of a scenario, in the order in which they must be read.
void read_channels(const YamlNode& node, const Reader& reader);
/// From `ports`, `system`, `systems` and `actions`.
void read_systems(const YamlFields& fields, const Reader& reader);
void read_streams(const YamlNode& node, const Reader& reader);
[[nodiscard]] TimedPackets read_inline_records(const YamlNode& node, const Reader& reader);
void read_expectations(const YamlNode& node, const Reader& reader);

}  // namespace northmark::scenarios
