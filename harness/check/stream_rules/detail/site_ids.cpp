#include "harness/check/stream_rules/detail/site_ids.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace northmark::stream_detail {
namespace {

constexpr std::size_t most_sites = 1024;
constexpr std::size_t most_strangers = 64;
/// A recording may begin between the lists and the pairs, so an id gets time to turn up.
constexpr unsigned rounds_of_grace = 2;

const char* site_word(double is_transmitter) {
    return is_transmitter != 0 ? "transmitter" : "receiver";
}

Figures site_figures(Role id_role, std::uint64_t id) {
    return {id_role == Role::transmitter_id ? 1.0 : 0.0, static_cast<double>(id)};
}

Explanation describe_repeated_id(const Figures& figures) {
    return {fmt::format("an id of its own for each {}", site_word(figures[0])),
            fmt::format("{} again", figures[1])};
}

Explanation describe_stranger(const Figures& figures) {
    return {fmt::format("a {} that the source lists", site_word(figures[0])),
            fmt::format("{}, which is in none of its lists", figures[1])};
}

std::vector<std::uint64_t> ids_with_role(const Record& record, Role role) {
    std::vector<std::uint64_t> ids;
    for (const Field* field : record.edition().fields_with(role)) {
        while (const auto value = record.get(*field, ids.size())) {
            ids.push_back(value->raw());
        }
        if (!ids.empty()) {
            break;
        }
    }
    return ids;
}

}  // namespace

bool SourceSites::applies_to(const Edition& edition) {
    return !edition.fields_with(Role::transmitter_id).empty() ||
           !edition.fields_with(Role::receiver_id).empty();
}

void SourceSites::take(const RecordFacts& facts, RuleContext& context) {
    const Record record = record_of(facts);
    const double stamp = facts.has(RecordFacts::has_time) ? facts.time : -++untimed_records_;
    for (Register& known : registers_) {
        take_ids(known, record, stamp, facts, context);
        take_pairs(known, record, stamp, facts, context);
    }
}

void SourceSites::take_ids(Register& known, const Record& record, double stamp,
                           const RecordFacts& facts, RuleContext& context) {
    const std::vector<std::uint64_t> ids = ids_with_role(record, known.id_role);
    for (std::size_t index = 0; index < ids.size(); ++index) {
        const std::uint64_t id = ids[index];
        const auto site = std::ranges::lower_bound(known.sites, id, {}, &Site::id);
        if (site != known.sites.end() && site->id == id) {
            if (std::exchange(site->listed_at, stamp) == stamp) {
                context.report(StreamRule::id_repeated, context.place(facts, known.id_role, index),
                               site_figures(known.id_role, id), describe_repeated_id);
            }
        } else if (known.sites.size() < most_sites) {
            known.sites.insert(site, {id, stamp});
        } else {
            context.report_eviction(RuleContext::Memory::ids, most_sites, facts);
        }
        std::erase_if(known.strangers,
                      [id](const Stranger& stranger) { return stranger.id == id; });
    }
}

void SourceSites::take_pairs(Register& known, const Record& record, double stamp,
                             const RecordFacts& facts, RuleContext& context) {
    const std::vector<std::uint64_t> ids = ids_with_role(record, known.pair_role);
    for (std::size_t index = 0; index < ids.size() && known.sites.size() < most_sites; ++index) {
        if (std::ranges::binary_search(known.sites, ids[index], {}, &Site::id)) {
            continue;
        }
        const auto stranger = std::ranges::find(known.strangers, ids[index], &Stranger::id);
        if (stranger != known.strangers.end()) {
            if (std::exchange(stranger->last_mentioned_at, stamp) != stamp &&
                ++stranger->rounds > rounds_of_grace) {
                tell(known, *stranger, context);
            }
        } else if (known.strangers.size() < most_strangers) {
            known.strangers.push_back(
                {ids[index], context.place(facts, known.pair_role, index), context.losses, stamp});
        } else if (known.strangers.front().is_reported) {
            context.report_eviction(RuleContext::Memory::ids, most_strangers, facts);
        }
    }
}

void SourceSites::tell(const Register& known, Stranger& stranger, RuleContext& context) {
    // The list that has the id may have been lost, unless whole lists have come since.
    const bool is_listed_since = std::ranges::any_of(
        known.sites, [&](const Site& site) { return site.listed_at > stranger.last_mentioned_at; });
    const bool is_whole = context.is_whole_since(std::exchange(stranger.losses, context.losses));
    if (!stranger.is_reported && (is_whole || is_listed_since)) {
        stranger.is_reported = true;
        context.report_late(StreamRule::pair_unknown, stranger.first_mention,
                            site_figures(known.id_role, stranger.id), describe_stranger);
    }
}

void SourceSites::finish(RuleContext& context) {
    for (Register& known : registers_) {
        for (Stranger& stranger : known.strangers) {
            if (!known.sites.empty()) {
                tell(known, stranger, context);
            }
        }
    }
}

}  // namespace northmark::stream_detail
