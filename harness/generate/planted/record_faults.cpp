#include "harness/generate/planted/record_faults.hpp"

#include <functional>
#include <set>

#include "harness/generate/planted/damage.hpp"
#include "harness/support/error.hpp"

namespace northmark::generate_detail {
namespace {

class FaultPlanter {
public:
    FaultPlanter(const Edition& edition, const RecordFaultOptions& options)
        : edition_(edition), options_(options), records_(edition, options.seed) {}

    PreparedPackets run() {
        // Whoever reads the packets should know them for ASTERIX before the first fault.
        constexpr int opening_packets = 8;
        for (int sent = 0; sent < opening_packets; ++sent) {
            add_valid();
        }
        plant({}, [this](const Buffer& block) {
            const Buffer second =
                records_.make({.time_of_day = time_of_day(options_.start - step)}).value_or(block);
            return damage_framing(edition_, block, second, options_.unknown_category);
        });
        for (const Field* field : fields_of_items(edition_)) {
            if (can_damage(*field)) {
                plant({.focus = field},
                      [&](const Buffer& block) { return damage_field(edition_, block, *field); });
            }
        }
        for (const CompiledPresence& rule : edition_.presence_tables().rules) {
            plant_presence(rule);
        }
        return fault_count_ == 0 ? PreparedPackets() : std::move(packets_);
    }

private:
    using Damage = std::function<DamagedBlocks(const Buffer&)>;

    /// One unit of the time of day, so that no two records are alike.
    static constexpr Duration step = Duration(std::chrono::seconds(1)) / 128;
    static constexpr std::size_t most_for_a_rule = 32;

    [[nodiscard]] CaptureTime now() const {
        return options_.start + step * static_cast<std::int64_t>(packets_.size());
    }

    void add_valid() {
        const auto block = records_.make({.time_of_day = time_of_day(now())});
        if (!block) {
            throw Error("the rules of " + to_string(edition_) +
                        " allow no record that could be found");
        }
        packets_.push_back({now(), *block});
    }

    /// Each fault goes into a record of its own, so the same damage is done anew for each.
    void plant(RecordWish wish, const Damage& damage) {
        for (std::size_t index = 0;; ++index) {
            wish.time_of_day = time_of_day(now());
            const auto block = records_.make(wish);
            const DamagedBlocks damaged = block ? damage(*block) : DamagedBlocks();
            while (index < damaged.size() && !accept(damaged[index], *block)) {
                ++index;
            }
            if (index + 1 >= damaged.size()) {
                return;
            }
        }
    }

    /// Tries records in which the rule's conditions hold, one condition at a time.
    void plant_presence(const CompiledPresence& rule) {
        std::vector<RecordWish> wishes{{.uap = rule.uap}};
        for (const CompiledCondition& when : rule.conditions) {
            RecordWish wish{.uap = rule.uap, .focus = when.field};
            if (!when.condition->negated && !when.condition->values.empty()) {
                wish.focus_raw = when.condition->values.front();
            }
            if (when.field == message_type_of(edition_)) {
                wish.message_type = wish.focus_raw;
            }
            wishes.push_back(wish);
        }
        for (const Field* field : rule.fields) {
            for (const RecordWish& wish : wishes) {
                plant(wish, [&](const Buffer& block) {
                    return damage_presence(edition_, block, *field->unit, records_);
                });
            }
        }
    }

    bool accept(const Damaged& damaged, const Buffer& valid) {
        const std::vector<Fault> faults = faults_in(edition_, damaged.payload);
        if (faults.size() != 1) {
            return false;
        }
        const Fault& fault = faults.front();
        const auto rule = static_cast<std::size_t>(fault.rule);
        const std::string path(fault.path());
        // The ways to break one presence rule at one path are all alike.
        const std::string way = fault.presence == nullptr ? damaged.what : "";
        if (!options_.rules[rule] || counts_[rule] == most_for_a_rule ||
            !planted_.emplace(fault.rule, path, way).second) {
            return false;
        }
        ++counts_[rule];
        ++fault_count_;
        if (options_.without_faults) {
            packets_.push_back({now(), valid});
        } else {
            packets_.push_back({.time = now(),
                                .payload = damaged.payload,
                                .label = FaultLabel{.rule = std::string(info(fault.rule).id),
                                                    .category = Category(damaged.payload.front()),
                                                    .path = path,
                                                    .what = damaged.what}});
        }
        add_valid();
        return true;
    }

    const Edition& edition_;
    const RecordFaultOptions& options_;
    ValidRecords records_;
    PreparedPackets packets_;
    std::set<std::tuple<Rule, std::string, std::string>> planted_;
    std::array<std::size_t, rule_count> counts_{};
    std::size_t fault_count_ = 0;
};

}  // namespace

PreparedPackets record_faults(const Edition& edition, const RecordFaultOptions& options) {
    return FaultPlanter(edition, options).run();
}

}  // namespace northmark::generate_detail
