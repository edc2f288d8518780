#pragma once

#include <memory>
#include <vector>

#include "harness/io/recording.hpp"

namespace northmark::check_detail {

/// Keeps the payloads of a batch valid. One that lies in a buffer of its recording stays there, and
/// any other is copied.
class PayloadStore {
public:
    /// `payload` is that of the last packet, and `recording` may be null.
    [[nodiscard]] Bytes keep(Bytes payload, const Recording* recording) {
        octets_ += payload.size();
        return lies_within(payload, shared_octets_) ? payload : share_or_copy(payload, recording);
    }
    /// Small enough for a batch to stay in a core's cache through all three steps, and for a few
    /// packets among much other traffic not to hold many buffers.
    [[nodiscard]] bool is_full() const { return octets_ >= most_octets; }
    void clear();

private:
    static constexpr std::size_t most_octets = std::size_t{64} << 10;
    static constexpr std::size_t most_shared = 3;

    [[gnu::noinline]] Bytes share_or_copy(Bytes payload, const Recording* recording);

    std::size_t octets_ = 0;
    std::vector<std::shared_ptr<const Buffer>> shared_;
    Bytes shared_octets_;  ///< Those of the last of them.
    /// Copies go to the last, which never grows past its capacity.
    std::vector<Buffer> copies_;
};

}  // namespace northmark::check_detail
