#include "harness/generate/traffic.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "harness/generate/detail/coverage_set.hpp"
#include "harness/generate/moving/moving_traffic.hpp"
#include "harness/generate/planted/record_faults.hpp"
#include "harness/generate/planted/stream_violations.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/records/editions/requirement_ids.hpp"
#include "harness/support/error.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using WrittenEditions = std::vector<const Edition*>;

std::vector<Category> default_categories(const TrafficOptions& options) {
    const TrafficKind kind = options.kind;
    std::vector<Category> named;
    for (const std::string& id : options.rules) {
        if (const auto category = category_of_requirement(id)) {
            named.push_back(*category);
        }
    }
    if (kind == TrafficKind::moving) {
        return {Category{10}};
    }
    std::vector<Category> core{Category{1}, Category{10}, Category{11}, Category{16}};
    if (kind == TrafficKind::malformed) {
        core.push_back(Category{2});
        core.insert(core.end(), named.begin(), named.end());
    }
    return !named.empty() && named.size() == options.rules.size() ? named : core;
}

WrittenEditions editions_to_write(const Catalog& catalog, const TrafficOptions& options) {
    const Editions editions(catalog, options.editions);
    WrittenEditions written;
    for (const Category category :
         options.categories.empty() ? default_categories(options) : options.categories) {
        const Edition* edition = editions.preferred(category);
        if (edition == nullptr) {
            throw Error(fmt::format("there is no definition of {}", to_string(category)));
        }
        if (std::ranges::find(written, edition) == written.end()) {
            written.push_back(edition);
        }
    }
    return written;
}

std::unique_ptr<GeneratedTraffic> moving_traffic(const WrittenEditions& editions,
                                                 const TrafficOptions& options) {
    if (options.targets == 0 || options.targets > TrafficOptions::most_targets) {
        throw Error(fmt::format("the number of targets must be from 1 to {}, not {}",
                                TrafficOptions::most_targets, options.targets));
    }
    if (options.duration <= 0s || options.duration > std::chrono::days(366)) {
        throw Error("the duration must be over 0 and at most a year");
    }
    return std::make_unique<generate_detail::MovingTraffic>(editions, options);
}

std::unique_ptr<GeneratedTraffic> coverage_traffic(const WrittenEditions& editions,
                                                   const TrafficOptions& options) {
    generate_detail::PreparedPackets packets;
    std::vector<std::string> notes;
    CaptureTime time = std::chrono::floor<std::chrono::days>(options.start);
    for (const Edition* edition : editions) {
        generate_detail::CoverageSet set = generate_detail::coverage_set(*edition, options.seed);
        for (Buffer& block : set.blocks) {
            packets.push_back({time, std::move(block)});
            time += 1ms;
        }
        if (!set.unreached.empty()) {
            notes.push_back(fmt::format("{}: found no record that keeps the rules and has {}",
                                        to_string(*edition), fmt::join(set.unreached, ", ")));
        }
    }
    auto traffic = std::make_unique<generate_detail::PreparedTraffic>(std::move(packets));
    traffic->notes = std::move(notes);
    return traffic;
}

bool names_rule(std::string_view pattern, std::string_view id) {
    return pattern.ends_with(".*") ? id.starts_with(pattern.substr(0, pattern.size() - 1))
                                   : id == pattern;
}

bool is_asked_for(std::string_view rule, const Requirement* requirement,
                  const TrafficOptions& options) {
    return options.rules.empty() ||
           std::ranges::any_of(options.rules, [&](const std::string& pattern) {
               return names_rule(pattern, rule) ||
                      (requirement != nullptr && requirement->id == pattern);
           });
}

void require_planted(const std::string& pattern, const std::set<std::string>& planted,
                     const Catalog& catalog) {
    const auto is_named = [&](const std::string& id) { return names_rule(pattern, id); };
    if (std::ranges::any_of(planted, is_named)) {
        return;
    }
    std::vector<std::string> ids = requirement_ids_like(pattern, catalog);
    for (const auto rules : {record_rules(), stream_rules()}) {
        for (const RuleInfo& rule : rules) {
            ids.emplace_back(rule.id);
        }
    }
    if (std::ranges::any_of(ids, is_named)) {
        throw Error(fmt::format("{} cannot be planted in these categories", pattern));
    }
    throw Error(fmt::format("there is no record rule or stream rule '{}'{}", pattern,
                            did_you_mean(pattern, ids)));
}

std::optional<Category> undefined_category(const Catalog& catalog) {
    for (unsigned number = 200; number > 0; --number) {
        if (catalog.versions(static_cast<Category>(number)).empty()) {
            return static_cast<Category>(number);
        }
    }
    return std::nullopt;
}

generate_detail::PreparedPackets malformed_packets(const Catalog& catalog,
                                                   const WrittenEditions& editions,
                                                   const TrafficOptions& options) {
    generate_detail::PreparedPackets packets;
    const auto add = [&packets](generate_detail::PreparedPackets more) {
        std::ranges::move(more, std::back_inserter(packets));
    };
    const generate_detail::IsFaultWanted is_wanted = [&](std::string_view rule,
                                                         const Requirement* requirement) {
        return is_asked_for(rule, requirement, options);
    };
    for (std::size_t rule = 0; rule < stream_rule_count; ++rule) {
        add(generate_detail::stream_violations(static_cast<StreamRule>(rule), editions, options,
                                               is_wanted));
    }
    // A block that cannot be walked excuses missing messages, so these come last.
    generate_detail::RecordFaultOptions faults{
        .is_wanted = is_wanted,
        .unknown_category = undefined_category(catalog),
        .start =
            options.start + (packets.empty() ? 0s : generate_detail::stream_violation_duration),
        .seed = options.seed,
        .without_faults = options.without_faults};
    const bool needs_records =
        options.rules.empty() || std::ranges::any_of(options.rules, [](const std::string& pattern) {
            return !pattern.starts_with("stream.") ||
                   names_rule(pattern, info(StreamRule::continuity).id);
        });
    for (const Edition* edition : needs_records ? editions : WrittenEditions()) {
        add(generate_detail::record_faults(*edition, faults));
    }
    return packets;
}

std::unique_ptr<GeneratedTraffic> malformed_traffic(const Catalog& catalog,
                                                    const WrittenEditions& editions,
                                                    const TrafficOptions& options) {
    TrafficOptions faulty = options;
    faulty.without_faults = false;
    generate_detail::PreparedPackets packets = malformed_packets(catalog, editions, faulty);
    std::set<std::string> planted;
    for (const generate_detail::PreparedPacket& packet : packets) {
        if (packet.label) {
            planted.insert({packet.label->rule, packet.label->requirement});
        }
    }
    for (const std::string& pattern : options.rules) {
        require_planted(pattern, planted, catalog);
    }
    return std::make_unique<generate_detail::PreparedTraffic>(
        options.without_faults ? malformed_packets(catalog, editions, options)
                               : std::move(packets));
}

}  // namespace

TrafficKind traffic_kind_named(std::string_view name) {
    constexpr std::array<std::string_view, 3> names{"moving", "coverage", "malformed"};
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw Error(fmt::format("there is no kind of traffic '{}'; the kinds are {}", name,
                                fmt::join(names, ", ")));
    }
    return static_cast<TrafficKind>(found - names.begin());
}

std::unique_ptr<GeneratedTraffic> generate_traffic(const Catalog& catalog,
                                                   const TrafficOptions& options) {
    using std::chrono::sys_days, std::chrono::year;
    if (options.start < sys_days(year(1971) / 1 / 2) ||
        options.start >= sys_days(year(2100) / 1 / 1)) {
        throw Error("the start must lie after 1971-01-01 and before 2100");
    }
    const WrittenEditions editions = editions_to_write(catalog, options);
    std::unique_ptr<GeneratedTraffic> traffic;
    switch (options.kind) {
        case TrafficKind::moving:
            traffic = moving_traffic(editions, options);
            break;
        case TrafficKind::coverage:
            traffic = coverage_traffic(editions, options);
            break;
        case TrafficKind::malformed:
            traffic = malformed_traffic(catalog, editions, options);
            break;
    }
    for (const Edition* edition : editions) {
        traffic->editions.push_back({.category = edition->category(),
                                     .version = edition->version(),
                                     .expansion = edition->definition().expansion});
    }
    return traffic;
}

}  // namespace northmark
