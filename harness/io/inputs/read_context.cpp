#include "harness/io/inputs/read_context.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "reports/model/wording.hpp"

namespace northmark::io_detail {

std::string flags_for(Wrapper wrapper) {
    if (wrapper.head != 0 && wrapper.tail != 0) {
        return fmt::format("--skip-head {} --skip-tail {}", wrapper.head, wrapper.tail);
    }
    return wrapper.head != 0 ? fmt::format("--skip-head {}", wrapper.head)
                             : fmt::format("--skip-tail {}", wrapper.tail);
}

void ReadingNotes::add_skipped(const SkippedTraffic& traffic) {
    const auto same = std::ranges::find_if(named_, [&](const SkippedTraffic& named) {
        return named.what == traffic.what && named.reason == traffic.reason;
    });
    if (same != named_.end()) {
        same->packets += traffic.packets;
    } else if (named_.size() < most_named) {
        named_.push_back(traffic);
    } else {
        unnamed_packets_ += traffic.packets;
    }
}

void ReadingNotes::add_hint(std::string hint) {
    if (hints_.size() < most_hints && std::ranges::find(hints_, hint) == hints_.end()) {
        hints_.push_back(std::move(hint));
    }
}

void ReadingNotes::add_wrapped_flow(Wrapper wrapper, const std::string& flow) {
    ++wrapped_.try_emplace(wrapper, WrappedFlows{flow}).first->second.count;
}

std::vector<std::string> ReadingNotes::hints() const {
    std::vector<std::string> all;
    for (const auto& [wrapper, flows] : wrapped_) {
        const std::string others =
            flows.count > 1 ? " and " + counted(flows.count - 1, "other flow") : "";
        all.push_back(fmt::format(
            "every datagram of {}{} is whole blocks without {}: use {}", flows.first, others,
            counted(wrapper.head + wrapper.tail, "foreign octet"), flags_for(wrapper)));
    }
    all.insert(all.end(), hints_.begin(), hints_.end());
    return all;
}

std::vector<SkippedTraffic> ReadingNotes::skipped() const {
    std::vector<SkippedTraffic> all = named_;
    if (unnamed_packets_ != 0) {
        all.push_back({"further flows", "too many to list", unnamed_packets_});
    }
    return all;
}

}  // namespace northmark::io_detail
