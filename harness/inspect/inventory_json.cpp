#include <nlohmann/json.hpp>

#include "harness/inspect/inventory.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

using InventoryJson = nlohmann::ordered_json;

void put_span(InventoryJson& object, const TimeSpan& span, std::uint64_t records) {
    if (span.first) {
        object["first"] = format_time(*span.first);
        object["last"] = format_time(*span.last);
        object["seconds"] = Seconds(span.length()).count();
    }
    if (const auto rate = span.per_second(records)) {
        object["records_per_second"] = *rate;
    }
}

void put_counts(InventoryJson& object, const TrafficCounts& counts) {
    object["packets"] = counts.packets;
    object["octets"] = counts.octets;
    object["records"] = counts.records;
    put_span(object, counts.span, counts.records);
    if (const auto rate = counts.span.per_second(counts.packets)) {
        object["packets_per_second"] = *rate;
    }
}

template <typename Versions>
InventoryJson versions_json(const Versions& versions) {
    InventoryJson array = InventoryJson::array();
    for (const Version version : versions) {
        array.push_back(to_string(version));
    }
    return array;
}

InventoryJson items_json(const ItemFrequencies& items) {
    InventoryJson object = InventoryJson::object();
    for (const auto& [path, item] : items) {
        object[valid_utf8(path)] = item.records;
    }
    return object;
}

InventoryJson flow_json(const std::string& name, const FlowInventory& flow) {
    InventoryJson object{{"flow", name}, {"categories", InventoryJson::array()}};
    for (const Category category : flow.categories) {
        object["categories"].push_back(number_of(category));
    }
    put_counts(object, flow.counts);
    return object;
}

InventoryJson source_json(const SourceInventory& source) {
    InventoryJson object{{"cat", number_of(source.category)}};
    if (source.source) {
        object["source"] = to_string(*source.source);
    }
    if (source.edition != nullptr) {
        object["edition"] = to_string(source.edition->version());
        object["pinned"] = source.is_pinned;
        object["also_fit"] = versions_json(source.also_fit);
    }
    object["blocks"] = source.blocks;
    object["broken_blocks"] = source.broken_blocks;
    object["records"] = source.records;
    put_span(object, source.span, source.records);
    object["items"] = items_json(source.items);
    return object;
}

InventoryJson category_json(const CategoryInventory& category) {
    InventoryJson object{{"title", valid_utf8(category.title)},
                         {"editions", versions_json(category.editions)},
                         {"blocks", category.blocks},
                         {"records", category.records}};
    put_span(object, category.span, category.records);
    object["items"] = items_json(category.items);
    return object;
}

}  // namespace

std::string to_json(const Inventory& inventory) {
    InventoryJson root{{"format", inventory_json_format}};
    put_counts(root, inventory.counts);
    root["blocks"] = inventory.blocks;
    root["stray_octets"] = inventory.stray_octets;
    for (const char* list : {"inputs", "flows", "set_aside", "sources", "notes"}) {
        root[list] = InventoryJson::array();
    }
    for (const RecordingInput& input : inventory.inputs) {
        InventoryJson& entry = root["inputs"].emplace_back();
        entry["name"] = valid_utf8(input.name);
        if (input.container) {
            entry["container"] = to_string(*input.container);
        }
    }
    for (const auto& [addresses, flow] : inventory.flows) {
        root["flows"].push_back(flow_json(to_string(addresses), flow));
    }
    if (inventory.further_flows) {
        root["flows"].push_back(flow_json("further flows", *inventory.further_flows));
    }
    for (const SkippedTraffic& traffic : inventory.set_aside) {
        root["set_aside"].push_back({{"what", valid_utf8(traffic.what)},
                                     {"reason", valid_utf8(traffic.reason)},
                                     {"packets", traffic.packets}});
    }
    for (const SourceInventory& source : inventory.sources) {
        root["sources"].push_back(source_json(source));
    }
    for (const std::string& hint : inventory.hints) {
        root["notes"].push_back(valid_utf8(hint));
    }
    root["categories"] = InventoryJson::object();
    for (const auto& [number, category] : inventory.categories) {
        root["categories"][std::to_string(number_of(number))] = category_json(category);
    }
    return root.dump(2, ' ', /*ensure_ascii=*/true) + '\n';
}

}  // namespace northmark
