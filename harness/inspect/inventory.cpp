#include "harness/inspect/inventory.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "northmark/codec/check.hpp"
#include "northmark/codec/extents.hpp"
#include "northmark/codec/record_reader.hpp"

namespace northmark {
namespace {

void add_frequencies(ItemFrequencies& sum, const ItemFrequencies& part) {
    for (const auto& [path, frequency] : part) {
        sum.try_emplace(path, ItemFrequency{frequency.title}).first->second.records +=
            frequency.records;
    }
}

void add_to_category(CategoryInventory& category, const SourceInventory& source) {
    if (source.edition != nullptr) {
        category.title = source.edition->definition().title;
        category.editions.insert(source.edition->version());
    }
    category.blocks += source.blocks;
    category.records += source.records;
    category.span.include(source.span.first);
    category.span.include(source.span.last);
    add_frequencies(category.items, source.items);
}

class InventoryTaker {
public:
    InventoryTaker(Editions& editions, Selection selection)
        : editions_(editions), selection_(std::move(selection)) {}

    void take(const Packet& packet) {
        if (!selection_.admits(packet)) {
            return;
        }
        const std::uint64_t records_before = inventory_.counts.records;
        categories_in_packet_.clear();
        BlockReader blocks(packet.payload);
        while (const auto block = blocks.next()) {
            if (selection_.admits(block->category()) && take_block(*block, packet.time)) {
                categories_in_packet_.push_back(block->category());
            }
        }
        inventory_.stray_octets += blocks.rest().size();
        if (!categories_in_packet_.empty() || !blocks.rest().empty() ||
            selection_.admits_all_records()) {
            count_packet(packet, inventory_.counts.records - records_before);
        }
    }

    Inventory finish() && {
        for (auto& [key, tally] : sources_) {
            if (tally.source.edition != nullptr) {
                describe_edition(tally);
            }
            inventory_.blocks += tally.source.blocks;
            add_to_category(inventory_.categories[tally.source.category], tally.source);
            inventory_.sources.push_back(std::move(tally.source));
        }
        return std::move(inventory_);
    }

private:
    struct SourceTally {
        SourceInventory source;
        std::array<std::uint64_t, most_items + 1> with_item{};
    };
    using SourceKey = std::tuple<Category, std::optional<Source>, Version, std::optional<Version>>;

    /// Returns whether anything in it is selected. The block counts for the first such source.
    bool take_block(const Block& block, std::optional<CaptureTime> time) {
        const Edition* edition = editions_.of(block);
        SourceInventory* sender = nullptr;
        if (edition == nullptr) {
            sender = &tally_for(block.category(), std::nullopt, nullptr).source;
        } else {
            sender = take_records(block, *edition, time);
        }
        if (sender != nullptr) {
            ++sender->blocks;
            sender->span.include(time);
        }
        return sender != nullptr;
    }

    SourceInventory* take_records(const Block& block, const Edition& edition,
                                  std::optional<CaptureTime> time) {
        SourceInventory* sender = nullptr;
        const BlockEnd end = for_each_record(edition, block, [&](const Record& record) {
            if (!selection_.admits(record)) {
                return;
            }
            SourceTally& tally = tally_for(block.category(), record.source(), &edition);
            sender = sender == nullptr ? &tally.source : sender;
            ++inventory_.counts.records;
            ++tally.source.records;
            tally.source.span.include(time);
            for (std::uint64_t items = record.present_items(); items != 0;) {
                ++tally.with_item[take_lowest(items)];
            }
        });
        if (!end.fault) {
            return sender;
        }
        const auto source = leading_source(edition, block);
        if (sender == nullptr && selection_.admits_damage(block.category(), source)) {
            sender = &tally_for(block.category(), source, &edition).source;
        }
        if (sender != nullptr) {
            ++sender->broken_blocks;
        }
        return sender;
    }

    SourceTally& tally_for(Category category, std::optional<Source> source,
                           const Edition* edition) {
        if (last_ != nullptr && last_->source.category == category &&
            last_->source.source == source && last_->source.edition == edition) {
            return *last_;
        }
        const SourceKey key = edition == nullptr ? SourceKey{category, source, {}, {}}
                                                 : SourceKey{category, source, edition->version(),
                                                             edition->definition().expansion};
        auto found = sources_.find(key);
        if (found == sources_.end()) {
            if (source && sources_.size() >= Inventory::most_sources) {
                return tally_for(category, std::nullopt, edition);
            }
            found = sources_.emplace(key, SourceTally{{category, source, edition}}).first;
        }
        last_ = &found->second;
        return *last_;
    }

    void count_packet(const Packet& packet, std::uint64_t records) {
        const std::pair identity(packet.input, packet.number);
        const bool is_new = last_packet_ != identity;
        last_packet_ = identity;
        const auto add_to = [&](TrafficCounts& counts) {
            counts.packets += is_new ? 1 : 0;
            counts.octets += packet.payload.size();
            counts.span.include(packet.time);
        };
        add_to(inventory_.counts);
        if (packet.flow) {
            FlowInventory& flow = flow_for(*packet.flow);
            add_to(flow.counts);
            flow.counts.records += records;
            flow.categories.insert(categories_in_packet_.begin(), categories_in_packet_.end());
        }
    }

    FlowInventory& flow_for(const Flow& flow) {
        if (inventory_.flows.size() < Inventory::most_flows || inventory_.flows.contains(flow)) {
            return inventory_.flows[flow];
        }
        return inventory_.further_flows ? *inventory_.further_flows
                                        : inventory_.further_flows.emplace();
    }

    void describe_edition(SourceTally& tally) const {
        SourceInventory& source = tally.source;
        if (const auto choice = editions_.choice_for(source.category, source.source)) {
            source.is_pinned = choice->is_pinned;
            source.also_fit = choice->also_fitting;
        }
        const auto list = [&](const Field& item) {
            if (const std::uint64_t records = tally.with_item[item.item]; records != 0) {
                source.items[item.path] = {item.structure->title, records};
            }
        };
        std::ranges::for_each(source.edition->items(), list);
        list(source.edition->rfs());
    }

    Editions& editions_;
    Selection selection_;
    Inventory inventory_;
    std::map<SourceKey, SourceTally> sources_;
    SourceTally* last_ = nullptr;
    std::optional<std::pair<std::uint32_t, std::uint64_t>> last_packet_;
    std::vector<Category> categories_in_packet_;
};

}  // namespace

void TimeSpan::include(std::optional<CaptureTime> time) {
    if (time) {
        first = std::min(first.value_or(*time), *time);
        last = std::max(last.value_or(*time), *time);
    }
}

std::optional<double> TimeSpan::per_second(std::uint64_t count) const {
    const double seconds = Seconds(length()).count();
    return seconds > 0 ? std::optional(static_cast<double>(count) / seconds) : std::nullopt;
}

Inventory take_inventory(PacketSource& packets, const Recording& recording, Editions& editions,
                         Selection selection) {
    InventoryTaker taker(editions, std::move(selection));
    while (const Packet* packet = packets.next()) {
        taker.take(*packet);
    }
    Inventory inventory = std::move(taker).finish();
    inventory.inputs = recording.inputs();
    inventory.set_aside = recording.skipped();
    inventory.hints = recording.hints();
    return inventory;
}

}  // namespace northmark
