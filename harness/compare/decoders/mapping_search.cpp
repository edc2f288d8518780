#include "harness/compare/decoders/mapping_search.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include <fmt/format.h>

#include "harness/compare/decoders/item_samples.hpp"
#include "harness/records/field_path.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {

namespace {

using Basis = MappedKey::Basis;

/// The parts of a path after its item, each as lower-case letters and digits.
std::vector<std::string> names_in(std::string_view path) {
    std::vector<std::string> names;
    for (const char character : path.substr(item_of(path).size())) {
        if (character == '/') {
            names.emplace_back();
        } else if (std::isalnum(static_cast<unsigned char>(character)) != 0) {
            names.back() += static_cast<char>(std::tolower(static_cast<unsigned char>(character)));
        }
    }
    return names;
}

/// How many of the last names agree. A decoder may add "value" to a name, or join the names.
std::size_t agreeing_names(const SampledKey& key, const Field& field) {
    std::vector<std::string> theirs = names_in(key.path);
    const std::vector<std::string> ours = names_in(field.path);
    if (theirs == ours) {
        return ours.size() + 2;
    }
    const bool has_suffix = !theirs.empty() && (theirs.back() == "val" || theirs.back() == "value");
    if (has_suffix && (ours.empty() || ours.back() != theirs.back())) {
        theirs.pop_back();
    }
    if (fmt::to_string(fmt::join(theirs, "")) == fmt::to_string(fmt::join(ours, ""))) {
        return ours.size() + 1;
    }
    const auto common = static_cast<std::size_t>(
        std::mismatch(ours.rbegin(), ours.rend(), theirs.rbegin(), theirs.rend()).first -
        ours.rbegin());
    const std::vector<std::string> title = names_in("//" + field.structure->title);
    return common == 0 && !theirs.empty() && !theirs.back().empty() &&
                   title == std::vector{theirs.back()}
               ? 1
               : common;
}

bool is_framing(const SampledKey& key) {
    const std::vector<std::string> names = names_in(key.path);
    return std::ranges::any_of(names, [](std::string_view name) {
        name = name.substr(0, name.find_last_not_of("0123456789") + 1);
        return name == "fx" || name == "rep" || name == "fspec" || name.starts_with("spare");
    });
}

/// How well a key fits a field, in the form that fits best.
struct Fit {
    PrintedForm form;
    double share = 0;        ///< Of the records with either of them, those in which they agree.
    double together = 0;     ///< Of the same records, those that have both.
    bool is_varied = false;  ///< The field had several values, so agreeing is hardly chance.
    bool is_comparable = false;

    [[nodiscard]] bool is_perfect() const { return share == 1; }
};

/// A decoder's own words for a code cannot be checked, nor can a register that it has taken apart.
bool is_comparable(const SampledKey& key, const Field& field) {
    const bool has_number = std::ranges::any_of(key.values, [](const auto& entry) {
        return parse_real_or_hex(entry.second.front()).has_value();
    });
    const bool has_register =
        field.unit->stride != 0 &&
        std::ranges::any_of(field.unit->parts.front().parts,
                            [](const Field& part) { return part.bits == 56; });
    return !has_register && field.content != Content::bds &&
           (has_number || field.content != Content::code);
}

Fit fit_of(const SampledKey& key, const SampledField& field) {
    const std::string& first = field.values.begin()->second.front().text;
    Fit fit{.is_varied = std::ranges::any_of(field.values, [&](const auto& entry) {
                return entry.second.back().text != first;
            })};
    std::vector<std::pair<const std::vector<SentValue>*, const std::vector<std::string>*>> both;
    std::set<const Field*> alternatives;
    for (const auto& [record, sent] : field.values) {
        if (const auto printed = key.values.find(record); printed != key.values.end()) {
            both.emplace_back(&sent, &printed->second);
            alternatives.insert(sent.front().field);
        }
    }
    const auto either = static_cast<double>(key.values.size() + field.values.size() - both.size());
    fit.together = static_cast<double>(both.size()) / either;
    for (const Field* alternative : alternatives) {
        for (const PrintedForm& form : known_forms(*alternative)) {
            const auto agreeing = std::ranges::count_if(both, [&](const auto& values) {
                return std::ranges::equal(*values.first, *values.second,
                                          [&](const SentValue& sent, const std::string& printed) {
                                              return is_printed_as(sent, form, key.precision,
                                                                   printed);
                                          });
            });
            const double share = static_cast<double>(agreeing) / either;
            if (share > fit.share &&
                (form.kind != PrintedForm::Kind::unit || key.precision.shows_unit())) {
                fit.form = form;
                fit.share = share;
            }
        }
    }
    fit.is_comparable = fit.is_perfect() || is_comparable(key, *field.field);
    return fit;
}

/// Matches the keys of one item to its fields.
class ItemMatcher {
public:
    ItemMatcher(const ItemSamples& samples, DecoderMapping& mapping) : mapping_(mapping) {
        for (const SampledKey& key : samples.keys) {
            if (mapping.try_emplace(key.path).second) {
                keys_.push_back(&key);
            }
        }
        for (const SampledField& field : samples.fields) {
            if (std::ranges::none_of(mapping, [&](const auto& entry) {
                    return entry.second.field == field.field->path;
                })) {
                fields_.push_back(&field);
            }
        }
    }

    /// Returns whether those keys are printed in the order of their fields.
    bool match_by_name() {
        struct Candidate {
            std::size_t names;
            double share;
            Match match;
        };
        std::vector<Candidate> candidates;
        for (const SampledKey* key : keys_) {
            for (const SampledField* field : fields_) {
                const std::size_t names = agreeing_names(*key, *field->field);
                if (names > 0 && fit({key, field}).together > 0) {
                    candidates.push_back({names, fit({key, field}).together, {key, field}});
                }
            }
        }
        std::ranges::stable_sort(candidates, std::greater{}, [](const Candidate& one) {
            return std::pair(one.names, one.share);
        });
        std::vector<Match> matches;
        for (const Candidate& candidate : candidates) {
            if (take(candidate.match, Basis::name)) {
                matches.push_back(candidate.match);
            }
        }
        std::erase_if(keys_, [](const SampledKey* key) { return is_framing(*key); });
        // Parts of different subfields never meet in some recordings, so their order is not known.
        std::ranges::sort(matches);
        return std::ranges::adjacent_find(matches, [](const Match& left, const Match& right) {
                   return left.second > right.second &&
                          left.second->field->unit == right.second->field->unit;
               }) == matches.end();
    }

    void match_by_position() {
        std::vector<Match> matches;
        for (std::size_t index = 0; index < keys_.size() && keys_.size() == fields_.size();
             ++index) {
            matches.emplace_back(keys_[index], fields_[index]);
        }
        if (matches.empty() ||
            std::ranges::any_of(matches, [&](const Match& match) { return score(match) == 0; })) {
            matches = best_in_order();
        }
        for (const Match& match : matches) {
            take(match, Basis::position);
        }
    }

    void match_by_value() {
        std::vector<Match> matches;
        for (const SampledKey* key : keys_) {
            for (const SampledField* field : fields_) {
                matches.emplace_back(key, field);
            }
        }
        std::erase_if(matches, [&](const Match& match) { return score(match) == 0; });
        std::ranges::stable_sort(matches, std::greater{},
                                 [&](const Match& match) { return score(match); });
        for (const Match& match : matches) {
            take(match, Basis::value);
        }
    }

private:
    using Match = std::pair<const SampledKey*, const SampledField*>;

    const Fit& fit(const Match& match) {
        const auto [entry, is_new] = fits_.try_emplace(match);
        if (is_new) {
            entry->second = fit_of(*match.first, *match.second);
        }
        return entry->second;
    }

    /// A key that does not agree still scores, so that it is compared rather than left out.
    double score(const Match& match) {
        const Fit& found = fit(match);
        if (found.is_perfect()) {
            return found.is_varied ? 3 : 2;
        }
        return found.is_comparable ? (found.together + found.share) / 2 : 0;
    }

    bool take(const Match& match, Basis basis) {
        if (std::ranges::count(keys_, match.first) == 0 || std::erase(fields_, match.second) == 0) {
            return false;
        }
        std::erase(keys_, match.first);
        const Fit& found = fit(match);
        if (found.is_comparable ||
            (basis == Basis::name && match.second->field->content != Content::code)) {
            mapping_[match.first->path] = {match.second->field->path, found.form, basis};
        }
        return true;
    }

    /// The matches that keep the order of both sides, and score highest.
    std::vector<Match> best_in_order() {
        std::vector best(keys_.size() + 1, std::vector<double>(fields_.size() + 1));
        for (std::size_t key = keys_.size(); key-- > 0;) {
            for (std::size_t field = fields_.size(); field-- > 0;) {
                best[key][field] =
                    std::max({best[key + 1][field], best[key][field + 1],
                              best[key + 1][field + 1] + score({keys_[key], fields_[field]})});
            }
        }
        std::vector<Match> matches;
        for (std::size_t key = 0, field = 0; key < keys_.size() && field < fields_.size();) {
            const Match match{keys_[key], fields_[field]};
            if (score(match) > 0 && best[key][field] == best[key + 1][field + 1] + score(match)) {
                matches.push_back(match);
                ++key;
                ++field;
            } else {
                ++(best[key][field] == best[key + 1][field] ? key : field);
            }
        }
        return with_swapped_keys(std::move(matches));
    }

    /// A key that is left over, but has the values of a field that is left over, was swapped with
    /// another. Both then get the fields of their positions.
    std::vector<Match> with_swapped_keys(std::vector<Match> matches) {
        for (const SampledKey* key : keys_) {
            for (const SampledField* field : fields_) {
                const auto taken = std::ranges::find(matches, field, &Match::second);
                if (std::ranges::count(matches, key, &Match::first) > 0 ||
                    score({key, field}) < 3) {
                    continue;
                }
                if (taken == matches.end()) {
                    matches.emplace_back(key, field);
                } else if (fit(*taken).share == 0) {
                    taken->first = key;
                }
            }
        }
        std::set<const SampledKey*> keys;
        std::set<const SampledField*> fields;
        for (const auto& [key, field] : matches) {
            keys.insert(key);
            fields.insert(field);
        }
        matches.clear();
        std::ranges::transform(
            keys, fields, std::back_inserter(matches),
            [](const SampledKey* key, const SampledField* field) { return Match{key, field}; });
        return matches;
    }

    DecoderMapping& mapping_;
    // Those that are still free, in order. Each list points into one array, so addresses keep it
    // too.
    std::vector<const SampledKey*> keys_;
    std::vector<const SampledField*> fields_;
    std::map<Match, Fit> fits_;
};

/// Many JSON libraries sort the keys, and then position says nothing.
bool has_sorted_keys(const std::map<std::string, ItemSamples>& items) {
    std::size_t ordered_pairs = 0;
    for (const auto& [path, samples] : items) {
        if (!std::ranges::is_sorted(samples.keys, {},
                                    [](const SampledKey& key) { return key.path; })) {
            return false;
        }
        ordered_pairs += std::max<std::size_t>(samples.keys.size(), 1) - 1;
    }
    constexpr std::size_t beyond_chance = 8;
    return ordered_pairs >= beyond_chance;
}

}  // namespace

DecoderMapping find_mapping(std::span<const RecordPair> pairs, DecoderMapping pinned) {
    const std::map<std::string, ItemSamples> items = sample_items(pairs);
    std::vector<ItemMatcher> matchers;
    std::size_t items_out_of_order = 0;
    for (const auto& [path, samples] : items) {
        items_out_of_order += matchers.emplace_back(samples, pinned).match_by_name() ? 0U : 1U;
    }
    const bool keeps_order = items_out_of_order * 4 <= items.size() && !has_sorted_keys(items);
    for (ItemMatcher& matcher : matchers) {
        if (keeps_order) {
            matcher.match_by_position();
        } else {
            matcher.match_by_value();
        }
    }
    return pinned;
}

}  // namespace northmark::decoders_detail
