#include "harness/generate/planted/episode.hpp"

#include "harness/generate/detail/valid_records.hpp"
#include "harness/generate/moving/moving_traffic.hpp"
#include "harness/support/error.hpp"

namespace northmark::generate_detail {

Episode::Episode(StreamRule rule, const Edition& edition, const TrafficOptions& options,
                 unsigned variant)
    : rule_(rule), edition_(edition), start_(options.start) {
    TrafficOptions moving{.seed = options.seed,
                          .start = start_,
                          .targets = 16,
                          .duration = stream_violation_duration};
    // Slower senders need more targets to count as busy.
    moving.targets *= source_plan(edition.category())->update_ticks / ticks_per_second;
    const auto sic = static_cast<std::uint8_t>(100 + static_cast<unsigned>(rule) + 30 * variant);
    MovingTraffic traffic(std::array{&edition}, moving, {.sic = sic, .one_record_a_packet = true});
    while (const Packet* packet = traffic.next()) {
        packets.push_back({*packet->time, Buffer(packet->payload.begin(), packet->payload.end())});
    }
}

Record Episode::record(std::size_t index) const {
    return record_in(edition_, packets[index].payload);
}

const Field& Episode::field(Role role) const {
    if (edition_.fields_with(role).empty()) {
        throw Error(to_string(edition_) + " lacks a role that " + rule_id() + " needs");
    }
    return *edition_.fields_with(role).front();
}

double Episode::get(std::size_t index, Role role) const {
    return record(index).get(role).value().number();
}

std::size_t Episode::find(std::size_t from,
                          const std::function<bool(std::size_t)>& is_wanted) const {
    for (std::size_t index = from; index < packets.size(); ++index) {
        if (is_wanted(index)) {
            return index;
        }
    }
    throw Error("with this seed and definition there is no place to plant " + rule_id());
}

std::size_t Episode::at(Duration time) const {
    return find(0, [&](std::size_t index) { return packets[index].time >= start_ + time; });
}

std::size_t Episode::next_of(MessageKind kind, std::size_t from) {
    return find(from, [&](std::size_t index) { return facts(index).kind == kind; });
}

std::size_t Episode::next_of_track(std::size_t earlier) {
    const std::uint32_t track = facts(earlier).track;
    return find(earlier + 1, [&](std::size_t index) { return facts(index).track == track; });
}

std::size_t Episode::next_live(RecordFacts::Flag flag, std::size_t from) {
    return find(from, [&](std::size_t index) {
        const RecordFacts found = facts(index);
        return found.has(flag) && found.has(RecordFacts::has_track) &&
               !found.has(RecordFacts::ends_track);
    });
}

void Episode::set(std::size_t index, Role role, double number, std::size_t repetition) {
    RecordBuilder builder(edition_);
    const Record before = record(index);
    builder.assign(before).set(field(role), number, repetition);
    for (const Field* other : edition_.fields_with(role)) {
        if (role == Role::time && before.has(*other)) {
            builder.set(*other, number);
        }
    }
    Buffer changed;
    if (const auto error = builder.append_block_to(changed)) {
        throw Error("cannot plant " + rule_id() + ": " + error->message());
    }
    packets[index].payload = std::move(changed);
}

void Episode::erase(std::size_t first, std::size_t end) {
    packets.erase(packets.begin() + static_cast<std::ptrdiff_t>(first),
                  packets.begin() + static_cast<std::ptrdiff_t>(end));
}

void Episode::label(std::size_t index, Role role, const char* what) {
    packets[index].label = {.rule = rule_id(),
                            .category = edition_.category(),
                            .path = role == Role::none ? "" : field(role).path,
                            .what = what};
}

}  // namespace northmark::generate_detail
