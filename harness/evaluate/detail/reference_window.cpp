#include "harness/evaluate/detail/reference_window.hpp"

#include <fmt/core.h>

#include "harness/support/error.hpp"

namespace northmark::evaluate_detail {

namespace {

/// For how long a report may come late and still be paired.
constexpr double kept_seconds = 30;

/// Mostly by the share of missed updates, then by the error.
double badness_of(const TargetFigures& target) {
    const PerformanceFigures& figures = target.figures;
    const double missed = static_cast<double>(figures.missed_updates) /
                          static_cast<double>(figures.expected_updates + 10);
    return 100 * missed + (figures.position_error_m ? figures.position_error_m->p95 : 0) +
           10 * static_cast<double>(figures.track_changes);
}

void keep_worst(std::vector<TargetFigures>& targets, std::size_t count) {
    std::ranges::sort(targets, [](const TargetFigures& a, const TargetFigures& b) {
        return std::pair(-badness_of(a), a.name) < std::pair(-badness_of(b), b.name);
    });
    targets.resize(std::min(targets.size(), count));
}

}  // namespace

ReferenceTarget* ReferenceWindow::add(const TargetReport& report, EastNorth local,
                                      const TargetReports* source) {
    const std::uint32_t address = report.identity.address;
    const bool is_by_address = address != 0 && report.sender != 0;
    if (!is_by_address && !report.track) {
        return nullptr;
    }
    std::uint64_t& serial =
        serials_[is_by_address ? address
                               : (*report.track + 1) * 0x9E37'79B9'7F4A'7C15 + report.sender];
    if (serial == 0) {
        if (targets_.size() == most_targets) {
            throw Error(fmt::format("there are over {} targets at one time", most_targets));
        }
        serial = ++last_serial_;
        std::string id = source != nullptr ? source->last_id() : "";
        id = id.empty() && !is_by_address ? fmt::format("track {}", *report.track) : id;
        targets_.try_emplace(serial, serial, std::move(id), longest_gap_, zones_);
    }
    ReferenceTarget& target = targets_.at(serial);
    if (address != 0 &&
        (target.points().empty() || target.points().back().identity.address != address)) {
        const auto [first, end] = by_address_.equal_range(address);
        if (std::none_of(first, end, [&](const auto& entry) { return entry.second == serial; })) {
            by_address_.emplace(address, serial);
        }
    }
    target.is_fixed = target.is_fixed || report.is_fixed;
    target.add({report.time, report.point.value_or(GeoPoint{}), local,
                zones_.zones_at(report.point), report.identity});
    return &target;
}

ReferenceTarget* ReferenceWindow::find(std::uint64_t serial) {
    const auto found = targets_.find(serial);
    return found != targets_.end() ? &found->second : nullptr;
}

std::optional<ReferenceWindow::Neighbour> ReferenceWindow::find_by_address(std::uint32_t address,
                                                                           double time,
                                                                           EastNorth local) {
    std::optional<Neighbour> nearest;
    for (auto [entry, end] = by_address_.equal_range(address); entry != end; ++entry) {
        if (const auto state = targets_.at(entry->second).at(time)) {
            const double distance = (local - state->local).length();
            nearest = !nearest || distance < nearest->distance ? Neighbour{entry->second, distance}
                                                               : nearest;
        }
    }
    return nearest;
}

const std::vector<ReferenceWindow::Box>& ReferenceWindow::boxes_at(double time) {
    const double second = std::floor(time);
    const auto [entry, is_new] = boxes_.try_emplace(second);
    if (!is_new) {
        return entry->second;
    }
    for (const auto& [serial, target] : targets_) {
        const std::deque<ReferencePoint>& points = target.points();
        auto point = target.first_from(second);
        point -= point != points.begin() ? 1 : 0;
        constexpr float far = 1e9;
        Box box{far, -far, far, -far, &target};
        for (bool is_past = false; point != points.end() && !is_past; ++point) {
            const auto east = static_cast<float>(point->local.east);
            const auto north = static_cast<float>(point->local.north);
            box = {std::min(box.west, east), std::max(box.east, east), std::min(box.south, north),
                   std::max(box.north, north), &target};
            is_past = point->time >= second + 1;
        }
        entry->second.push_back(box);
    }
    return entry->second;
}

void ReferenceWindow::find_near(double time, EastNorth local, double gate,
                                std::vector<Neighbour>& near) {
    const auto reach = static_cast<float>(gate + 1);
    const auto east = static_cast<float>(local.east);
    const auto north = static_cast<float>(local.north);
    for (const Box& box : boxes_at(time)) {
        if (std::max({box.west - east, east - box.east, box.south - north, north - box.north}) >
            reach) {
            continue;
        }
        if (const auto state = box.target->at(time);
            state && (local - state->local).length() <= gate) {
            near.push_back({box.target->serial(), (local - state->local).length()});
        }
    }
}

void ReferenceWindow::retire(ReferenceTarget& target) {
    if (TargetFigures figures = target.finish(); !target.is_fixed) {
        finished_.push_back(std::move(figures));
    }
    if (finished_.size() == 2 * most_listed) {
        keep_worst(finished_, most_listed);
    }
}

void ReferenceWindow::pass_to(double time) {
    boxes_.clear();
    const std::size_t count = targets_.size();
    for (auto entry = targets_.begin(); entry != targets_.end();) {
        ReferenceTarget& target = entry->second;
        target.pass_to(time);
        target.forget_before(time - kept_seconds);
        if (target.points().back().time < time - kept_seconds - longest_gap_) {
            retire(target);
            entry = targets_.erase(entry);
        } else {
            ++entry;
        }
    }
    if (targets_.size() != count) {
        const auto is_gone = [this](const auto& entry) { return !targets_.contains(entry.second); };
        std::erase_if(serials_, is_gone);
        std::erase_if(by_address_, is_gone);
    }
}

std::vector<TargetFigures> ReferenceWindow::finish(double time) {
    for (auto& [serial, target] : targets_) {
        target.pass_to(time);
        if (target.points().front().time <= time) {
            retire(target);
        }
    }
    keep_worst(finished_, most_listed);
    return std::move(finished_);
}

}  // namespace northmark::evaluate_detail
