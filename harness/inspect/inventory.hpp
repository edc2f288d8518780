#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/io/recording.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/records/selection/selection.hpp"

namespace northmark {

/// From the earliest time seen to the latest.
struct TimeSpan {
    std::optional<CaptureTime> first;
    std::optional<CaptureTime> last;

    void include(std::optional<CaptureTime> time);
    [[nodiscard]] Duration length() const { return first ? *last - *first : Duration{}; }
    /// Empty when no time has passed.
    [[nodiscard]] std::optional<double> per_second(std::uint64_t count) const;
};

struct TrafficCounts {
    std::uint64_t packets = 0;
    std::uint64_t octets = 0;  ///< Of the payloads.
    std::uint64_t records = 0;
    TimeSpan span;
};

struct FlowInventory {
    TrafficCounts counts;
    std::set<Category> categories;
};

struct ItemFrequency {
    std::string title;
    std::uint64_t records = 0;
};

/// By path.
using ItemFrequencies = std::map<std::string, ItemFrequency>;

/// What one source sent in one category, under one edition.
struct SourceInventory {
    Category category{};
    std::optional<Source> source;
    const Edition* edition = nullptr;  ///< Null for a category without a definition.
    bool is_pinned = false;
    std::vector<Version> also_fit;
    std::uint64_t blocks = 0;
    std::uint64_t broken_blocks = 0;  ///< Those that could not be walked to their end.
    std::uint64_t records = 0;
    TimeSpan span;
    ItemFrequencies items;
};

struct CategoryInventory {
    std::string title;  ///< Empty without a definition.
    std::set<Version> editions;
    std::uint64_t blocks = 0;
    std::uint64_t records = 0;
    TimeSpan span;
    ItemFrequencies items;
};

/// What a recording holds. It points into the catalog.
struct Inventory {
    /// Past these, flows count as one without addresses, and sources as one for each edition.
    static constexpr std::size_t most_flows = 1000;
    static constexpr std::size_t most_sources = 4096;

    std::vector<RecordingInput> inputs;
    TrafficCounts counts;
    std::uint64_t blocks = 0;
    std::uint64_t stray_octets = 0;  ///< Those that are no block.
    std::map<Flow, FlowInventory> flows;
    std::optional<FlowInventory> further_flows;
    std::vector<SkippedTraffic> set_aside;
    std::map<Category, CategoryInventory> categories;
    std::vector<SourceInventory> sources;  ///< By category and source.
    std::vector<std::string> hints;
};

/// Reads `packets`, which come from `recording`, to their end.
[[nodiscard]] Inventory take_inventory(PacketSource& packets, const Recording& recording,
                                       Editions& editions, Selection selection);

inline constexpr unsigned inventory_json_format = 1;

[[nodiscard]] std::string to_text(const Inventory& inventory);
[[nodiscard]] std::string to_json(const Inventory& inventory);

}  // namespace northmark
