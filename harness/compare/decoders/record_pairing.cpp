#include "harness/compare/decoders/record_pairing.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "harness/compare/decoders/sent_values.hpp"
#include "harness/records/units.hpp"
#include "northmark/codec/numbers.hpp"

namespace northmark::decoders_detail {

namespace {

/// A value with its item. It needs no mapping: a text stands as a number too.
using ItemValue = std::pair<std::size_t, double>;

double number_for_text(std::string_view text) {
    return static_cast<double>(std::hash<std::string>{}(plain_text(text)) >> 12);
}

std::size_t item_hash(std::string_view path_in_record) {
    return std::hash<std::string_view>{}(path_in_record.substr(0, path_in_record.find('/')));
}

/// All that a right decoder might print for the record, in order.
std::vector<ItemValue> printable_values(const ComparedRecord& record,
                                        const DecoderAdapter& adapter) {
    std::vector<ItemValue> values;
    for (const SentValue& value : sent_values(record.decode(), adapter)) {
        const Field& field = *value.field;
        const std::size_t item = item_hash(std::string_view(field.path).substr(5));
        const auto add = [&](std::string_view text) {
            values.emplace_back(item, parse_real_or_hex(text).value_or(number_for_text(text)));
        };
        add(value.text);
        if (value.raw && field.bits > 3) {
            values.emplace_back(item, static_cast<double>(field.count_of(*value.raw)));
            add(fmt::format("{:0{}x}", *value.raw, (field.bits + 3) / 4));
        }
        for (const std::string_view unit : units_like(field.structure->unit)) {
            values.emplace_back(
                item, value.number.value_or(0) * *unit_factor(field.structure->unit, unit));
        }
    }
    std::ranges::sort(values);
    return values;
}

/// Pairs two lists in order, and steps over what only one of them has.
class Alignment {
public:
    std::vector<const ComparedRecord*> sent;
    std::vector<const PrintedRecord*> printed;

    /// `work_left` bounds the values that are looked up in search of a distant partner.
    void pair_into(std::vector<RecordPair>& pairs, const DecoderAdapter& adapter,
                   std::int64_t& work_left) {
        adapter_ = &adapter;
        work_left_ = &work_left;
        for (Place at; at.sent < sent.size() || at.printed < printed.size();) {
            const Place next = holds(at) ? best_from(at) : Place{sent.size(), printed.size()};
            for (; at.sent < next.sent; ++at.sent) {
                pairs.push_back({.sent = sent[at.sent]});
            }
            for (; at.printed < next.printed; ++at.printed) {
                pairs.push_back({.printed = printed[at.printed]});
            }
            if (holds(at)) {
                pairs.push_back({sent[at.sent++], printed[at.printed++]});
            }
            printable_.erase(printable_.begin(), printable_.lower_bound(at.sent));
            shown_.erase(shown_.begin(), shown_.lower_bound(at.printed));
        }
    }

private:
    struct Place {
        std::size_t sent = 0;
        std::size_t printed = 0;
    };

    struct ShownValue {
        ItemValue least;
        double most;
    };

    [[nodiscard]] bool holds(Place at) const {
        return at.sent < sent.size() && at.printed < printed.size();
    }

    const std::vector<ShownValue>& shown_in(std::size_t index) {
        const auto [entry, is_new] = shown_.try_emplace(index);
        for (const PrintedValue& value :
             std::span(printed[index]->values).first(is_new ? printed[index]->values.size() : 0)) {
            const std::optional<double> number = parse_real_or_hex(value.text);
            const double middle = number.value_or(number_for_text(value.text));
            const double rounding =
                number ? last_digit_of(value.text) * 0.501 + std::abs(middle) * 1e-12 : 0;
            entry->second.push_back(
                {{item_hash(value.path), middle - rounding}, middle + rounding});
        }
        return entry->second;
    }

    /// The share of the printed values that the sent record cannot explain. 2 in another category.
    double distance(Place at) {
        const Category category = sent[at.sent]->category();
        if (printed[at.printed]->category.value_or(category) != category) {
            return 2;
        }
        const auto [entry, is_new] = printable_.try_emplace(at.sent);
        if (is_new) {
            entry->second = printable_values(*sent[at.sent], *adapter_);
        }
        const std::vector<ShownValue>& shown = shown_in(at.printed);
        const auto unexplained = std::ranges::count_if(shown, [&](const ShownValue& value) {
            const auto found = std::ranges::lower_bound(entry->second, value.least);
            return found == entry->second.end() ||
                   *found > ItemValue{value.least.first, value.most};
        });
        *work_left_ -= std::ssize(shown) + 1;
        return shown.empty() ? 1
                             : static_cast<double>(unexplained) / static_cast<double>(shown.size());
    }

    /// Whether the next few records too fit better from `other` on, by the factor `margin`.
    bool is_confirmed(Place other, Place at, double margin) {
        double gain = 0;
        for (int step = 0; step < 3 && holds(other) && holds(at); ++step) {
            gain += distance(at) - margin * distance(other);
            other = {other.sent + 1, other.printed + 1};
            at = {at.sent + 1, at.printed + 1};
        }
        return gain > 0;
    }

    Place best_from(Place at) {
        constexpr std::size_t near = 8;
        constexpr std::size_t far = 20'000;
        const std::ptrdiff_t surplus =
            (std::ssize(sent) - static_cast<std::ptrdiff_t>(at.sent)) -
            (std::ssize(printed) - static_cast<std::ptrdiff_t>(at.printed));
        const std::size_t reach = near + std::min(static_cast<std::size_t>(std::abs(surplus)), far);
        Place best = at;
        double least = distance(at);
        for (std::size_t skipped = 1; skipped <= reach && least > 0; ++skipped) {
            if (skipped > near && (least <= usual_distance_ || *work_left_ < 0)) {
                break;
            }
            for (const bool skips_sent : {surplus >= 0, surplus < 0}) {
                const Place other = skips_sent ? Place{at.sent + skipped, at.printed}
                                               : Place{at.sent, at.printed + skipped};
                // A step that the lengths do not ask for needs a second fault to make up for it.
                const bool is_asked_for =
                    (skips_sent ? surplus : -surplus) >= static_cast<std::ptrdiff_t>(skipped);
                if (holds(other) && distance(other) < least &&
                    is_confirmed(other, at, is_asked_for ? 1 : 1.5)) {
                    best = other;
                    least = distance(other);
                }
            }
        }
        usual_distance_ = std::max(least < 1 ? least : 0, usual_distance_ * 0.9);
        return best;
    }

    const DecoderAdapter* adapter_ = nullptr;
    std::int64_t* work_left_ = nullptr;
    std::map<std::size_t, std::vector<ItemValue>> printable_;
    std::map<std::size_t, std::vector<ShownValue>> shown_;
    double usual_distance_ =
        0;  ///< Of recent pairs: above 0 for a decoder that prints more than it got.
};

}  // namespace

std::vector<RecordPair> pair_records(std::span<const ComparedRecord> sent,
                                     std::span<const PrintedRecord> printed,
                                     const DecoderAdapter& adapter) {
    const bool is_by_packet = std::ranges::any_of(
        printed, [](const PrintedRecord& record) { return record.packet.has_value(); });
    std::map<std::uint64_t, Alignment> packets;
    for (const ComparedRecord& record : sent) {
        packets[is_by_packet ? record.place().packet : 0].sent.push_back(&record);
    }
    for (const PrintedRecord& record : printed) {
        packets[record.packet.value_or(0)].printed.push_back(&record);
    }
    std::vector<RecordPair> pairs;
    std::int64_t work_left = 200'000'000;
    for (auto& [number, packet] : packets) {
        packet.pair_into(pairs, adapter, work_left);
    }
    return pairs;
}

}  // namespace northmark::decoders_detail
