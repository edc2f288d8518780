#include "harness/check/detail/payload_store.hpp"

#include <algorithm>

namespace northmark::check_detail {

Bytes PayloadStore::share_or_copy(Bytes payload, const Recording* recording) {
    if (auto buffer = recording != nullptr ? recording->buffer_of(payload) : nullptr) {
        shared_octets_ = *shared_.emplace_back(std::move(buffer));
        octets_ = shared_.size() < most_shared ? octets_ : most_octets;
        return payload;
    }
    if (copies_.empty() || copies_.back().capacity() - copies_.back().size() < payload.size()) {
        copies_.emplace_back().reserve(std::max(2 * most_octets, payload.size()));
    }
    append(copies_.back(), payload);
    return Bytes(copies_.back()).last(payload.size());
}

void PayloadStore::clear() {
    octets_ = 0;
    shared_.clear();
    shared_octets_ = {};
    if (!copies_.empty()) {
        copies_.resize(1);
        copies_.front().clear();
    }
}

}  // namespace northmark::check_detail
