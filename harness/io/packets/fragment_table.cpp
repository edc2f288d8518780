#include "harness/io/packets/fragment_table.hpp"

namespace northmark::io_detail {
namespace {

/// Whether `held` has the same octets from `offset` on, as far as `piece` goes.
bool holds_same(const Buffer& held, std::size_t offset, Bytes piece) {
    return offset + piece.size() <= held.size() &&
           std::ranges::equal(Bytes(held).subspan(offset, piece.size()), piece);
}

std::size_t end_of_fragment(const IpPacket& fragment) {
    return fragment.fragment_offset + fragment.payload.size() + fragment.missing;
}

}  // namespace

void FragmentTable::add(const IpPacket& fragment, const CapturePlace& seen, bool is_selected) {
    constexpr std::size_t most_echoes = 32;
    const auto place = place_for(fragment);
    Progress& progress = place->progress;
    if (progress.first_seen.number == 0) {
        progress.first_seen = seen;
    }
    if (fragment.fragment_offset == 0 || !progress.units[0]) {
        progress.protocol = fragment.protocol;
        progress.is_selected = fragment.fragment_offset != 0 || is_selected;
    }
    store(*place, fragment);
    if (progress.size && progress.units.count() == (*progress.size + unit - 1) / unit) {
        hand_on(*place, seen, progress.cut_by);
        progress = {};
        echoes_.splice(echoes_.end(), place->is_echo ? echoes_ : open_, place);
        place->is_echo = true;
        place->completed = seen;
    }
    while (echoes_.size() > most_echoes) {
        remove(echoes_.begin(), Loss::none);
    }
    while (!open_.empty() && (open_.size() > most_open || octets_held_ > most_octets)) {
        remove(open_.begin(), Loss::limit);
    }
}

FragmentTable::Place FragmentTable::place_for(const IpPacket& fragment) {
    // In IPv6 only the first fragment need name the protocol.
    Key key{.identification = fragment.identification,
            .version = fragment.version,
            .protocol = fragment.version == IpVersion::v4 ? fragment.protocol : std::uint8_t{0}};
    std::ranges::copy(fragment.addresses, key.addresses.begin());
    if (const auto known = places_.find(key); known != places_.end()) {
        const Place place = known->second;
        if (!contradicts(*place, fragment)) {
            if (place->is_echo &&
                !holds_same(place->octets, fragment.fragment_offset, fragment.payload)) {
                place->is_echo = false;
                open_.splice(open_.end(), echoes_, place);
            }
            return place;
        }
        remove(place, Loss::fragment);  // The identification is being used anew.
    }
    return places_[key] = open_.insert(open_.end(), Assembly{.key = key});
}

bool FragmentTable::contradicts(const Assembly& assembly, const IpPacket& fragment) {
    const Progress& progress = assembly.progress;
    const std::size_t end = end_of_fragment(fragment);
    const bool is_last = !fragment.has_more_fragments;
    if (progress.size && (is_last ? end != *progress.size : end > *progress.size)) {
        return true;
    }
    if (is_last && (progress.units >> ((end + unit - 1) / unit)).any()) {
        return true;
    }
    for (std::size_t at = 0; at < fragment.payload.size(); at += unit) {
        const std::size_t offset = fragment.fragment_offset + at;
        const Bytes piece =
            fragment.payload.subspan(at, std::min(unit, fragment.payload.size() - at));
        if (offset + piece.size() <= progress.first_cut && progress.units[offset / unit] &&
            !holds_same(assembly.octets, offset, piece)) {
            return true;
        }
    }
    return false;
}

void FragmentTable::store(Assembly& assembly, const IpPacket& fragment) {
    Progress& progress = assembly.progress;
    const std::size_t end = end_of_fragment(fragment);
    if (end > largest_datagram) {
        return;
    }
    if (end > assembly.octets.size()) {
        octets_held_ -= assembly.octets.capacity();
        assembly.octets.resize(end);
        octets_held_ += assembly.octets.capacity();
    }
    std::ranges::copy(fragment.payload, assembly.octets.begin() + fragment.fragment_offset);
    if (!fragment.has_more_fragments) {
        progress.size = end;
    }
    const std::size_t past_last = (fragment.has_more_fragments ? end : end + unit - 1) / unit;
    for (std::size_t index = fragment.fragment_offset / unit; index < past_last; ++index) {
        progress.units.set(index);
    }
    if (fragment.missing != 0) {
        progress.first_cut = std::min(progress.first_cut, end - fragment.missing);
        progress.cut_by = fragment.loss;
    }
}

void FragmentTable::hand_on(const Assembly& assembly, const CapturePlace& seen, Loss loss) const {
    const Progress& progress = assembly.progress;
    const std::size_t size = progress.size.value_or(largest_datagram);
    std::size_t leading = 0;
    while (leading < size && progress.units[leading / unit]) {
        leading += unit;
    }
    leading = std::min({leading, size, progress.first_cut});
    const bool is_v4 = assembly.key.version == IpVersion::v4;
    handler_({.version = assembly.key.version,
              .protocol = progress.protocol,
              .loss = loss,
              .addresses = Bytes(assembly.key.addresses).first(is_v4 ? 8 : 32),
              .payload = Bytes(assembly.octets).first(leading),
              .missing = size - leading},
             seen, progress.is_selected);
}

void FragmentTable::remove(Place place, Loss loss) {
    if (!place->is_echo) {
        hand_on(*place, place->progress.first_seen, loss);
    }
    octets_held_ -= place->octets.capacity();
    places_.erase(place->key);
    (place->is_echo ? echoes_ : open_).erase(place);
}

void FragmentTable::expire(CaptureTime now) {
    while (!open_.empty() && open_.front().progress.first_seen.is_older_than(patience, now)) {
        remove(open_.begin(), Loss::fragment);
    }
    // Copies come at once. Later, the same identification stands for a new datagram.
    while (!echoes_.empty() &&
           echoes_.front().completed.is_older_than(std::chrono::seconds{1}, now)) {
        remove(echoes_.begin(), Loss::none);
    }
}

void FragmentTable::finish() {
    while (!open_.empty()) {
        remove(open_.begin(), Loss::fragment);
    }
}

}  // namespace northmark::io_detail
