#include <fmt/format.h>

#include "harness/inspect/inventory.hpp"
#include "reports/formats/escape.hpp"
#include "reports/formats/table.hpp"
#include "reports/formats/text.hpp"
#include "reports/model/wording.hpp"

namespace northmark {
namespace {

constexpr bool right_aligned = true;

std::string rate_text(const TimeSpan& span, std::uint64_t count) {
    const auto rate = span.per_second(count);
    return rate ? fmt::format("{:.{}f}", *rate, *rate < 1 ? 3 : 1) : "";
}

/// A recording that knows only the time of day begins on 1970-01-01, which is not shown.
std::string moment_text(std::optional<CaptureTime> time) {
    if (!time) {
        return "";
    }
    const auto day = std::chrono::floor<std::chrono::days>(*time).time_since_epoch().count();
    std::string text = format_time(std::chrono::floor<std::chrono::milliseconds>(*time));
    constexpr int days_of_1970 = 365;
    if (day >= days_of_1970) {
        return text;
    }
    text.pop_back();
    return text.substr(text.find('T') + 1) + (day == 0 ? "" : fmt::format(" {:+}d", day));
}

template <typename Range>
std::string comma_list(const Range& values) {
    std::string text;
    for (const auto& value : values) {
        text += (text.empty() ? "" : ", ") + to_string(value);
    }
    return text;
}

std::string overview_of(const Inventory& inventory) {
    const TrafficCounts& counts = inventory.counts;
    std::string text;
    for (const RecordingInput& input : inventory.inputs) {
        text += terminal_safe(input.name);
        text += input.container ? fmt::format(" ({})\n", to_string(*input.container)) : "\n";
    }
    text += fmt::format("{} in {}, {}, {}\n", counted(counts.records, "record"),
                        counted(inventory.blocks, "block"), counted(counts.packets, "packet"),
                        counted(counts.octets, "octet"));
    if (inventory.stray_octets != 0) {
        text += counted(inventory.stray_octets, "octet") + " in no block\n";
    }
    if (counts.span.first) {
        text += fmt::format("From {} to {} ({})", moment_text(counts.span.first),
                            moment_text(counts.span.last), format_duration(counts.span.length()));
        const std::string rate = rate_text(counts.span, counts.records);
        text += rate.empty() ? "\n"
                             : fmt::format(": {} records/s, {} octets/s\n", rate,
                                           rate_text(counts.span, counts.octets));
    }
    return text;
}

ReportTable table_of_flows(const Inventory& inventory) {
    ReportTable table{{{"Flow"},
                       {"Packets", right_aligned},
                       {"Packets/s", right_aligned},
                       {"Records", right_aligned},
                       {"Categories"}}};
    const auto add = [&](std::string name, const FlowInventory& flow) {
        table.rows.push_back({std::move(name), with_commas(flow.counts.packets),
                              rate_text(flow.counts.span, flow.counts.packets),
                              with_commas(flow.counts.records), comma_list(flow.categories)});
    };
    for (const auto& [addresses, flow] : inventory.flows) {
        add(to_string(addresses), flow);
    }
    if (inventory.further_flows) {
        add("further flows", *inventory.further_flows);
    }
    return table;
}

ReportTable table_of_skipped(const Inventory& inventory) {
    ReportTable table{{{"Set aside"}, {"Packets", right_aligned}, {"Why"}}};
    for (const SkippedTraffic& traffic : inventory.set_aside) {
        table.rows.push_back({traffic.what, with_commas(traffic.packets), traffic.reason});
    }
    return table;
}

ReportTable table_of_sources(const Inventory& inventory) {
    ReportTable table{{{"Category"},
                       {"Source"},
                       {"Edition"},
                       {"Blocks", right_aligned},
                       {"Broken", right_aligned},
                       {"Records", right_aligned},
                       {"Records/s", right_aligned},
                       {"First"},
                       {"Span", right_aligned},
                       {"Also fit"}}};
    for (const SourceInventory& source : inventory.sources) {
        const std::string edition =
            source.edition == nullptr ? "no definition" : to_string(source.edition->version());
        table.rows.push_back(
            {to_string(source.category), source.source ? to_string(*source.source) : "-",
             edition + (source.is_pinned ? " (pinned)" : ""), with_commas(source.blocks),
             with_commas(source.broken_blocks), with_commas(source.records),
             rate_text(source.span, source.records), moment_text(source.span.first),
             source.span.first ? format_duration(source.span.length()) : "",
             comma_list(source.also_fit)});
    }
    return table;
}

ReportTable table_of_items(const CategoryInventory& category) {
    ReportTable table{{{"Item"}, {"Records", right_aligned}, {"Share", right_aligned}, {"Title"}}};
    for (const auto& [path, item] : category.items) {
        const double share =
            static_cast<double>(item.records) / static_cast<double>(category.records);
        table.rows.push_back(
            {path, with_commas(item.records), percentage(share * 100), item.title});
    }
    return table;
}

std::string as_paragraph(const ReportTable& table) {
    return table.rows.empty() ? "" : '\n' + to_text(table);
}

}  // namespace

std::string to_text(const Inventory& inventory) {
    std::string text = overview_of(inventory) + as_paragraph(table_of_flows(inventory)) +
                       as_paragraph(table_of_skipped(inventory)) +
                       as_paragraph(table_of_sources(inventory));
    for (const auto& [number, category] : inventory.categories) {
        if (category.records != 0) {
            text += fmt::format("\n{} {}: {}", to_string(number), terminal_safe(category.title),
                                counted(category.records, "record"));
            text += as_paragraph(table_of_items(category));
        }
    }
    for (const std::string& hint : inventory.hints) {
        text += "\nnote: " + terminal_safe(hint) + '\n';
    }
    return text;
}

}  // namespace northmark
